"""Standard errors, bounds and margins of life expectancy, in many layouts."""

import numpy as np
import pytest

from engine.data.location import SEXES
from engine.data.observed.findings import Problems
from engine.reading.choices import Ambiguity, Choices, SheetChoices
from engine.reading.holdings import parse_holding
from engine.reading.labels.estimates import parse_estimate
from engine.reading.omissions import Reason
from tests.support.data import reading_of, texts_of, xlsx

Z = {80: 1.281552, 90: 1.644854, 95: 1.959964, 99: 2.575829}


def errors_of(content, **options):
    """{(sex, year): (value, standard error)} at birth."""
    observations = reading_of(content, **options).settled()
    observations.require_errors()
    records = observations.of("ex").records
    rows = records[records["age"] == 0][["sex", "start", "value", "se"]].tolist()
    return {(SEXES[sex], year): (value, round(se, 2)) for sex, year, value, se in rows}


def long(headings, female, male, between=","):
    rows = [("Year", "Sex", headings), ("2019", "Female", female), ("2019", "Male", male)]
    return "\n".join(between.join(row) for row in rows)


def in_rows(*labels, title=""):
    """A value, and its lower and upper bound or its standard error."""
    numbers = {2: ("67.6 0.75", "63.2 0.5"), 3: ("67.6 66.13 69.07", "63.2 62.22 64.18")}
    lines = (
        f'Chad,2019,{sex},"{label}",{number}'
        for sex, own in zip(("Female", "Male"), numbers[len(labels) - 1], strict=True)
        for label, number in zip(labels[1:], own.split(), strict=True)
    )
    return f"{title}Country,Year,Sex,{labels[0]},Value\n" + "\n".join(lines)


TITLE = "Life expectancy at birth\n\n"
BOUNDS = ("67.6,66.13,69.07", "63.2,62.22,64.18")
EXPECTED = {("female", 2019): (67.6, 0.75), ("male", 2019): (63.2, 0.5)}
LAYOUTS = {
    **{
        heading: long(f"e0,{heading}", "67.6,0.75", "63.2,0.5")
        for heading in (
            *("SE", "S.E.", "Std. Error", "std_err", "e0_se", "se(e0)", "Standard error (years)"),
            *("Standard error of life expectancy", "Error estándar", "Erreur-type", "Erro padrão"),
            *(
                "Standardfehler",
                "Errore standard",
                "Standaardfout",
                "Стандартная ошибка",
                "標準誤差",
            ),
            *("Standart hata", "Błąd standardowy", "± SE"),
        )
    },
    **{
        headings: long(f"Life expectancy,{headings}", *BOUNDS)
        for headings in (
            *("Lower 95% CI,Upper 95% CI", "lower95,upper95", "ex_lower95,ex_upper95", "95% CI,"),
            *("LCL (95%),UCL (95%)", "ci95_lo,ci95_hi", "Lower CI 95.0 limit,Upper CI 95.0 limit"),
            *("IC 95% límite inferior,IC 95% límite superior", "95%-KI Untergrenze,Obergrenze"),
            "Borne inférieure (95 %),Borne supérieure (95 %)",
        )
    },
    "a variance": long("e0,Variance", "67.6,0.5625", "63.2,0.25"),
    "a margin with its level": long("e0,Margin of error (95%)", "67.6,1.47", "63.2,±0.98"),
    "bounds about the value": long("lower95,e0,upper95", "66.13,67.6,69.07", "62.22,63.2,64.18"),
    "both bounds in a column": long("e0,95% CI", "67.6,66.13-69.07", '63.2,"(62.22, 64.18)"'),
    "the level in a footnote": long("e0,Lower,Upper", *BOUNDS) + "\n\nLimits: 95% confidence",
    "a standard error beats bounds": long("e0,Low,High,SE", "67.6,60,70,.75", "63.2,60,70,.5"),
    "in the cell": long("Life expectancy (95% CI)", "67.6 (66.13-69.07)", "63.2 [62.22–64.18]"),
    "the level in the cell": long("e0", "67.6 (95% CI 66.13 to 69.07)", "63.2 (SE 0.5)"),
    "± in the heading": long("Life expectancy ± SE", "67.6 ± 0.75", "63.2+/-0.5"),
    "brackets in the heading": long("e0 (SE)", "67.6 (0.75)", "63.2 (0.50)"),
    "commas": long("e0 (IC 95 %)", "67,6 (66,13-69,07)", "63,2 [62,22 à 64,18]", ";"),
    "one for each sex": "Year,Female e0,Male e0,Male SE,Female SE\n2019,67.6,63.2,0.5,0.75",
    "by initials": "year,e0_f,e0_m,se_f,se_m\n2019,67.6,63.2,0.75,0.5",
    "each beside its sex": TITLE + "Year,Female,SE,Male,SE\n2019,67.6,0.75,63.2,0.5",
    "in the order of the sexes": TITLE + "Year,Female,Male,SE,SE\n2019,67.6,63.2,0.75,0.5",
    "below the sexes": xlsx(
        Data=[
            ["", "Females", "", "", "Males", "", ""],
            ["Year", *["Life expectancy", "Lower 95%", "Upper 95%"] * 2],
            [2019, 67.6, 66.13, 69.07, 63.2, 62.22, 64.18],
        ]
    ),
    "above the sexes": xlsx(
        Data=[
            ["", "Life expectancy", "", "Standard error", ""],
            ["Year", *["Females", "Males"] * 2],
            [2019, 67.6, 63.2, 0.75, 0.5],
        ]
    ),
    "beside a year": TITLE + "Sex,2019,2019 SE\nFemale,67.6,0.75\nMale,63.2,0.5",
    "past a population": long("e0,Population,SE", "67.6,9000,0.75", "63.2,8000,0.5"),
    "among other errors": long(
        "Healthy life expectancy,SE,e0,SE", "60.1,2.5,67.6,0.75", "58.3,2.1,63.2,0.5"
    ),
    "rows of errors": in_rows("Statistic", "Life expectancy", "Standard error"),
    "rows below a title": in_rows("Type", "Estimate", "Lower 95%", "Upper 95%", title=TITLE),
    "rows of a point": in_rows("Zyx", "Point estimate", "SE", title=TITLE),
    "rows of Statistics Canada": in_rows(
        "Characteristics",
        "Life expectancy",
        "Low 95% confidence interval, life expectancy",
        "High 95% confidence interval, life expectancy",
    ),
    "rows below each sex": "Series,2019\nFemale e0,67.6\nSE,0.75\nMale e0,63.2\nSE,0.5",
}


@pytest.mark.parametrize("case", LAYOUTS)
def test_errors_are_kept_with_their_values(case):
    assert errors_of(LAYOUTS[case]) == EXPECTED
    assert Reason.UNACCOUNTED not in reading_of(LAYOUTS[case]).accounts[0].omitted


ASKED = {
    "±": (long("e0", "67.6 ± 1.47", "63.2 ± 0.98"), "row 2, column C: 67.6 has an error of ± 1.47"),
    "a column of ±": (long("e0,±", "67.6,1.47", "63.2,0.98"), "column D"),
    "one number in brackets": (long("e0", "67.6 (1.47)", "63.2 (0.98)"), "± 1.47"),
    "a width or its half": (long("e0,95% CI", "67.6,1.47", "63.2,0.98"), "± 1.47"),
    "bounds": (long("e0,Lower,Upper", *BOUNDS), "level is not stated"),
    "rows": (in_rows("Statistic", "Life expectancy", "Lower", "Upper"), "66.13 and 69.07"),
    "a row of margins": (
        "Element,Year,Sex,Value\n"
        + "".join(
            f"Life expectancy (in years) at age x (ex),2019,{sex},{value}\n"
            f"Margin of error of the life expectancy (m.e.(ex)),2019,{sex},{margin}\n"
            for sex, value, margin in (("Females", 67.6, 1.47), ("Males", 63.2, 0.98))
        ),
        "± 1.47",
    ),
}


@pytest.mark.parametrize("case", ASKED)
def test_what_an_error_means_is_asked_only_of_those_who_need_it(case):
    content, words = ASKED[case]
    assert reading_of(content).settled().records["value"].tolist() == [67.6, 63.2]
    with pytest.raises(Ambiguity, match=f"{words}.*--errors-are") as asked:
        errors_of(content)
    assert errors_of(content, choices=Choices().answering(asked.value.question, 95.0)) == EXPECTED
    assert errors_of(content, errors="se")["male", 2019] == (63.2, 0.98)
    assert errors_of(content, errors="none")["male", 2019] == (63.2, 0)


def test_an_answer_does_not_overrule_a_stated_level():
    assert errors_of(LAYOUTS["lower95,upper95"], errors=80.0) == EXPECTED


BAD = {
    long("e0,SE", "67.6,-0.75", "63.2,0.5"): "row 2, column D: the error -0.75 is negative",
    long("e0", "67.6 ± -1.5", "63.2 (SE 0.5)"): "row 2, column C: the error -1.5 is negative",
    long("e0,SE", "67.6,high", "63.2,0.5"): "row 2, column D: “high” is no error",
    long("e0,SE", "67.6,22", "63.2,0.5"): "row 2, column D: that makes a standard error of 22",
    long("e0,SE", ",0.75", "63.2,0.5"): "row 2, column D: an error is given, but no life",
    long("e0", "± 1.5", "63.2 (SE 0.5)"): "row 2, column C: an error is given, but no life",
    long("e0,lo95,hi95", "67.6,69,66", BOUNDS[1]): "row 2, column D: the bounds are swapped",
    long("e0,lo95,hi95", "67.6,68,69", BOUNDS[1]): "68 and 69 exclude their value, 67.6",
    long("e0,lo95,hi95", "67.6,,69", BOUNDS[1]): "row 2, column E: the interval has only one",
    long("e0 (95% CI)", "67.6 (61-63)", "63.2 (62.22-64.18)"): "column C: the bounds 61 and 63",
    in_rows("Statistic", "e0", "SE").replace("67.6", ".."): "row 3, column E: an error is given",
}


@pytest.mark.parametrize("content", BAD, ids=BAD.values())
def test_a_bad_error_is_named_with_its_cell_and_cause(content):
    with pytest.raises(Problems, match=BAD[content]):
        errors_of(content)
    assert BAD[content] in texts_of(reading_of(content))
    skipped = errors_of(content, choices=Choices(skip_bad_cells=True))
    assert skipped.pop(("male", 2019)) == (63.2, 0.5)
    assert list(skipped.values()) in ([], [(67.6, 0)])


NO_ERRORS = {
    "footnotes": long("e0", "67.6 (1)", '"63.2 [1, 2]"'),
    "years": long("e0", "67.6 (2018-2020)", "63.2 (2019)"),
    "of another indicator": long("e0,Infant mortality,SE", "67.6,40.1,2.5", "63.2,45.2,2.1"),
    "named for another": long("e0,SE of qx", "67.6,0.002", "63.2,0.003"),
    "relative": long("e0,Relative standard error", "67.6,1.1", "63.2,0.8"),
    "in percent": long("e0,SE (%)", "67.6,1.1", "63.2,0.8"),
    "one side": long("e0,Lower 95% limit", "67.6,66.1", "63.2,62.2"),
}


@pytest.mark.parametrize("case", NO_ERRORS)
def test_what_only_looks_like_an_error_of_life_expectancy_is_none(case):
    assert list(errors_of(NO_ERRORS[case]).values()) == [(67.6, 0), (63.2, 0)]


def test_places_and_schoolings_are_no_bounds():
    text = "Female e0\nYear,Saxony,Lower Saxony,Bavaria\n2019,84.2,83.9,84.5"
    assert len(reading_of(text).settled()) == 3
    text = "Country,Year,Female e0\nSE,2019,84.7\nNO,2019,84.6\nCI,2019,60.1"
    assert len(reading_of(text).settled()) == 3
    rows = "".join(f"2019,{n},{e0}\n" for n, e0 in (("Low", 80), ("Middle", 82), ("High", 85)))
    assert len(reading_of("Year,Schooling,Female e0\n" + rows).settled()) == 3


def test_one_column_for_both_sexes_is_said_to_serve_each():
    text = "Year,Female e0,Male e0,SE\n2019,67.6,63.2,0.75"
    assert [se for _, se in errors_of(text).values()] == [0.75, 0.75]
    assert "taken to hold for each" in texts_of(reading_of(text))


def test_a_column_in_unknown_words_can_be_said_to_hold_errors():
    said = SheetChoices(holds={"Paklaida": parse_holding("standard-error")})
    text = long("e0,Paklaida", "67.6,0.75", "63.2,0.5")
    assert errors_of(text, choices=Choices(said)) == EXPECTED


def test_errors_of_parts_stay_with_their_parts():
    rows = (("Urban", 70, 2), ("Total", 67.6, 0.75), ("Rural", 65, 3))
    lines = "".join(f"2019,Female,{n},e0,{v}\n2019,Female,{n},SE,{se}\n" for n, v, se in rows)
    text = "Year,Sex,Residence,Statistic,Value\n" + lines
    assert errors_of(text) == {("female", 2019): (67.6, 0.75)}
    account = reading_of(text).accounts[0]
    assert (account.read, account.omitted[Reason.PART].count) == (2, 4)


@pytest.mark.parametrize(
    ("text", "expected"),
    [("67.6", 0), ("67,6 ± 1,47", 0.75), ("67.6 (66.13 - 69.07)", 0.75), ("67.6 (se 0.4)", 0.4)],
)
def test_one_cell_is_parsed_by_itself(text, expected):
    estimate = parse_estimate(text)
    assert (estimate.value, estimate.fault()) == (67.6, "")
    assert estimate.standard_error(95.0) == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize("seed", range(60))
def test_any_layout_gives_back_its_errors_and_accounts_for_every_number(seed):
    rng = np.random.default_rng(seed)
    years = np.sort(rng.choice(np.arange(1960, 2020), rng.integers(2, 7), replace=False)).tolist()
    level, between = int(rng.choice(list(Z))), str(rng.choice([",", ";", "\t"]))
    truth = {
        (sex, year): (round(base + (year - 1960) / 4, 1), round(rng.uniform(0.1, 2), 2))
        for sex, base in (("female", 60), ("male", 56))
        for year in years
    }
    bare = (str(rng.choice(SEXES[:2])), years[-1])
    truth[bare] = (truth[bare][0], 0)
    names = [
        ["Standard error"],
        [f"Lower {level}% limit", f"Upper {level}% limit"],
        [f"Margin of error, {level}%".replace(",", "")],
        [],
    ][seed % 4]

    def cells(key):
        value, se = truth[key]
        low, high = (f"{value + side * se * Z[level]:.3f}" for side in (-1, 1))
        forms = [[se], [low, high], [f"{se * Z[level]:.3f}"]]
        own = [value, *forms[seed % 4]] if names else [f"{value} ({level}% CI {low}-{high})"]
        texts = [str(each) for each in own] if se else [str(value), *[""] * len(names)]
        return [text.replace(".", ",") if between == ";" else text for text in texts]

    headings, shape = ["Life expectancy", *names], seed // 4 % 3
    if shape == 0:
        header, rows = ["Sex", "Year", *headings], [[*key, *cells(key)] for key in truth]
    elif shape == 1:
        header = ["Year", *(f"{heading} {sex}" for sex in SEXES[:2] for heading in headings)]
        rows = [[year, *cells(("female", year)), *cells(("male", year))] for year in years]
    else:
        header = ["Sex", "Year", "Statistic", "Value"]
        rows = [[*key, *pair] for key in truth for pair in zip(headings, cells(key), strict=True)]
    order, shuffled = rng.permutation(len(header)), rng.permutation(len(rows))
    table = [header, *(rows[index] for index in shuffled)]
    text = "\n".join(between.join(str(row[column]) for column in order) for row in table)
    assert errors_of(text) == truth, text
    account = reading_of(text).accounts[0]
    assert not account.omitted
    assert account.read == sum(bool(cell) for key in truth for cell in cells(key))

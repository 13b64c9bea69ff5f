"""The defences that need no vocabulary: the account, sense, places in context, the user's word."""

import pytest

from engine.data.observed.observations import OPEN_END
from engine.errors import DataError
from engine.reading.choices import Choices
from engine.reading.holdings import Holding, Role, parse_holding
from engine.reading.omissions import Reason
from tests.support.data import SWEDEN, as_dict, reading_of, texts_of, values_of, xlsx

AGES = (30, 40, 50, 60, 70, 80, 85, 90, 95)


def by_age(heading, value):
    return f"Year,Age,{heading}\n" + "\n".join(f"2019,{age},{value(age):.5g}" for age in AGES)


def test_every_number_is_read_or_left_out_for_a_reason():
    rows = [
        ["Table", 7.1],
        [],
        ["Rank", "Year", "Area", "Age", "Male mx", "Lower CI", "Male dx", "Zyx"],
        [1, 2019, "Total", "0", 0.002, 0.001, 200, 5.5],
        [2, 2019, "Total", "1-4", 0.0001, "..", 40, -5.5],
        [3, 2019, "Total", "0-4", 0.0005, 0.0004, 240, "x"],
        [4, 2019, "Total", "All ages", 0.009, 0.008, 9000, 1.5],
        [5, 2019, "Urban", "0", 0.003, 0.002, 300, 2.5],
        [6, "?", "Total", "5-9", 0.0001, 0.0001, 50, 3.5],
        [7, 2019, "Total", "0", 0.002, 0.001, 200, 5.5],
    ]
    reading = reading_of(xlsx(Data=rows, Notes=[["See page", 12]]))
    data, notes = reading.accounts
    assert data.read == len(reading.settled()) == 2
    assert {reason.name: entry.count for reason, entry in data.omitted.items()} == {
        "OUTSIDE": 1,
        "BOOKKEEPING": 7,
        "UNCERTAINTY": 6,
        "OTHER_INDICATOR": 7,
        "UNKNOWN_HEADING": 6,
        "WIDER_GROUP": 1,
        "ALL_AGES": 1,
        "PART": 1,
        "UNKNOWN_LABEL": 1,
        "REPEATED": 1,
    }
    assert notes.omitted[Reason.TABLE_NOT_READ].count == 1
    assert data.is_read(3, 4) and data.reason_at(5, 4) == Reason.WIDER_GROUP
    assert data.reason_at(3, 5) == Reason.UNCERTAINTY and data.reason_at(4, 5) is None
    assert "2 numbers read, 33 left out: 7 of other indicators (“Male dx”);" in texts_of(reading)


def test_numbered_footnotes_do_not_cost_a_column():
    notes = "\n".join(
        f"{n},A footnote that runs on for rather more than forty letters" for n in "12345"
    )
    assert len(values_of(f"Male e0\nAge,2018,2019\n0,80.1,80.3\n1,79.3,79.5\n\n{notes}")) == 4


GUESSES = {
    "a sex": ("Life expectancy\nYear,Iš viso,Males,Females\n2019,76.4,71.5,81.0", "both", 3),
    "the other sex": ("Life expectancy\nYear,Males,Moterys\n2019,71.5,81.0", "female", 2),
    "a year": ("Male e0\nName,2018,2019,2020 negalutinis\nPeru,73.1,73.3,71.2", "values", 3),
    "an age": ("Male e0\nYear,Gimus,1,5,10,15\n2019,71.5,70.8,66.9,61.9,57.0", "age 0", 5),
    "sexes, not places": ("Life expectancy\nYear,Vyrai,Females\n2019,71.5,81.0", "male", 2),
    "the only life expectancy": ("Year,Sex,Trukmė,Population\n2019,male,71.5,1300000", "ex", 2),
}


@pytest.mark.parametrize("case", GUESSES)
def test_to_leave_out_a_column_on_a_guess_is_a_question(case):
    text, answer, count = GUESSES[case]
    question = reading_of(text).question
    assert question.topic == "holds"
    assert (
        len(values_of(text, choices=Choices().answering(question, parse_holding(answer)))) == count
    )
    without = Choices().answering(question, Holding(Role.IGNORED))
    assert len(values_of(text, choices=without)) == count - 1


def test_a_column_that_has_no_room_among_the_others_is_left_out_without_a_question():
    text = (
        "Country,Year,Female e0,Male e0,Zyx\nSweden,1990,80.4,74.8,70.1\nSweden,1991,80.5,74.9,70.3"
    )
    assert values_of(text) == SWEDEN


def test_rows_beside_a_total_are_not_dropped_if_they_could_be_areas():
    rows = [
        f"{name},2019,7{index}.5" for index, name in enumerate(["Total", "Aa", "Bb", "Cc", "Dd"])
    ]
    assert len(values_of("\n".join(["Zyx,Year,Male e0", *rows]))) == 5
    text = "\n".join(["Country,Zyx,Year,Male e0", *(f"Peru,{row}" for row in rows)])
    assert [answer.role for answer, _ in reading_of(text).question.options] == [
        Role.AREA,
        Role.IGNORED,
    ]


CONTRADICTIONS = {
    "not a human range": ("Year,Male e0\n2018,0.0041\n2019,0.0040", "cannot be life expectancy"),
    "codes": (
        "Male life expectancy\nName,2017,2018,2019\nPeru,27,27,27\nChile,84,84,84",
        "never change, like codes",
    ),
    "one column of codes": (
        "Name,Year,Female e0,Male e0\nPeru,2019,79.1,604\nChile,2019,82.1,152",
        "column D, “Male e0”, with values of about 378",
    ),
    "age at death": ("Year,Male e65\n2018,83.1\n2019,83.3", "cannot be the years left to live"),
    "rising with age": (by_age("Male ex", lambda age: age / 4), "rises with age"),
    "an old age": ("Year,Male life expectancy\n2018,19.1\n2019,19.3", "At which age is it"),
    "an age in unknown words": (
        "Trukmė sulaukus 20 metų\nYear,Men,Women\n2019,52.2,61.5",
        "At which age",
    ),
    "males above females": ("Year,Female e0,Male e0\n2019,74.8,80.4", "wrong way round"),
    "both outside": ("Year,Total e0,Female e0,Male e0\n2019,65.1,80.4,74.8", "do not lie between"),
    "rates that fall": (by_age("Male qx", lambda age: 1 - age**3 / 3e6), "that fall with age"),
    "rates as deaths": (by_age("Male deaths", lambda age: 1.1**age / 20), "look like rates"),
    "rates as people": (by_age("Male population", lambda age: 1.1**age), "look like rates"),
    "growing survivors": (by_age("Male lx", lambda age: 100 * age), "grow in number"),
}


@pytest.mark.parametrize("case", CONTRADICTIONS)
def test_numbers_that_contradict_their_labels_are_asked_about(case):
    text, cause = CONTRADICTIONS[case]
    assert cause in reading_of(text).question.text


def test_what_is_rare_but_real_is_not_asked_about():
    assert values_of("Country,Year,Female e0,Male e0\nIndia,1960,44.1,46.0\nIndia,1961,44.4,46.2")
    assert values_of("Country,Year,Male e0\nRwanda,1993,41.0\nRwanda,1994,12.5\nRwanda,1995,39.0")
    assert values_of(
        "Country,Year,Male e0\n" + "\n".join(f"Peru,{y},72" for y in range(2010, 2016))
    )


def test_the_sexes_can_be_swapped_or_confirmed():
    text = "Country,Year,Female e0,Male e0\nSweden,1990,74.8,80.4\nSweden,1991,74.9,80.5"
    assert values_of(text, swap_sexes=True) == SWEDEN
    assert values_of(text, swap_sexes=False)[752, "male", 0, "1990", "ex"] == 80.4


def places_of(heading, names, **options):
    rows = (f'"{name}",2019,{70 + index}.5' for index, name in enumerate(names.split("|")))
    observations = reading_of("\n".join([f"{heading},Year,Male e0", *rows]), **options).settled()
    return [f"in {p.parent}" if p.kind == "area" else p.code for p in observations.locations]


@pytest.mark.parametrize(
    ("heading", "names", "expected"),
    [
        ("Zyx", "Alabama|Georgia|Texas|Utah|United States", ["in 840"] * 4 + [840]),
        ("Zyx", "AL|AR|CA|CO|DE|GA|TX", ["in 840"] * 7),
        ("Zyx", "Belgique|Anvers|Liège|Luxembourg|Namur", [56] + ["in 56"] * 4),
        ("Zyx", "Alberta|Canada|Manitoba|Ontario", ["in 124", 124, "in 124", "in 124"]),
        ("Zyx", "Total|Colima|México|Puebla|Sonora", [484] + ["in 484"] * 4),
        ("Zyx", "México|Colima|Estado de México|Puebla", [484] + ["in 484"] * 3),
        ("Zyx", "全国|北海道|青森県|岩手県|宮城県", [392] + ["in 392"] * 4),
        ("Zyx", "Northby|Southby|Jordan|Glenby", ["in None"] * 4),
        ("Zyx", "Peru|Northby|Southby|Glenby", [604] + ["in 604"] * 3),
        ("State code", "AL|AR|CA", ["in None"] * 3),
        ("State", "Georgia", ["in None"]),
        ("Area code", "4|8|12|13|17", [None] * 5),
        ("Country", "Georgia|Luxembourg|Mexico|Atlantis", [268, 442, 484, None]),
        ("Country", "NA|ZA|BW", [516, 710, 72]),
        ("Country", "NAM|ZAF|NA", [516, 710, None]),
    ],
)
def test_places_in_context(heading, names, expected):
    assert places_of(heading, names) == expected


def test_a_province_named_like_its_country_at_the_top_of_the_list_is_asked_about():
    names = "Guatemala|Escuintla|Izabal|Jalapa"
    with pytest.raises(DataError, match="Is it the whole country, or that area"):
        places_of("Zyx", names)
    assert places_of("Zyx", names, labels={"Guatemala": "whole country"})[0] == 320
    assert places_of("Zyx", names, labels={"Guatemala": "Guatemala (area)"}) == ["in 320"] * 4


def test_the_user_can_call_them_countries():
    holds = {"A": Holding(Role.COUNTRY)}
    assert places_of("Zyx", "Malta|Airija|Kipras|Danija", holds=holds) == [470, None, None, None]


def test_an_unknown_heading_below_males_does_not_inherit_them():
    first, second = "Year,Peru\n2018,73.1\n2019,73.3", "2016,78.1\n2017,78.3"
    for text in (
        f"Life expectancy\nMales\n{first}\n\nMoterys\nYear,Peru\n{second}",
        f"Life expectancy\nYear,Peru\nMales\n2018,73.1\n2019,73.3\nMoterys\n{second}",
    ):
        assert reading_of(text).question.subject == "Moterys"
        assert (
            values_of(text, labels={"moterys": "females"})[604, "female", 0, "2016", "ex"] == 78.1
        )


def test_deaths_of_one_cause_are_another_indicator():
    text = "year,sex,age,cause,death rate\n2019,male,70,Neoplasms,0.007"
    with pytest.raises(DataError, match="another indicator: “Neoplasms”"):
        values_of(text)
    assert list(values_of(text + "\n2019,male,70,All causes,0.02").values()) == [0.02]


def test_the_indicator_that_the_user_gives_beats_a_title_and_a_heading_with_a_notice():
    for text in ("Death rates\nYear,Age,Males\n2019,0,0.004", "Year,Age,Male mx\n2019,0,0.004"):
        reading = reading_of(text, measure="qx")
        assert reading.settled().measures == ("qx",)
        assert "as you said, although its labels say death rates" in texts_of(reading)


def test_survivors_give_probabilities_of_dying():
    text = (
        "Life table, males\nAge,lx 2018,lx 2019\n0,100000,1\n1,99000,0.98\n5,89100,\n10,44550,0.5"
    )
    observations = reading_of(text).settled()
    assert {key[2:]: q for key, q in as_dict(observations).items()} == pytest.approx(
        {
            (0, "2018", "qx"): 0.01,
            (1, "2018", "qx"): 0.1,
            (5, "2018", "qx"): 0.5,
            (10, "2018", "qx"): 1,
            (0, "2019", "qx"): 0.02,
            (10, "2019", "qx"): 1,
        }
    )
    assert observations.records["last_age"][:4].tolist() == [0, 4, 9, OPEN_END]


@pytest.mark.parametrize("heading", ["Lx", "LX"])
def test_years_lived_are_no_survivors(heading):
    with pytest.raises(DataError, match="another indicator"):
        values_of(f"Year,Sex,Age,{heading}\n2019,m,0,99700\n2019,m,1,99500\n2019,m,2,99400")


@pytest.mark.parametrize(
    "text",
    [
        "Land;Perioden;Geslacht;Levensverwachting bij geboorte\nZweden;{};Vrouwen|Mannen",
        "Страна;Год;Пол;Ожидаемая продолжительность жизни при рождении\nШвеция;{};Женщины|Мужчины",
        "País;Ano;Sexo;Esperança de vida ao nascer\nSuécia;{};Feminino|Masculino",
        "Paese;Anno;Sesso;Speranza di vita alla nascita\nSvezia;{};Femmine|Maschi",
        "Ülke;Yıl;Cinsiyet;Doğuşta beklenen yaşam süresi\nİsveç;{};Kadın|Erkek",
    ],
)
def test_languages(text):
    header, row = text.split("\n")
    start, sexes = row.rsplit(";", 1)
    words = dict(zip(("female", "male"), sexes.split("|"), strict=True))
    rows = (f"{start.format(year)};{words[sex]};{x}" for (_, sex, _, year, _), x in SWEDEN.items())
    reading = reading_of("\n".join([header, *rows]))
    assert as_dict(reading.settled()) == SWEDEN and not reading.findings


NOT_IN_DOUBT = {
    "a status": "Country,Year,Status,e0\nPeru,2014,Poor,74.8\nJapan,2014,Rich,83.5",
    "groups": "Country,Year,e0\nNordic\nSweden,2019,81.3\nIberia\nSpain,2019,81.1",
    "a war": "Country,Year,e0\nRussia,1942,17.5\nRussia,1943,15.9",
    "an open group": "Year,Age,Deaths\n"
    + "\n".join(
        f"2019,{age},{count}" for age, count in ((80, 1200), (85, 1800), (94, 1600), (95, 5900))
    ),
}


@pytest.mark.parametrize("case", NOT_IN_DOUBT)
def test_a_good_table_is_asked_for_no_more_than_it_lacks(case):
    assert reading_of(NOT_IN_DOUBT[case]).question.topic == "sex"
    assert values_of(NOT_IN_DOUBT[case], sex="male")


def test_the_total_in_a_table_of_females_is_of_females():
    text = "Life expectancy, females\nYear,Total,Urban,Rural\n2019,79.9,80.3,78.4"
    assert values_of(text) == {("Unnamed location", "female", 0, "2019", "ex"): 79.9}


@pytest.mark.parametrize("ends", [(0, 4, 9, 999), (1, 5, 10, 125)])
def test_the_end_of_an_age_group_in_a_column_of_its_own(ends):
    rows = (f"{age},{end},2019,0.004" for age, end in zip((0, 1, 5, 10), ends, strict=True))
    records = reading_of("\n".join(["age_from,age_to,year,male mx", *rows])).settled().records
    assert records["last_age"].tolist() == [0, 4, 9, OPEN_END]


def test_a_few_ages_as_headings():
    text = "Life expectancy, males\nYear,0,65\n2018,79.6,19.0\n2019,79.9,19.2"
    assert values_of(text)["Unnamed location", "male", 65, "2019", "ex"] == 19.2


def test_a_row_that_begins_with_an_error_is_no_comment():
    text = (
        "Code,Country,Year,Male e0\n#N/A,Peru,2019,73.3\n#DIV/0!,Chile,2019,77.6\n7,Cuba,2019,76.8"
    )
    assert len(values_of(text)) == 3


def test_a_sheet_or_table_that_names_no_indicator_does_not_hold_up_one_that_does():
    good = [["Life expectancy"], ["Year", "Males"], [2018, 73.1], [2019, 73.3], [2020, 73.2]]
    other = [["Year", "Zyx", "Wvu"], [2018, 40.1, 44.2], [2019, 40.3, 44.5]]
    reading = reading_of(xlsx(Data=good, More=other))
    assert len(reading.settled()) == 3 and "Not read: " in texts_of(reading)
    old = [[], ["Senjorai"], ["Year", "Males"], [2018, 15.1], [2019, 15.3]]
    reading = reading_of(xlsx(Data=good + old))
    assert len(reading.settled()) == 3 and "One table is not read" in texts_of(reading)


def test_an_indicator_that_the_numbers_rule_out_does_not_replace_a_label_that_they_fit():
    reading = reading_of("Year,Age,Male mx\n2018,0,0.004\n2019,0,0.004", measure="ex")
    assert reading.settled().measures == ("mx",) and "read as labelled" in texts_of(reading)


def test_sheets_named_in_unknown_words_can_be_explained():
    rows = [["Country", "Year", "e0"], ["Peru", 2019]]
    content = xlsx(Vyrai=[rows[0], [*rows[1], 73.3]], Moterys=[rows[0], [*rows[1], 78.6]])
    assert '--label "Vyrai=females"' in reading_of(content).question.flag
    values = values_of(content, labels={"Vyrai": "males", "Moterys": "females"})
    assert {key[1]: value for key, value in values.items()} == {"male": 73.3, "female": 78.6}

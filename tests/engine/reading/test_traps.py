# ruff: noqa: E501  (the lines of sample files and of their output stay whole)
"""What must be asked, told or refused, and never guessed silently."""

import gzip

import pytest

from engine.data.calendar import Period
from engine.data.observed.findings import Cell
from engine.errors import DataError
from engine.progress import Cancelled
from engine.reading.choices import Choices, SheetChoices
from engine.reading.files import limits
from engine.reading.files.containers import open_sheets, sheets_from_bytes
from engine.reading.holdings import Holding, Role
from engine.reading.pipeline import interpret
from tests.support.data import SWEDEN, as_dict, reading_of, texts_of, values_of, xlsx, zipped

PLAIN = "Country,Year,Female life expectancy,Male life expectancy\nSweden,1990,80.4,74.8\nSweden,1991,80.5,74.9"
BY_AGE = "Year,Sex,Age,{}\n1990,male,0,{}\n1990,male,1,{}\n1990,male,5,{}\n1990,male,10,{}"

QUESTIONS = {
    "no sex": ("country,year,life expectancy\nSweden,1990,77.6", "sex", "both", 77.6),
    "sex as a number": ("year,sex,life expectancy\n1990,1,74.8", "sex_labels", "male", 74.8),
    "no indicator": ("country,sex,1990,1991\nSweden,male,74.8,74.9", "measure", "ex", 74.8),
    "unknown indicator": ("year,sex,Broadband coverage\n1990,male,74.8", "measure", "ex", 74.8),
    "rates or probabilities": (
        BY_AGE.format("value", 0.007, 0.001, 0.001, 0.001),
        "measure",
        "qx",
        0.007,
    ),
    "rates per thousand": (BY_AGE.format("mx", 7.0, 0.3, 0.2, 0.2), "per", 1000, 0.007),
    "rates wrongly said to be per thousand": (
        BY_AGE.format("mx per 1000", 0.007, 0.0003, 0.0002, 0.0002),
        "per",
        1,
        0.007,
    ),
    "thousands or decimals": (
        BY_AGE.format("deaths", '"1,234"', 210, 140, 150),
        "decimal",
        ".",
        1234,
    ),
    "no year": ("country,male life expectancy\nSweden,74.8", "period", Period(1990, 1990), 74.8),
    "two columns": (
        "Male life expectancy\ncountry,year,old method,new method\nSweden,1990,74.1,74.8",
        "column",
        "new method",
        74.8,
    ),
    "two kinds of rows": (
        "country,year,method,male e0\nSweden,1990,Census,74.1\nSweden,1990,Survey,74.8",
        "where",
        "Survey",
        74.8,
    ),
    "two sheets": (
        xlsx(Old=[["year", "male e0"], [1990, 74.1]], New=[["year", "male e0"], [1990, 74.8]]),
        "sheet",
        1,
        74.8,
    ),
}


@pytest.mark.parametrize("case", QUESTIONS)
def test_what_is_open_is_asked_and_the_answer_is_used(case):
    content, topic, answer, first_value = QUESTIONS[case]
    reading = reading_of(content)
    assert reading.question.topic == topic
    with pytest.raises(DataError, match=r"table\.csv.*\? Say so with --"):
        reading.settled()
    answered = reading_of(content, choices=Choices().answering(reading.question, answer))
    assert answered.settled().records["value"][0] == pytest.approx(first_value)


def test_a_title_and_a_name_that_disagree_on_the_sex_are_asked_about():
    reading = reading_of("Female life expectancy\nname,1990\nSweden,80.4", "e0M.txt")
    assert "title says female but its file's name says male" in reading.question.text
    assert values_of("Female life expectancy\nname,1990\nSweden,80.4", "e0M.txt", sex="female")


@pytest.mark.parametrize(
    "name", ["w.csv", "m.csv", "Isle of Man.csv", "Guatemala.csv", "Yemen.csv", "total_cleaned.csv"]
)
def test_names_that_only_seem_to_give_a_sex(name):
    assert reading_of("year,life expectancy\n1990,70.5", name).question.topic == "sex"


@pytest.mark.parametrize(
    "indicator",
    [
        "Healthy life expectancy (HALE) at birth (years)",
        "School life expectancy",
        "Fertility rate, total (births per woman)",
        "Mortality rate, infant (per 1,000 live births)",
        "Death rate, crude (per 1,000 people)",
        "Urban population (% of total population)",
        "Population ages 15-64 (% of total population)",
        "Survival to age 65, male (% of cohort)",
        "Life expectancy rank",
        "Employment rate",
        "Access to electricity",
        "WHOSIS_000002",
    ],
)
def test_another_indicator_never_passes_whatever_the_file_is_called(indicator):
    layouts = (
        f'Country,Indicator Name,1990,1991\nSweden,"{indicator}",70.1,70.4',
        f'Country,Year,"{indicator}"\nSweden,1990,70.1\nSweden,1991,70.4',
    )
    for text in layouts:
        with pytest.raises(DataError, match=indicator[:12]):
            values_of(text, "life_expectancy_male.csv", wanted="life expectancy")


def test_life_expectancy_at_65_is_not_that_at_birth():
    for heading in (
        "Life expectancy at age 65",
        "e65",
        "Life expectancy (65)",
        "LE65",
        "Espérance de vie à 65 ans",
    ):
        assert list(values_of(f"year,sex,{heading}\n1990,male,15.3")) == [
            ("Unnamed location", "male", 65, "1990", "ex")
        ]
    assert [key[2] for key in values_of("Life expectancy at 60\nyear,male\n1990,19.3")] == [60]


def test_values_that_cannot_be_life_expectancy_are_refused():
    with pytest.raises(DataError, match=r"about 2\.1, which cannot be life expectancy"):
        values_of("name,1990,1991,1992\nSweden,2.1,2.1,2.0", "e0F.txt")


def test_a_rank_is_neither_a_value_nor_a_code():
    text = "Male life expectancy in 1990\n#,Code,Country,Years\n1,4,Japan,75.9\n2,8,Iceland,75.4\n3,12,Sweden,74.8"
    assert {key[0]: value for key, value in values_of(text).items()} == {
        392: 75.9,
        352: 75.4,
        752: 74.8,
    }


def test_three_decimals_after_a_comma_are_no_thousands():
    assert list(values_of('name,1990,1991\nSweden,"74,812","74,934"', "e0M.csv").values()) == [
        74.812,
        74.934,
    ]


@pytest.mark.parametrize("row", ["Sweden,1991,80,5,74,9", "Korea, Rep.,1991,76.4,67.9"])
def test_a_comma_outside_quotation_marks_is_refused(row):
    with pytest.raises(
        DataError, match=r"row 4, column E: this row has more cells than the header"
    ):
        values_of(f"{PLAIN}\n{row}")


def test_an_unclosed_quotation_mark_is_refused():
    with pytest.raises(DataError, match="line 2: a quotation mark opens here"):
        values_of(PLAIN.replace("Sweden,1990", '"Sweden,1990'))


def test_text_among_numbers_is_named_by_its_cell():
    reading = reading_of(PLAIN.replace("80.5", "8O.5"))
    assert len(reading.settled()) == 3
    assert reading.findings[0].cell == Cell(0, 2, 2)
    assert "row 3, column C: “8O.5” is no number" in reading.findings[0].text


@pytest.mark.parametrize("value", ["805", "0", "-80.5"])
def test_an_impossible_value_blocks_until_it_is_corrected_or_skipped(value):
    text = PLAIN.replace("80.5", value)
    with pytest.raises(
        DataError, match=rf"row 3, column C: {value} .* impossible.*--skip-bad-cells"
    ):
        values_of(text)
    corrected = reading_of(text, choices=Choices(edits={Cell(0, 2, 2): "80,5"}))
    assert as_dict(corrected.settled()) == SWEDEN
    assert f"from “{value}” to “80,5”" in texts_of(corrected)
    assert len(values_of(text, choices=Choices(skip_bad_cells=True))) == 3


def test_duplicates_count_once_and_contradictions_block():
    reading = reading_of(PLAIN + "\nSweden,1991,80.5,74.9")
    assert as_dict(reading.settled()) == SWEDEN
    assert "duplicates of 2 values" in texts_of(reading)
    with pytest.raises(DataError, match=r"given twice: 80.5 in .*row 3.* and 81 in .*row 4"):
        values_of(PLAIN + "\nSweden,1991,81,74.9")


def test_every_guess_can_be_overruled():
    text = "Fertility, females\nA,B,C,D\nx,y,z,w\nSweden,1990,1.234,74.8\nSweden,1991,2.345,74.9"
    chosen = SheetChoices(
        header_row=2, holds={"C": Holding(Role.IGNORED), "D": Holding()}, sex="male", measure="ex"
    )
    assert values_of(text, choices=Choices(sheets={0: chosen})) == {
        k: v for k, v in SWEDEN.items() if k[1] == "male"
    }


def test_matches_by_hand():
    text = "name,1990\nSvea rike,74.8\nAtlantis,70\nThe North,73\nPeru,63\nChile,70"
    matches = {"svea rike": 752, "the north": "aggregate", "atlantis": "country"}
    reading = reading_of(text, "e0M.csv", choices=Choices(matches=matches))
    assert [(p.code, p.kind) for p in reading.settled().locations[:3]] == [
        (752, "country"),
        (None, "country"),
        (None, "aggregate"),
    ]
    assert "Not matched" not in texts_of(reading)


def test_unmarked_projections_are_cut_with_a_notice_and_the_year_can_be_changed():
    text = "name,2010,2020,2030,2100\nSweden,79.5,80.6,82,90"
    reading = reading_of(text, "e0M.csv")
    assert [key[3] for key in as_dict(reading.settled().observed())] == ["2010", "2020"]
    assert "2030 to 2100 count as projections" in texts_of(reading)
    assert len(values_of(text, "e0M.csv", choices=Choices(last_observed=2010))) == 1


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "is empty"),
        (b"Dear colleague,\nhere is the file.\n", "no table of numbers"),
        (b"a,b\n1.5,2.5\n3.5,4.5\n", "no years and names no indicator"),
        (b"%PDF-1.7", "a PDF document"),
        (b"<!DOCTYPE html><html>", "a web page"),
        (b'{"value": [1]}', "JSON"),
        (b"\x01\x00\x00\x00\x00\x00\x02\x03", "neither text nor a workbook"),
        (gzip.compress(PLAIN.encode())[:-12], "damaged, incomplete"),
        (xlsx(A=[["a"]])[:300], "damaged, incomplete"),
        (zipped({"xl/workbook.xml": "<"}), "cannot be opened as a workbook"),
        (b"country,year,sex,deaths\nSweden,1990,male,49000", "deaths for all ages together"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals_name_the_file_and_the_cause(content, cause):
    with pytest.raises(DataError, match=f"table.csv .*{cause}"):
        values_of(content)


@pytest.mark.parametrize(
    ("limit", "content", "cause"),
    [
        ("ROWS", b"1,2\n" * 50, "20 rows"),
        ("COLUMNS", b"1," * 50, "20 columns"),
        ("CELLS", b"1,2,3\n" * 10, "20 cells"),
    ],
)
def test_limits_on_a_table(monkeypatch, limit, content, cause):
    monkeypatch.setattr(limits, limit, 20)
    with pytest.raises(DataError, match=f"more than {cause}"):
        sheets_from_bytes("big.csv", content)


def test_limits_on_size(monkeypatch, tmp_path):
    big = b"0" * 3_000_000
    (tmp_path / "big.csv").write_bytes(big)
    monkeypatch.setattr(limits, "FILE_BYTES", 2 * limits.MEGABYTE)
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 2 * limits.MEGABYTE)
    with pytest.raises(DataError, match="more than 2 MB, "):
        open_sheets([tmp_path / "big.csv"])
    for packed in (gzip.compress(big), zipped({"a": big})):
        with pytest.raises(DataError, match="more than 2 MB when unpacked"):
            sheets_from_bytes("small", packed)


def test_reading_reports_progress_and_can_be_cancelled_at_each_report(tmp_path):
    (tmp_path / "a.xlsx").write_bytes(xlsx(A=[row.split(",") for row in PLAIN.split("\n")]))
    (tmp_path / "b.gz").write_bytes(gzip.compress(PLAIN.encode()))

    def read(stop_at):
        reports = []

        def progress(fraction, message):
            reports.append(fraction)
            if len(reports) == stop_at:
                raise Cancelled

        interpret(open_sheets(sorted(tmp_path.iterdir()), progress), progress=progress)
        return reports

    reports = read(None)
    assert len(reports) > 10 and all(0 <= fraction <= 1 for fraction in reports)
    for count in range(1, len(reports) + 1):
        with pytest.raises(Cancelled):
            read(count)


def test_a_row_that_is_commented_out_is_not_read_however_far_down():
    rows = [f"{1000 + index}\tGroup {index}\t70" for index in range(200)]
    text = "\n".join(
        ["country_code\tname\t1990", *rows, "#752\tSweden\t74.8", "604\tPeru\t63 # ours"]
    )
    assert {k[0]: v for k, v in values_of(text, "e0M.txt").items() if k[0] < 900} == {604: 63}


def test_a_version_number_is_no_age_and_ages_in_an_unknown_language_are_ages():
    assert [
        key[2] for key in values_of("DATAFLOW,year,sex,value\nX:DEMO_MLEXPEC(1.0),1990,male,74.8")
    ] == [0]
    assert [key[2] for key in values_of("year,age,male life expectancy\n1990,65 éves,15.3")] == [65]
    assert "not understood as an age" in texts_of(
        reading_of("year,age,male e0\n1990,újszülött,65.1")
    )


def test_a_credit_does_not_state_the_sex():
    assert reading_of("Source: Women's Bureau\nyear,e0\n1990,77.6").question.topic == "sex"


@pytest.mark.parametrize(
    "text",
    [
        "year,male e0\n2019,81.3\n2020 (projected),81.5",
        "name,sex,indicator,2019,2020 (proj.)\nSweden,male,e0,81.3,81.5",
        "year,male e0,male e0 (projection)\n2019,81.3,\n2020,,81.5",
        "year,male e0\nEstimates\n2019,81.3\nProjections\n2020,81.5",
        "year,type,male e0\n2019,observed,81.3\n2020,forecast,81.5",
    ],
)
def test_projections_of_past_years_are_known_by_their_marks(text):
    assert list(values_of(text).values()) == [81.3]
    assert "2020 count as projections" in texts_of(reading_of(text))


@pytest.mark.parametrize(
    "content",
    [
        PLAIN.replace("1990", '"1,990"').replace("1991", '"1,991"'),
        PLAIN.replace("80.4", "８０．４"),
        PLAIN.replace("Sweden", "Sweden\0", 1),
        PLAIN.replace("Sweden", "Suède").encode().replace("è".encode(), b"\xe8", 1),
        PLAIN + "\nTotal,,160.9,149.7",
    ],
)
def test_what_spreadsheets_and_editors_do_to_a_table_changes_nothing(content):
    assert values_of(content) == SWEDEN


def test_a_year_in_the_title_counts_only_if_it_dates_the_data_and_is_then_told():
    table = "\ncountry,male e0\nSweden,74.8"
    assert reading_of("Report of March 2024" + table).question.topic == "period"
    assert "taken to be for 1990" in texts_of(reading_of("Life expectancy in 1990" + table))


@pytest.mark.parametrize("role", Role)
def test_any_role_can_be_given_to_an_empty_column(role):
    chosen = Choices(sheets={0: SheetChoices(holds={"column E": Holding(role)})})
    reading = reading_of(PLAIN.replace("\n", ",Notes\n", 1), choices=chosen)
    assert reading.question or reading.findings or as_dict(reading.settled()) == SWEDEN

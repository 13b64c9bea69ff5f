# ruff: noqa: E501  (the lines of sample files and of their output stay whole)
"""The same eight values, in the layouts that people make by hand."""

import gzip

import pytest

from tests.support.data import NORWAY, SWEDEN, ods, reading_of, texts_of, values_of, xlsx, zipped

TWO_COUNTRIES = {
    "long": """country,year,sex,life expectancy
Sweden,1990,female,80.4\nSweden,1991,female,80.5\nSweden,1990,male,74.8\nSweden,1991,male,74.9
Norway,1990,female,79.8\nNorway,1991,female,80.1\nNorway,1990,male,73.4\nNorway,1991,male,74.0""",
    "a column for each sex": """iso3,yr,e0_f,e0_m
SWE,1990,80.4,74.8\nSWE,1991,80.5,74.9\nNOR,1990,79.8,73.4\nNOR,1991,80.1,74.0""",
    "years across, descending, with a rank": """Life expectancy at birth
Rank,Country,Sex,1991,1990
1,Sweden,F,80.5,80.4\n2,Norway,F,80.1,79.8\n3,Sweden,M,74.9,74.8\n4,Norway,M,74.0,73.4""",
    "merged cells": """Life expectancy,,,\nCountry,Sex,1990,1991
Sweden,Women,80.4,80.5\n,Men,74.8,74.9\nNorway,Women,79.8,80.1\n,Men,73.4,74.0""",
    "sex above year": """Life expectancy at birth\n,Females,,Males,\nCountry,1990,1991,1990,1991
Sweden,80.4,80.5,74.8,74.9\nNorway,79.8,80.1,73.4,74.0""",
    "year above sex": """Life expectancy at birth\nCountry,1990,,1991,\n,F,M,F,M
Sweden,80.4,74.8,80.5,74.9\nNorway,79.8,73.4,80.1,74.0""",
    "country above sex": """Life expectancy at birth\n,Sweden,,Norway,\nYear,Women,Men,Women,Men
1990,80.4,74.8,79.8,73.4\n1991,80.5,74.9,80.1,74.0""",
    "transposed": """Life expectancy at birth\nYear,Sex,Sweden,Norway
1990,female,80.4,79.8\n1991,female,80.5,80.1\n1990,male,74.8,73.4\n1991,male,74.9,74.0""",
    "all in the headings": """Life expectancy\nYear,Sweden females,Sweden males,Norway females,Norway males
1990,80.4,74.8,79.8,73.4\n1991,80.5,74.9,80.1,74.0""",
    "year and sex in one heading": """name,e0_female_1990,e0_female_1991,e0_male_1990,e0_male_1991
Sweden,80.4,80.5,74.8,74.9\nNorway,79.8,80.1,73.4,74.0""",
    "subheadings for the sexes": """Life expectancy at birth\nCountry,1990,1991
Females,,\nSweden,80.4,80.5\nNorway,79.8,80.1\n,,\nMales,,\nSweden,74.8,74.9\nNorway,73.4,74.0""",
    "subheadings for the countries": """Life expectancy at birth\nYear,Females,Males
Sweden\n1990,80.4,74.8\n1991,80.5,74.9\nNorway\n1990,79.8,73.4\n1991,80.1,74.0""",
    "sexes indented under countries": """Life expectancy at birth\nCountry,1990,1991
Sweden,,\n  Females,80.4,80.5\n  Males,74.8,74.9\nNorway,,\n  Females,79.8,80.1\n  Males,73.4,74.0""",
    "one table below another": """Female life expectancy\nCountry,1990,1991\nSweden,80.4,80.5
Norway,79.8,80.1\n\nMale life expectancy\nCountry,1991,1990\nSweden,74.9,74.8\nNorway,74.0,73.4""",
    "one table beside another": """Life expectancy: females,,,,Life expectancy: males,,
Country,1990,1991,,Country,1990,1991
Sweden,80.4,80.5,,Norway,73.4,74.0\nNorway,79.8,80.1,,Sweden,74.8,74.9""",
    "the sex after the name": """Life expectancy\n,1990,1991
Sweden - males,74.8,74.9\nSweden - females,80.4,80.5\nNorway (men),73.4,74\nNorway (women),79.8,80.1""",
    "German": """Lebenserwartung bei Geburt\nLand;Jahr;Frauen;Männer
Schweden;1990;80,4;74,8\nSchweden;1991;80,5;74,9\nNorwegen;1990;79,8;73,4\nNorwegen;1991;80,1;74
Quelle: Statistisches Amt, 2020""",
    "Spanish, where M is women": """País;Año;Sexo;Esperanza de vida al nacer
Suecia;1990;M;80,4\nSuecia;1991;M;80,5\nSuecia;1990;H;74,8\nSuecia;1991;H;74,9
Noruega;1990;M;79,8\nNoruega;1991;M;80,1\nNoruega;1990;H;73,4\nNoruega;1991;H;74,0""",
    "Russian": """Ожидаемая продолжительность жизни при рождении\nСтрана;Год;Женщины;Мужчины
Швеция;1990;80,4;74,8\nШвеция;1991;80,5;74,9\nНорвегия;1990;79,8;73,4\nНорвегия;1991;80,1;74,0""",
    "Japanese": """平均寿命\n国名,年,女,男
スウェーデン,1990,80.4,74.8\nスウェーデン,1991,80.5,74.9\nノルウェー,1990,79.8,73.4\nノルウェー,1991,80.1,74.0""",
    "written by R": """"country_code" "sex" "indicator" "X1990" "X1991"
"1" 752 "female" "e0" 80.4 80.5\n"2" 578 "female" "e0" 79.8 80.1
"3" 752 "male" "e0" 74.8 74.9\n"4" 578 "male" "e0" 73.4 74""",
    "written by pandas": """,geo,date,sex,life_expectancy
0,SE,1990-01-01,F,80.4\n1,SE,1991-01-01,F,80.5\n2,SE,1990-01-01,M,74.8\n3,SE,1991-01-01,M,74.9
4,NO,1990-01-01,F,79.8\n5,NO,1991-01-01,F,80.1\n6,NO,1990-01-01,M,73.4\n7,NO,1991-01-01,M,74.0""",
    "aligned with spaces": """Life expectancy at birth, 1990 to 1991

Country   Year   Female   Male
-------   ----   ------   ----
Sweden    1990     80.4   74.8\nSweden    1991     80.5   74.9\nSweden    1992
Norway    1990     79.8   73.4\nNorway    1991     80.1   74.0""",
    "own numbers that are not M49": """location_id,location_name,year,sex,life expectancy,lower,upper
93,Sweden,1990,Female,80.4,80,81\n93,Sweden,1991,Female,80.5,80,81\n93,Sweden,1990,Male,74.8,74,75
93,Sweden,1991,Male,74.9,74,75\n90,Norway,1990,Female,79.8,79,80\n90,Norway,1991,Female,80.1,80,81
90,Norway,1990,Male,73.4,73,74\n90,Norway,1991,Male,74.0,73,75""",
    "comments and a declared separator": """sep=;\n# Life expectancy, "period\n# 2020;01;01
country;year;female;male
Sweden;1990;80.4;74.8\nSweden;1991;80.5;74.9\nNorway;1990;79.8;73.4\nNorway;1991;80.1;74.0""",
}

ONE_COUNTRY = {
    "named in the title": "Life expectancy in Sweden\nYear,Women,Men\n1990,80.4,74.8\n1991,80.5,74.9",
    "named in a footnote": "Year,Female e0,Male e0\n1990,80.4,74.8\n1991,80.5,74.9\nSource: Statistics Sweden",
    "commas in the title": "Life expectancy, at birth, Sweden\nSex,1990,1991\nF,80.4,80.5\nM,74.8,74.9",
    "sexes down": "Sweden: life expectancy at birth\n,1990,1991\nWomen,80.4,80.5\nMen,74.8,74.9",
    "years labelled as a row": "Life expectancy, Sweden\nYear,1990,1991\nFemale,80.4,80.5\nMale,74.8,74.9",
    "a row of units": "Life expectancy, Sweden\nYear,Women,Men\n,years,years\n1990,80.4,74.8\n1991,80.5,74.9",
    "with the gap": "Life expectancy, Sweden\nYear,Women,Men,Difference\n1990,80.4,74.8,5.6\n1991,80.5,74.9,5.6",
    "flags": "Life expectancy, Sweden\nYear,Women,Men\n1990*,80.4 b,74.8e\n1991 (p),80.5*,74.9 (p)\n1992,:,..",
    "among other indicators": """Sweden\nYear,Births,Deaths,Life expectancy,,Infant mortality rate,
,,,Women,Men,Girls,Boys\n1990,123938,95161,80.4,74.8,5.3,6.6\n1991,123737,95202,80.5,74.9,5.6,6.6""",
    "indicators down": """Sweden\nIndicator,1990,1991\nTotal fertility rate,2.13,2.11
"Life expectancy at birth, women",80.4,80.5\n"Life expectancy at birth, men",74.8,74.9
"Healthy life expectancy, men",66.1,66.3""",
    "with urban and rural rows": """Country,Year,Residence,Female life expectancy,Male life expectancy
Sweden,1990,Urban,81,75\nSweden,1990,Total,80.4,74.8\nSweden,1990,Rural,79,73
Sweden,1991,Urban,81,75\nSweden,1991,Total,80.5,74.9\nSweden,1991,Rural,79,73""",
    "with an empty margin": ",,,\n,Life expectancy in Sweden,,\n,,,\n,Year,Women,Men\n,1990,80.4,74.8\n,1991,80.5,74.9",
    "metadata with numbers": """Table,12\nVersion,2.1\nIndicator,Life expectancy\nCountry,Sweden
Year,Women,Men\n1990,80.4,74.8\n1991,80.5,74.9""",
}

ROWS = [
    ["Country", "Year", "Female life expectancy", "Male life expectancy"],
    ["Sweden", 1990, 80.4, 74.8],
    ["Sweden", 1991, 80.5, "74,9"],
]


@pytest.mark.parametrize("layout", TWO_COUNTRIES)
def test_two_countries(layout):
    assert values_of(TWO_COUNTRIES[layout]) == SWEDEN | NORWAY


@pytest.mark.parametrize("layout", ONE_COUNTRY)
def test_one_country(layout):
    assert values_of(ONE_COUNTRY[layout]) == SWEDEN


@pytest.mark.parametrize(
    ("layout", "encoding"),
    [
        ("German", "cp1252"),
        ("German", "mac_roman"),
        ("German", "cp850"),
        ("German", "utf-16"),
        ("German", "utf-16-be"),
        ("German", "utf-32"),
        ("Russian", "cp1251"),
        ("Russian", "utf-16-le"),
        ("Japanese", "cp932"),
        ("Japanese", "utf-8-sig"),
    ],
)
def test_encodings(layout, encoding):
    assert values_of(TWO_COUNTRIES[layout].encode(encoding)) == SWEDEN | NORWAY


@pytest.mark.parametrize("layout", TWO_COUNTRIES)
def test_letter_case_line_ends_and_empty_rows_change_nothing(layout):
    text = TWO_COUNTRIES[layout]
    for variant in (
        text.upper(),
        text.lower(),
        text.replace("\n", "\r"),
        text.replace("\n", "\r\n\r\n"),
    ):
        assert values_of(variant) == SWEDEN | NORWAY


def test_containers_are_known_by_their_bytes():
    text = "\n".join(";".join(map(str, row)) for row in ROWS).encode()
    workbook = xlsx(Cover=[["Read me"], ["Published", 2020]], Data=ROWS)
    archive = zipped(
        {"a/data.csv": text, "notes.txt": "About us", "x.pdf": b"%PDF-1", "__MACOSX/._d": "x"}
    )
    for content in (workbook, ods(ROWS), gzip.compress(text), gzip.compress(workbook), archive):
        assert values_of(content, "download") == SWEDEN


def test_a_sheet_for_each_sex_under_a_cover_that_names_the_indicator():
    content = xlsx(
        Cover=[["Life expectancy at birth in Sweden"]],
        Women=[["Year", "Value"], [1990, 80.4], [1991, 80.5]],
        Men=[["Year", "Value"], [1990, 74.8], [1991, 74.9]],
    )
    assert values_of(content) == SWEDEN


def test_a_sheet_for_each_country_and_for_each_year():
    by_country = xlsx(
        Sweden=[["Year", "e0 F", "e0 M"], [1990, 80.4, 74.8], [1991, 80.5, 74.9]],
        Norway=[["Year", "e0 F", "e0 M"], [1990, 79.8, 73.4], [1991, 80.1, 74.0]],
    )
    header = ["Country", "Female life expectancy", "Male life expectancy"]
    by_year = xlsx(
        **{
            "1990": [header, ["Sweden", 80.4, 74.8], ["Norway", 79.8, 73.4]],
            "1991": [header, ["Sweden", 80.5, 74.9], ["Norway", 80.1, 74.0]],
        }
    )
    assert values_of(by_country) == values_of(by_year) == SWEDEN | NORWAY


@pytest.mark.parametrize(
    "name", ["SWE.e0F.txt", "sweden_life_expectancy_women.csv", "Sweden e0_f.txt"]
)
def test_a_files_name_can_give_country_sex_and_indicator(name):
    females = {key: value for key, value in SWEDEN.items() if key[1] == "female"}
    assert values_of("1990,80.4\n1991,80.5", name) == females


def test_names_with_spaces_in_aligned_text():
    text = "Life expectancy\nCountry Year Male\nNew Zealand 1990 72.4\nPeru 1990 63.9\n"
    assert values_of(text) == {
        (554, "male", 0, "1990", "ex"): 72.4,
        (604, "male", 0, "1990", "ex"): 63.9,
    }


def test_a_blank_in_aligned_text_is_placed_by_position():
    text = (
        "Sweden, e0\nYear  Female  Male\n1990    80.4  74.8\n1991          74.9\n1992    80.8  75.4"
    )
    values = values_of(text)
    assert values[752, "male", 0, "1991", "ex"] == 74.9
    assert (752, "female", 0, "1991", "ex") not in values


def test_inclusive_five_year_labels_become_the_uns_but_overlapping_ones_stay():
    def periods(header):
        return sorted(key[3] for key in values_of(f"name,{header}\nIndia,60.1,61.2", "e0M.csv"))

    assert periods("1990-1994,1995-1999") == ["1990-1995", "1995-2000"]
    assert periods("2010-14,2011-15") == ["2010-2014", "2011-2015"]
    assert periods("1998/00,1999/01") == ["1998-2000", "1999-2001"]


def test_unknown_names_are_kept_and_named():
    reading = reading_of("country,1990\n=1+1,70.5\n<b>x</b>,71.5\nSweden,74.8\nPeru,63", "e0M.csv")
    assert [place.name for place in reading.settled().locations][:2] == ["=1+1", "<b>x</b>"]
    assert "kept under their own names: =1+1 and <b>x</b>" in texts_of(reading)


def test_a_country_above_its_sexes_is_their_total():
    text = "Life expectancy\nCountry,1990\nSweden,77.6\nMales,74.8\nFemales,80.4\nPeru,66\nMales,63\nFemales,69"
    assert {key[:2]: value for key, value in values_of(text).items()} == {
        (752, "both"): 77.6,
        (752, "male"): 74.8,
        (752, "female"): 80.4,
        (604, "both"): 66,
        (604, "male"): 63,
        (604, "female"): 69,
    }


def test_ages_under_sexes():
    text = "Espérance de vie\nAnnée;Hommes;;Femmes;\n;à 0 an;à 60 ans;à 0 an;à 60 ans\n2019;79,7;23,4;85,6;27,8"
    assert {key[1:3]: value for key, value in values_of(text).items()} == {
        ("male", 0): 79.7,
        ("male", 60): 23.4,
        ("female", 0): 85.6,
        ("female", 60): 27.8,
    }


def test_counts_with_letters_for_thousands_and_millions():
    values = values_of("country,1990\nChina,1.15B\nChad,5.96M\nTonga,95.1k", "population_total.csv")
    assert list(values.values()) == pytest.approx([1.15e9, 5.96e6, 95_100])


def test_small_numbers_as_bayeslife_codes_are_countries():
    places = (
        reading_of("country_code\t1990\n1\t60.5\n2\t61.5\n900\t62.5", "e0F.txt").settled().locations
    )
    assert [(p.code, p.kind) for p in places] == [
        (1, "country"),
        (2, "country"),
        (900, "aggregate"),
    ]


def test_a_long_file_with_faults_far_down():
    count = 60_000
    values = [f"{40 + row / 2000:.4f}" for row in range(count)]
    values[55_000], values[58_000], values[59_000] = "..", '"69,25 b"', "oops"
    rows = (f"Place {row // 100},{1900 + row % 100},{value}" for row, value in enumerate(values))
    reading = reading_of("\n".join(["country,year,male e0", *rows]))
    records = reading.settled().records
    assert len(records) == count - 2 and "row 59002, column C: “oops”" in texts_of(reading)
    read = dict(zip(records["row"].tolist(), records["value"].tolist(), strict=True))
    assert (read[1], read[58_001], read[count]) == (40, 69.25, 69.9995)

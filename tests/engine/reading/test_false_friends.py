"""Labels that seem to say one thing and mean another, and tables that say little. All made up."""

import pytest

from engine.reading.holdings import Holding, Role
from engine.reading.labels.periods import parse_year_cell
from tests.support.data import SWEDEN, reading_of, texts_of, values_of

SERIES = "Year,Female,Male\n1990,80.4,74.8\n1991,80.5,74.9\n"


def test_a_name_in_the_files_name_beats_letters_that_spell_a_code():
    assert values_of(SERIES, "MAR_Sweden.csv") == SWEDEN


def test_a_publishers_initials_are_no_country():
    assert reading_of(SERIES, "HMD_e0.csv").settled().locations[0].code is None


@pytest.mark.parametrize(
    ("content", "name", "hint"),
    [
        (SERIES, "SWE_e0.csv", "the first letters of its name"),
        (SERIES + "\nDeaths of the Sami registered in Sweden.", "e0.csv", "a footnote"),
    ],
)
def test_a_country_that_rests_on_a_hint_is_pointed_out(content, name, hint):
    assert values_of(content, name) == SWEDEN
    assert f"taken to be for Sweden, by {hint}" in texts_of(reading_of(content, name))
    assert "taken to be" not in texts_of(reading_of(content, name, country="Norway"))


def test_days_and_months_are_not_years():
    ages = ["0-6 days", "1-5 months", "6-11 months", "<1 year", "12-23 months", "2-4 years"]
    ages += ["5-9 years", "10-14 years", "15-19 years", "20-24 years"]
    rows = [f"Sweden,1990,male,{age},{100 + index}" for index, age in enumerate(ages)]
    content = "\n".join(["Country,Year,Sex,Age,Deaths", *rows])
    by_age = {key[2]: value for key, value in values_of(content).items()}
    assert by_age == {0: 103, 1: 104, 2: 105, 5: 106, 10: 107, 15: 108, 20: 109}
    assert "6-11 months" in texts_of(reading_of(content))


def test_life_expectancy_in_the_first_days_is_at_birth():
    content = "Country,Year,Sex,Age,Life expectancy\nSweden,1990,male,0-6 days,74.8"
    assert values_of(content) == {(752, "male", 0, "1990", "ex"): 74.8}


def test_an_abbreviated_median_age_is_not_the_age_of_life_expectancy():
    content = "País,Año,EDAD_MED,EVH,EVM\nSuecia,1990,38,74.8,80.4\nSuecia,1991,39,74.9,80.5"
    assert values_of(content) == SWEDEN


def test_unnamed_life_expectancy_is_read_beside_a_population():
    content = "Country,Year,Male,Female,Population\nSweden,1990,74.8,80.4,8500000"
    assert values_of(content)[752, "female", 0, "1990", "ex"] == 80.4


def test_the_sexes_shares_are_no_life_expectancy():
    content = "Country,Year,Male,Female,Population\nSweden,1990,49.4,50.6,8500000"
    assert [key[-1] for key in values_of(content, sex="both")] == ["population"]


def test_years_of_birth_are_asked_about_and_can_be_the_years():
    content = "Country,Birth year,Female e0,Male e0\nSweden,1990,80.4,74.8\nSweden,1991,80.5,74.9"
    assert "Birth year" in reading_of(content).question.text
    assert values_of(content, holds={"column B": Holding(Role.PERIOD)}) == SWEDEN


@pytest.mark.parametrize(
    ("content", "name"),
    [
        ("State,Male,Female\nKerala,70.2,76.1\nAssam,65.0,66.9", "survey.csv"),
        ("Land,0,20,65\nBayern,83.1,63.5,20.8\nBremen,82.2,62.4,20.1", "female.csv"),
        ("Age,M,F\n0,0.007,0.005\n1,0.0005,0.0004", "life_table.csv"),
    ],
)
def test_a_table_that_looks_like_data_is_asked_for_its_year(content, name):
    assert reading_of(content, name).question.topic == "period"


@pytest.mark.parametrize("mark", ",.")
def test_small_whole_counts_show_that_a_mark_sets_off_thousands(mark):
    counts = [310, 25, 48, 160, 870, f"2{mark}450"]
    rows = [f"Sweden;1990;male;{10 * index};{count}" for index, count in enumerate(counts)]
    content = "\n".join(["Country;Year;Sex;Age;Deaths", *rows])
    assert values_of(content)[752, "male", 50, "1990", "deaths"] == 2450


def test_whole_deaths_say_nothing_of_the_mark_in_exposures():
    rows = [f"Sweden;1990;male;{10 * index};{20 + index};5{index},125" for index in range(6)]
    content = "\n".join(["Country;Year;Sex;Age;Deaths;Exposure", *rows])
    assert reading_of(content).question.topic == "decimal"


@pytest.mark.parametrize(
    "text", ["1 de enero de 2022", "1er janvier 2022", "July 1, 2022", "1. Januar 2022"]
)
def test_dates_in_words(text):
    assert parse_year_cell(text).label == "2022"


def test_both_genders():
    content = "Country,Year,Sex,e0\nSweden,1990,Both genders,77.6\nSweden,1990,Males,74.8"
    assert values_of(content)[752, "both", 0, "1990", "ex"] == 77.6


def test_states_are_not_areas_of_their_numbered_counties():
    rows = ["Alabama,Autauga,1001,73.1", "Alabama,Baldwin,1003,75.1", "Texas,Harris,48201,71.4"]
    content = "\n".join(["State,County,FIPS,Male e0 2014", *rows])
    by_place = {key[0]: value for key, value in values_of(content).items()}
    assert by_place == {"Autauga": 73.1, "Baldwin": 75.1, "Harris": 71.4}


@pytest.mark.parametrize(
    "content",
    [
        "Deaths of males\nYear,0,1-4,5+\n2014,78,8,300\n2015,70,9,310\n2016,71,7,311",
        "Deaths\n,0,,1-4,,5+,\nYear,Males,Females,Males,Females,Males,Females\n"
        "2014,78,45,8,5,300,500\n2015,70,40,9,6,310,510\n2016,71,41,7,6,311,511",
    ],
)
def test_a_bare_zero_among_age_groups_is_a_heading(content):
    values = values_of(content, country="Sweden")
    assert [values[752, "male", age, "2014", "deaths"] for age in (0, 1, 5)] == [78, 8, 300]


def test_ages_in_years_under_each_sex_are_one_table():
    content = (
        "Population\n,Male,,,Female,,\n,0 Years,1 Years,2 Years,0 Years,1 Years,2 Years\n"
        "1991,310,301,294,295,290,281\n1992,308,311,302,287,296,291\n1993,300,309,312,282,288,297"
    )
    values = values_of(content, country="Sweden")
    assert [values[752, sex, 2, "1991", "population"] for sex in ("male", "female")] == [294, 281]

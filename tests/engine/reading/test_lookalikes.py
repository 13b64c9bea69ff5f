"""Values that look like observed life expectancy at birth, and are not. They are made up."""

import pytest

from engine.errors import DataError
from tests.support.data import reading_of, texts_of, values_of, xlsx

OBSERVED = {(752, "female", 0, "2018", "ex"): 84.2, (752, "female", 0, "2019", "ex"): 84.7}
LONG = "Country,Year,{},Female e0\nSweden,2018,{},84.2\nSweden,2019,{},84.7\nSweden,2020,{},84.8"
YEARS = [["Country", "Year", "Female e0"], ["Sweden", 2018, 84.2], ["Sweden", 2019, 84.7]]
LATER = ["Sweden", 2020, 84.8]

REFUSED = {
    "a cohort life table": (
        "Sweden, Life tables (cohort 1x1), Females\n\nYear Age mx qx ex\n"
        "1900 0 0.0910 0.0860 61.20\n1900 1 0.0210 0.0208 65.90",
        "follows birth cohorts",
    ),
    "years of birth": ("Birth cohort,Female e0\n1900,61.2\n1901,61.7", "follows birth cohorts"),
    "rows of cohorts": (LONG.format("Type", *["cohort"] * 3), "another indicator: “cohort”"),
    "a bound in the title": (
        "Lower bound of female life expectancy\nCountry,2019,2020\nSweden,84.5,84.1",
        "another indicator: “Lower bound",
    ),
    "healthy life years by their code": (
        "unit,sex,indic_he,geo\\time\t2019\t2020\nYR,F,HLY_0,SE\t72.7\t72.8",
        "another indicator: “HLY_0”",
    ),
    "an old age in words that are not known": (
        "Lebenserwartung der Senioren\nJahr;Männer;Frauen\n2018;19,9;23,1\n2019;20,0;23,2",
        "cannot be life expectancy at birth",
    ),
}


@pytest.mark.parametrize("case", REFUSED)
def test_what_is_no_period_life_expectancy_is_refused_with_the_cause(case):
    content, cause = REFUSED[case]
    with pytest.raises(DataError, match=cause):
        values_of(content, wanted="life expectancy")


SET_ASIDE = {
    "cohort rows": LONG.format("Type", "period", "period", "cohort"),
    "bounds in rows": LONG.format("Kind", "point", "point", "Upper 95% limit"),
    "a remark": LONG.format("Note", "", "low coverage", "Projected estimate"),
    "a status that the next row does not inherit": (
        "Country,Year,Status,Female e0\nSweden,2018,,84.2\nNorway,2020,Projected,84.8\n"
        "Sweden,2019,,84.7"
    ),
    "a footnote to a row": (
        "Sweden\nYear,Female e0\n2018,84.2\n2019**,84.7\n2020*,84.8\n* Forecast\n** Revised"
    ),
    "a marked column": "Female e0\nCountry,2018,2019,2020*\nSweden,84.2,84.7,84.8\n* Forecast",
    "subheadings": xlsx(
        Data=[YEARS[0], ["Historical data:"], *YEARS[1:], ["Intermediate:"], LATER]
    ),
    "a sheet's name": xlsx(Observed=YEARS, Projected=[YEARS[0], LATER]),
}


@pytest.mark.parametrize("case", SET_ASIDE)
def test_only_the_observed_values_are_kept(case):
    assert values_of(SET_ASIDE[case]) == OBSERVED


def test_the_medium_variant_is_cut_at_the_revision_though_it_stops_before_today():
    reading = reading_of(LONG.format("Variant", *["Medium"] * 3), "WPP2020.csv")
    assert reading.settled().records["projected"].tolist() == [False, False, True]
    assert "before the UN's 2020 revision" in texts_of(reading)


def test_what_only_mentions_cohorts_bounds_or_low_incomes_is_read():
    for title in (
        "Life expectancy with lower and upper confidence limits",
        "A period table: it gives a hypothetical cohort life table",
    ):
        assert values_of(xlsx(Data=[[title], *YEARS])) == OBSERVED
    assert len(values_of(LONG.format("Income type", *["High income"] * 3))) == 3


AGES = {
    "a line of the selection": (
        xlsx(
            Data=[
                ["Life expectancy"],
                ["Age class", "", "1 year"],
                [],
                ["Year", "Men"],
                [1990, 74.3],
            ]
        ),
        1,
    ),
    "a word": ("Year,Male life expectancy at age one\n1990,74.3", 1),
    "the cover": (
        xlsx(Cover=[["Life expectancy at age 5"]], Data=[["Year", "Men"], [1990, 70.4]]),
        5,
    ),
    "the label of the sex": ("Year,Variable,Life expectancy\n1990,Males at age 40,36.7", 40),
}


@pytest.mark.parametrize("case", AGES)
def test_an_age_counts_wherever_it_is_stated(case):
    content, age = AGES[case]
    assert [key[1:3] for key in values_of(content)] == [("male", age)]


@pytest.mark.parametrize(
    ("row", "fault"),
    [
        (",2020,Female", "no location"),
        ("Sweden,,Female", "a blank as the year"),
        ("Sweden,2020,", "a blank as the sex"),
    ],
)
def test_a_rare_blank_does_not_repeat_the_label_above(row, fault):
    text = (
        "Country,Year,Sex,e0\nSweden,2018,Female,84.2\nSweden,2019,Female,84.7\n"
        f"{row},77.7\nSweden,2019,Male,81.3"
    )
    assert values_of(text) == OBSERVED | {(752, "male", 0, "2019", "ex"): 81.3}
    assert f"left out 1 row with {fault}" in texts_of(reading_of(text))


def test_groups_are_no_countries():
    text = (
        'Country code,Name,Year,Female e0\n1,"Total, all countries or areas",2019,75.1\n'
        "752,Sweden,2019,84.7\n,Median,2019,80.2\n,Very high human development,2019,82.4"
    )
    countries = reading_of(text).settled().without_aggregates().present_locations
    assert [place.name for place in countries] == ["Sweden"]

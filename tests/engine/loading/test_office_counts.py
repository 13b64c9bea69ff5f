"""Counts as offices keep them: pooled over years, partly without an age, or by Lexis triangle."""

import numpy as np
import pandas as pd
import pytest

from engine.data.calendar import Timeline
from engine.data.observed.pooled_years import years_counted
from engine.loading import load_mortality, load_own_series, load_panel, read_files
from engine.reading.choices import Ambiguity, Choices, SheetChoices
from engine.reading.omissions import Reason
from tests.engine.loading.test_populations import CASES, saved
from tests.support.data import reading_of, texts_of, values_of

POOLED, UNSTATED, DEATHS, PEOPLE = (
    CASES / "populations" / f"{name}.csv"
    for name in ("pooled-deaths", "unstated-age", "triangles-deaths", "triangles-population")
)


def saying(**said):
    return Choices(SheetChoices(**said))


def test_pooled_deaths_are_never_assumed_to_be_a_sum_or_a_mean():
    for load in (load_own_series, load_mortality, load_panel):
        with pytest.raises(Ambiguity, match=r"3 years, such as 2017-2019.*--deaths sum"):
            load([POOLED])
    assert len(read_files([POOLED])[0]) == 2 * len(pd.read_csv(POOLED))


FORMS = {
    "sum": ("sum", lambda t: t),
    "mean": ("mean", lambda t: t.assign(Deaths=t.Deaths / 3)),
    "all summed": ("all-sums", lambda t: t.assign(Population=t.Population * 3)),
    "person-years": (
        None,
        lambda t: t.assign(Exposure=t.Population * 3).drop(columns="Population"),
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_of_pooled_counts_gives_the_same_population(tmp_path, form):
    said, change = FORMS[form]
    path = saved(tmp_path, "counts.csv", change(table := pd.read_csv(POOLED)))
    (shire,) = load_own_series([path], choices=saying(deaths=said)).series
    assert [each.value[0] for each in shire.computed] == pytest.approx([83.4, 79.6], abs=0.06)
    assert [each.se[0] for each in shire.computed] == pytest.approx([0.18, 0.17], abs=0.015)
    assert shire.size[0].value == pytest.approx(table.query("Sex == 'Female'").Population.sum())
    assert any("3 " in note for note in shire.rates[0].notes) == bool(said)


@pytest.mark.parametrize("years", [{2018: 1}, {2017: 0.9, 2018: 1, 2019: 1.1}])
def test_pooled_deaths_take_the_population_of_their_single_years(tmp_path, years):
    table = pd.read_csv(POOLED)
    people = pd.concat(
        table.assign(Period=year, Population=table.Population * share)
        for year, share in years.items()
    )
    paths = [
        saved(tmp_path, "a.csv", table.drop(columns="Population")),
        saved(tmp_path, "b.csv", people.drop(columns="Deaths")),
    ]
    found, expected = (load_mortality(p, choices=saying(deaths="sum")) for p in (paths, [POOLED]))
    assert found[0].exposures == pytest.approx(expected[0].exposures)


def test_nothing_is_asked_where_the_deaths_decide_nothing(tmp_path):
    table = pd.read_csv(POOLED)
    rates = saved(tmp_path, "a.csv", table.assign(mx=table.Deaths / table.Population / 3))
    assert load_own_series([rates]).series[0].computed[0].value == pytest.approx(83.4, abs=0.06)
    stated = saved(
        tmp_path, "b.csv", "Location,Period,Female e0,Male e0\nTestshire,2017-2019,83,79"
    )
    assert load_panel([POOLED, stated]).values["male"].tolist() == [[79]]


@pytest.mark.parametrize(
    ("periods", "years"),
    [
        *(("2019", 1), ("2017-2019", 3), ("2015-2019", 5), ("2016-2020", 5), ("2015-2020", 5)),
        *(("2014-2019", 6), ("2010-2019", 10), ("2011-2015 2016-2020", 5), ("2018-2019", 2)),
        *(("2014-2018 2015-2019", 5), ("2015-2017 2017-2019", 3), ("2017/18 2018/19", 1)),
    ],
)
def test_the_length_of_a_period(periods, years):
    text = "Period,Female e0\n" + "".join(f"{label},80.5\n" for label in periods.split())
    records = reading_of(text).settled().records
    starts, width = records["start"].tolist(), int(records["end"][0] - records["start"][0])
    step = starts[-1] - starts[0] or max(width, 1)
    assert years_counted(Timeline(starts[0], step, len(starts), width)) == years


@pytest.mark.parametrize("label", ["Not stated", "Unknown", "UNK", "Edad desconocida", "N.S."])
def test_deaths_of_unstated_age_are_spread_in_proportion(tmp_path, label):
    table = pd.read_csv(UNSTATED).query("year == 2019")
    path = saved(tmp_path, "counts.csv", table.replace("Not stated", label))
    (data,) = load_mortality([path])
    stated = table.deaths.to_numpy()[:-1]
    assert data.deaths[:, 0] == pytest.approx(stated * table.deaths.sum() / stated.sum())
    assert "up to 12.0% of the deaths (Testland, females, 2019)" in " ".join(data.notes)
    assert not read_files([path])[1].accounts[0].omitted


def test_unstated_ages_may_head_a_column_and_concern_the_population_too():
    text = (
        "Country,Year,Sex,Indicator,0,1-39,40-79,80+,Age not stated,Total\n"
        "Chad,2019,Male,Deaths,10,20,30,40,1,101\nChad,2019,Male,Population,100,500,300,100,500,1500"
    )
    values = values_of(text)
    assert values[148, "male", 80, "2019", "deaths"] == pytest.approx(40.4)
    assert values[148, "male", 1, "2019", "population"] == pytest.approx(750)
    assert values[148, "male", -1, "2019", "population"] == 1500


def test_unstated_deaths_are_not_heaped_on_the_few_ages_that_a_file_has():
    reading = reading_of("Year,Age,Male deaths\n2019,60-69,50\n2019,70+,90\n2019,Unknown,30")
    assert reading.settled().records["value"].tolist() == [50, 90]
    assert reading.accounts[0].omitted[Reason.ALL_AGES].count == 1


def side(table):
    return np.where(table.year - table.age.str.strip("+").astype(int) == table.cohort, 0, 1)


def by_column(table):
    headings = np.array(["Deaths, lower triangle", "Deaths, upper triangle"])[side(table)]
    keys = ["location", "sex", "year", "age"]
    return table.assign(cohort=headings).pivot(index=keys, columns="cohort", values="deaths")


def with_totals(table):
    sums = table.groupby(["location", "sex", "year", "age"], as_index=False).deaths.sum()
    return pd.concat([table, sums.assign(cohort="Total")])


TRIANGLES = {
    "as it is": lambda t: t,
    "an unknown heading": lambda t: t.rename(columns={"cohort": "Gimimo metai"}),
    "births first": lambda t: t.iloc[:, [4, 0, 1, 2, 3, 5]].rename(
        columns={"cohort": "Año de nac"}
    ),
    "letters": lambda t: t.assign(Lexis=np.array(["TL", "TU"])[side(t)]).drop(columns="cohort"),
    "words too": lambda t: t.assign(Triangle=np.array(["lower", "upper"])[side(t)]),
    "columns": lambda t: by_column(t).reset_index(),
    "two spellings": lambda t: t.assign(location=np.array(["Testland", "TESTLAND"])[side(t)]),
    "totals": with_totals,
    "a row twice": lambda t: pd.concat([t, t[:1]]),
    "parts": lambda t: pd.concat([t.assign(Zone="Urban", deaths=1), t.assign(Zone="Total")]),
}


@pytest.mark.parametrize("form", TRIANGLES)
def test_the_two_triangles_of_an_age_and_year_are_added(tmp_path, form):
    table = pd.read_csv(DEATHS)
    table.loc[:1, "deaths"] = 50  # equal halves are no duplicates
    path = saved(tmp_path, "counts.csv", TRIANGLES[form](table))
    (data,) = load_mortality([path, PEOPLE])
    assert data.deaths.T.ravel().tolist() == table.deaths.to_numpy().reshape(-1, 2).sum(1).tolist()
    assert "Lexis triangle" in " ".join(data.notes)
    assert Reason.UNACCOUNTED not in read_files([path])[1].accounts[0].omitted


def test_a_population_that_is_repeated_beside_each_triangle_counts_once(tmp_path):
    both = saved(tmp_path, "counts.csv", pd.read_csv(DEATHS).merge(pd.read_csv(PEOPLE)))
    assert load_mortality([both])[0].rates == pytest.approx(
        load_mortality([DEATHS, PEOPLE])[0].rates
    )


def test_the_triangles_of_the_hmd_and_of_a_single_year():
    text = (
        "Sweden, Deaths (Lexis triangle)\n\nYear Age Cohort Female Male\n1900 0 1900 400.0 500.0\n"
        "1900 0 1899 200.0 250.0\n1900 110+ . 1.0 0.0"
    )
    assert list(values_of(text).values()) == [600, 1, 750, 0]
    rows = "".join(f"{n // 2},{2019 - (n + 1) // 2},{n + 10}\n" for n in range(8))
    reading = reading_of("Male deaths in 2019\n\nAge,Year of birth,Deaths\n" + rows)
    assert reading.settled().records["value"].tolist() == [21, 25, 29, 33]
    assert reading.accounts[0].read == 8 and "Their sums are read" in texts_of(reading)


def test_years_beside_values_by_age_are_no_years_of_birth():
    rows = "".join(f"{1990 + n},{70.1 + n / 7:.2f},{n % 9 + 10}.{60 + n}\n" for n in range(30))
    assert len(values_of("Male life expectancy\nYear,At birth,At 65\n" + rows)) == 60

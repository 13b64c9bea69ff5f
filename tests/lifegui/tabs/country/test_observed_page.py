from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from engine.analysis.life_tables import series_of
from engine.analysis.places.adding import with_areas
from engine.data.calendar import Period
from engine.data.location import Location
from engine.data.population import Population
from engine.loading import load_own_series
from lifegui.charts import Points, Rule
from lifegui.tabs.country.observed.page import ObservedPage
from tests.support.bayes import small_panel
from tests.support.driving import choose
from tests.support.own import JAPAN, own_series
from tests.support.small_areas import YEARS, counted

CASES = Path(__file__).resolve().parents[3] / "cases"


@pytest.fixture
def page_of(state, show, settle):
    def opened(own, place=None):
        state.set_populations("adding", tuple(own))
        state.set_location(place and place.key)
        page = show(ObservedPage(state))
        settle()
        return page

    return opened


def shown(page):
    return page.display.table.shown_frame()


def test_a_town_s_years_are_pooled_and_exported(page_of, settle, dialogs, tmp_path):
    page = page_of(load_own_series([CASES / "populations/small-town.csv"]).series)
    assert page.period.currentText() == "2019" and "5,000" in page.display.cautions.text()
    assert "The projection takes" in page.display.caption.text()
    page.pool.setValue(5)
    settle()
    assert page.period.currentText() == "2015-2019" and not page.display.cautions.isVisible()
    assert (shown(page).ex[0], shown(page).ex_se[0]) == pytest.approx((83.15, 0.83), abs=0.01)
    choose(page.sex, "Males")
    page.single_ages.click()
    page.all_periods.click()
    settle()
    dialogs.will_choose(tmp_path / "tables.csv")
    page.display.table.export_button.click()
    settle()
    saved = pd.read_csv(tmp_path / "tables.csv")
    assert len(saved) == 202 and set(saved.sex) == {"male"} and "Chiang" in saved.notes[0]


def test_a_census_figure_of_the_same_year_is_named(page_of, state):
    files = [CASES / "office" / name for name in ("censuses.csv", "life-table.csv")]
    page = page_of(load_own_series(files).series)
    assert "takes the stated 67.60 for 2019, and not this 67.65" in page.display.caption.text()
    assert "No counts" in page.display.caption.text()
    state.undo()
    assert page.display.content is None


def test_areas_with_counts_and_with_stated_errors_are_ranked(page_of, state, settle):
    random, flat = np.random.default_rng(1), np.zeros(len(YEARS))
    sizes = {"Nation": (5e6, 0), "Low": (1e5, 0.4), "High": (1e5, -0.4)}
    nation, *areas = (series_of(counted(n, s, flat + r, random)[0]) for n, (s, r) in sizes.items())
    years = [Period(year, year) for year in (2018, 2019)]
    values, errors = ({"female": dict.fromkeys(years, number)} for number in (83.0, 0.5))
    areas.append(Population.of(Location("Stated"), values, "typed", errors))
    areas.append(own_series({2005: 70}, Location("Early")))
    own = with_areas([nation], areas, nation.location)
    page = page_of(own, own[1].location)
    choose(page.view, "Areas ranked")
    page.pool.setValue(5)
    settle()
    figure, table = page.display.chart.figure, shown(page).set_index("location")
    assert figure.y.categories == ["High", "Stated", "Low"] and "Early" in str(figure.cautions)
    assert table.ex_se["Stated"] == pytest.approx(0.5 / 2**0.5)
    (line,) = (layer for layer in figure.layers if isinstance(layer, Rule))
    marked = figure.layers[-1]
    assert line.value == table.ex["Nation"] and isinstance(marked, Points)
    assert (marked.names, marked.low[0]) == (["Low"], table.ex_lower95["Low"])
    choose(page.view, "Life table")
    settle()
    assert shown(page).ex[0] == table.ex["Low"]
    state.set_location(own[2].location.key)
    settle()
    assert shown(page).ex[0] == table.ex["High"]


def test_a_nation_of_the_world_data_gives_the_line(page_of, state):
    state.set_panel(panel := small_panel())
    area = replace(own_series({(2010, 2015): 80}), source="yearbook")
    page = page_of(with_areas((), [area], JAPAN), JAPAN)
    japan = panel.series(JAPAN.key)["female"].by_period[Period(2010, 2015)]
    assert shown(page).difference[0] == pytest.approx(80 - japan)
    assert "No error is known" in str(page.display.chart.figure.cautions)

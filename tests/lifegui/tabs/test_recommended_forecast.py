from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from python_calamine import CalamineWorkbook

from engine.analysis.places.adding import with_areas
from engine.bayes.fitting import run_to_end
from engine.data.location import Location
from engine.storage.run_file import Study, load_study, save_study
from lifegui.tabs.age_specific.tab import AgeSpecificTab
from lifegui.tabs.age_specific.views import VIEWS
from lifegui.tabs.age_specific.workbook_dialog import WorkbookDialog
from lifegui.tabs.data.importing import ImportDialog
from lifegui.work.state import AppState
from tests.support.bayes import quick_settings, small_panel, small_run
from tests.support.driving import choose, open_page
from tests.support.own import own_series
from tests.support.rates import ABRIDGED, both_sexes
from tests.support.stored import released_rates


@pytest.fixture
def tab(state, show, settle):
    """After one click on Japan, which was picked in another tab."""
    state.set_run(small_run())
    state.set_location("392")
    tab = show(AgeSpecificTab(state))
    assert "Japan" in tab.pages.empty.title.text() and "backtests" in tab.pages.empty.text.text()
    tab.pages.empty_button.click()
    settle()
    return tab


def shown(tab):
    return tab.pages.browser.display.table.shown_frame()


def test_one_click_gives_a_country_of_the_run_its_life_tables(tab, state):
    forecast = state.projection.find("392", "female")
    step = forecast.future.labels.index(shown(tab).period[0])
    assert shown(tab).ex[0] == pytest.approx(forecast.median[step], abs=0.01)
    assert not tab.form.models["lee-carter"].isVisible() and not tab.pages.outdated.isVisible()
    assert "Data: Simulated data." in tab.pages.browser.display.content.drawing.source


def test_a_borrowed_pattern_is_said_and_comes_back_with_the_run(tab, state, show, settle, tmp_path):
    choose(tab.form.population.rates, "Borrow: Western Europe")
    assert "Press Recommended forecast" in tab.pages.outdated.text()
    tab.recommend_button.click()
    settle()
    assert "borrowed from Western Europe" in tab.pages.browser.display.caption.text()
    save_study(tmp_path / "run.h5", state.study)
    later = AppState()
    later.set_study(load_study(tmp_path / "run.h5"))
    again = show(AgeSpecificTab(later))
    settle()
    assert shown(again).equals(shown(tab)) and not again.pages.outdated.isVisible()
    again.recommend_button.click()
    settle()
    assert later.rates[1].central_rates() == pytest.approx(state.rates[1].central_rates())
    assert later.rates[1].cautions == state.rates[1].cautions


def test_cohorts_and_their_life_tables(tab, settle):
    browser = tab.pages.browser
    browser.of_cohort.click()
    choose(browser.age, "65-69")
    choose(browser.period, "1970")
    settle()
    table = shown(tab)
    assert set(table.cohort) == {1970} and table.age[0] == "65-69"
    open_page(tab.pages.views, "Cohorts")
    settle()
    assert shown(tab).set_index("cohort")["median"][1970] == pytest.approx(table.ex_median[0])
    tab.form.numbers["end_year"].setValue(2025)
    tab.recommend_button.click()
    choose(browser.age, "0")
    settle()
    assert shown(tab).cohort.tolist() == [*range(1950, 1956)]


def test_the_workbook_holds_the_typed_years(tab, dialogs, qtbot, settle, tmp_path):
    tab.workbook_button.click()
    dialog = tab.findChild(WorkbookDialog)
    dialog.years.selectAll()
    qtbot.keyClicks(dialog.years, "2150")
    dialog.save_button.click()
    assert "2150 is not forecast" in dialogs.take_message()
    dialog.years.setText("2030, 2050")
    dialogs.will_choose(tmp_path / "tables.xlsx")
    dialog.save_button.click()
    settle()
    rows = CalamineWorkbook.from_path(tmp_path / "tables.xlsx").get_sheet_by_name("Males")
    assert {row[0] for row in rows.to_python()[1:]} == {"2030-2035", "2050-2055"}


def test_one_click_runs_the_model_and_adds_the_population(window, state, qtbot, settle):
    state.set_panel(small_panel())
    state.set_settings(quick_settings(end_year=2050, chains=2))
    place = Location("Atlantis")
    state.set_mortality(tuple(replace(d, location=place) for d in both_sexes(ages=ABRIDGED)))
    tab = window.show_tab("age_specific")
    assert "first runs that model" in tab.pages.empty.text.text()
    tab.pages.empty_button.click()
    qtbot.waitUntil(lambda: bool(state.rates), timeout=120_000)
    settle()
    assert tab.isVisible() and [series.location for series in state.own_series] == [place]
    female = state.rates[0]
    assert female.future.labels[::30] == ["2020", "2050"]
    assert female.central() == pytest.approx(
        state.projection.find(place.key, "female").median, abs=0.01
    )
    assert not tab.pages.outdated.isVisible()


def test_a_backtest_is_unsaved_work_and_can_be_undone(window, state, settle):
    tab = window.show_tab("age_specific")
    tab.form.tick_only({"lee-miller"})
    open_page(tab.pages.views, "Backtest")
    page = tab.pages.backtest
    page.years.setValue(2)
    assert not window.document.modified
    page.run_button.click()
    settle()
    assert window.document.modified and page.display.content.table is state.study.backtest.table
    state.undo()
    assert page.display.content is None


def test_a_shock_is_left_out_with_one_click(state, show, settle):
    data = both_sexes(ages=ABRIDGED, size=1e7)[0]
    deaths = data.deaths * np.where(data.timeline.ends == 2019, 1.3, 1)
    state.set_mortality((replace(data, deaths=deaths, rates=deaths / data.exposures),))
    tab = show(AgeSpecificTab(state))
    tab.form.tick_only({"lee-miller"})
    tab.fit_button.click()
    settle()
    lasting = state.rates[0].central()[0]
    assert tab.pages.shock_button.isVisible()
    tab.pages.shock_button.click()
    settle()
    assert state.rates[0].central()[0] > lasting + 2 and not tab.pages.shock.isVisible()


def test_a_projection_that_ends_in_a_dip_is_cured_with_one_click(state, show, settle):
    panel = small_panel(("female",))
    panel.values["female"][panel.row("392"), -1] -= 9
    state.set_study(Study(run_to_end(panel, quick_settings(chains=2), workers=1)))
    state.set_location("392")
    tab = show(AgeSpecificTab(state))
    tab.recommend_button.click()
    settle()
    classic = state.rates[0].central()[0]
    assert tab.pages.method_button.isVisible()
    tab.pages.method_button.click()
    settle()
    assert "adaptive method" in state.rates[0].description and not tab.pages.method.isVisible()
    assert state.rates[0].central()[0] > classic + 2


def test_results_of_the_first_format_show_in_every_view(state, show, settle):
    state.set_study(Study(rates=released_rates(1)))
    tab = show(AgeSpecificTab(state))
    browser = tab.pages.browser
    settle()
    choose(browser.model, "Recommended forecast")
    choose(browser.age, "60-79")
    for view in VIEWS:
        open_page(tab.pages.views, view.title)
        settle()
        assert len(browser.display.content.table), view.title


def open_rates(tab, name, dialogs, settle, monkeypatch):
    def use_the_data(dialog):
        settle()
        dialog.use_button.click()
        return dialog.result()

    monkeypatch.setattr(ImportDialog, "exec", use_the_data)
    dialogs.will_choose(Path(__file__).parents[2] / "cases" / name)
    tab.form.population.open_button.click()
    settle()


def test_one_life_table_stays_with_its_place(tab, state, show, dialogs, settle, monkeypatch):
    open_rates(tab, "office/life-table.csv", dialogs, settle, monkeypatch)
    (own,) = state.own_series
    assert len(own.rates) == 2 and not state.mortality
    state.change("areas", own_series=with_areas([own], [own_series()], own.location))
    settle()
    chooser, seen = tab.form.population, {}
    for name in ("Testland", "Japan", "Atlantis"):
        choose(chooser.place, name)
        tab.recommend_button.click()
        settle()
        seen[chooser.rates.currentText()] = tab.pages.browser.display.caption.text()
    assert "its own age pattern" in seen["Its own"]
    assert "the UN's age pattern of Japan" in seen["The UN's, built in"]
    assert "the age pattern of Testland" in seen["Those of Testland"]
    later = AppState()
    later.set_study(state.study)
    again = show(AgeSpecificTab(later))
    settle()
    assert again.form.population.rates.currentText() == "Those of Testland"
    assert shown(again).equals(shown(tab)) and not again.pages.outdated.isVisible()


def test_the_chosen_years_cut_the_series_that_is_projected(
    tab, state, dialogs, settle, monkeypatch
):
    open_rates(tab, "populations/small-town.csv", dialogs, settle, monkeypatch)
    for last, press in ((2015, tab.recommend_button), (2017, tab.fit_button)):
        tab.form.numbers["last_year"].setValue(last)
        press.click()
        settle()
        assert state.rates[0].future[0].start == last + 1 and not tab.pages.outdated.isVisible()
    assert len(state.own_series[0].rates[0].timeline) == 10
    while state.own_series:
        state.undo()
    settle()
    assert tab.form.population.place.currentText() == "Japan"


def test_of_a_file_of_many_places_only_the_user_s_join_the_run(
    tab, state, dialogs, settle, monkeypatch, tmp_path
):
    table = pd.read_csv(Path(__file__).parents[2] / "cases/office/life-table.csv")
    many = pd.concat(table.assign(Country=name) for name in ("Atlantis", "Chile", "Japan"))
    many.to_csv(tmp_path / "many.csv", index=False)
    state.set_populations("adding", (own_series(),))
    open_rates(tab, tmp_path / "many.csv", dialogs, settle, monkeypatch)
    choose(tab.form.population.place, "Chile")
    tab.recommend_button.click()
    settle()
    (own,) = state.own_series
    assert own.rates and own.series and len(state.mortality) == 4
    assert state.rates[0].data.location.name == "Chile" and not state.rates[0].data.is_stand_in

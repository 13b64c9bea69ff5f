import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QApplication

from engine.analysis.adjustments import shift
from engine.analysis.analyses import Analyses
from engine.analysis.chart_texts import ChartTexts, Heading
from engine.analysis.places.regions import Region
from engine.data.calendar import Period, Timeline
from engine.storage.run_file import Study
from lifegui.tabs.country.tab import CountryTab
from lifegui.tabs.data.importing import ImportDialog
from lifegui.tabs.projections.tab import ProjectionsTab
from lifegui.work.reprojection import Reprojector
from lifegui.work.run_control import RunControl
from tests.support.bayes import quick_settings, small_panel, small_run
from tests.support.charts import choose, labels, screen_column, trigger
from tests.support.driving import choose as activate
from tests.support.driving import in_next_dialog
from tests.support.own import CASES, CENSUSES, JAPAN, own_series

RATES = "\n".join(map(str, [0.04, 0.003, *(0.0006 * 1.4 ** np.arange(15)), 0.15]))
PROVINCES = "North\t2019\t70\t66\t3,000,000\nSouth\t2019\t66\t62\t1,000,000"


class User:
    def __init__(self, tab, qtbot, settle):
        self.tab, self.qtbot, self.settle = tab, qtbot, settle

    def click(self, button):
        assert button.isEnabled() and button.isVisible()
        button.click()
        self.settle()

    def name(self, button, name, is_country=True):
        def answer(dialog):
            dialog.name.setText(name)
            dialog.is_country.setChecked(is_country)
            dialog.accept()

        in_next_dialog(answer)
        button.click()
        self.settle()

    def new(self, name, cells="", is_country=True):
        self.name(self.tab.new_button, name, is_country)
        if cells:
            self.paste(self.tab.series, cells)

    def paste(self, page, cells, at=(0, 0)):
        self.tab.pages.setCurrentWidget(page)
        page.grid.go_to(*at)
        QGuiApplication.clipboard().setText(cells)
        self.click(page.paste_button)

    def type(self, page, keys, at=(0, 0)):
        self.tab.pages.setCurrentWidget(page)
        self.tab.activateWindow()
        page.grid.go_to(*at)
        page.grid.setFocus()
        self.qtbot.waitUntil(page.grid.hasFocus)
        for key in keys:
            special = {"\t": Qt.Key.Key_Tab, "\r": Qt.Key.Key_Return}
            self.qtbot.keyClick(QApplication.focusWidget(), special.get(key, key))
            self.qtbot.wait(1)
        self.settle()

    def enter(self, line, text):
        line.selectAll()
        self.qtbot.keyClicks(line, text)
        self.qtbot.keyClick(line, Qt.Key.Key_Return)
        self.settle()

    def use(self):
        self.click(next(d for d in self.tab.findChildren(ImportDialog) if d.isVisible()).use_button)


@pytest.fixture
def tab(state, show):
    """With data, and no run."""
    Reprojector.of(state)
    state.set_study(Study(panel=small_run().panel, settings=small_run().settings))
    return show(CountryTab(state))


@pytest.fixture
def user(tab, qtbot, settle):
    return User(tab, qtbot, settle)


@pytest.fixture
def with_run(tab, state):
    state.set_study(Study(small_run()))


def observed(state, key, sex="female"):
    forecast = state.projection.find(key, sex)
    seen = np.isfinite(forecast.history)
    return dict(zip(forecast.past.starts[seen], forecast.history[seen], strict=True))


def figures(own, sex="female"):
    series = own.by_sex[sex]
    return np.transpose([series.start, series.value, series.se.round(3)]).tolist()


def test_a_series_is_typed_row_by_row_under_any_name(tab, state, user, with_run):
    assert tab.empty.isVisible()
    user.new("=<b>World</b>")
    user.type(tab.series, "2001\t60,5\t0.5\r2012\t64\r")
    assert observed(state, "name:=<b>World</b>") == {2001: 60.5, 2012: 64}
    assert figures(state.run.own[0]) == [[2001, 60.5, 0.5], [2012, 64, 0]]
    assert state.run.fits is small_run().fits and not state.outdated_notice
    user.type(tab.series, "55\r58\r", at=(0, 3))  # down a column
    assert observed(state, "name:=<b>World</b>", "male") == {2001: 55, 2012: 58}


def test_what_a_margin_means_is_asked_once(tab, state, user, dialogs):
    dialogs.will_click("Cancel")
    user.new("A", "2010\t63.4 ± 1.96\t60 ± 0.98")
    assert not state.own_series and "±" in tab.series.problem.text()
    activate(tab.series.errors.meaning, "A 95% interval")
    user.type(tab.series, "2019\t67.6 +/- 1.47\r", at=(1, 0))
    assert figures(state.own_series[0]) == [[2010, 63.4, 1], [2019, 67.6, 0.75]]
    assert figures(state.own_series[0], "male") == [[2010, 60, 0.5]]
    user.paste(tab.series, "63 (61.04-64.96)", at=(1, 3))
    assert figures(state.own_series[0], "male")[1] == [2019, 63, 1]
    dialogs.will_click("One standard error")
    user.new("B", "2010\t63.4 ± 1.5")
    assert figures(state.own_series[1]) == [[2010, 63.4, 1.5]] and len(dialogs.questions) == 2


def test_one_error_is_typed_for_all(tab, state, user, dialogs):
    user.new("A", "2010\t63\t0.4\t60\t\n2019\t67\t\t63\t")
    user.enter(tab.series.errors.for_all, "-1")
    assert "“-1” cannot be an error" in dialogs.take_message()
    dialogs.will_click("Keep them")
    user.enter(tab.series.errors.for_all, "0,8")
    assert [list(each.se) for each in state.own_series[0].series] == [[0.4, 0.8], [0.8, 0.8]]


@pytest.mark.parametrize(
    ("cells", "words"),
    [
        ("2001\t60\n\t61", "Row 2, column “Year”: The year is missing"),
        ("2001\t60\n2001\t61", "Row 2, column “Year”: Row 1 has a figure for 2001"),
        ("2001\t605", "Row 1, column “Females”: 605 cannot be a life expectancy"),
        ("2001\t60\t-1", "Row 1, column “Females, error”: -1 cannot be a standard error"),
        ("2001\t60 ± -1", "Row 1, column “Females”: In “60 ± -1”, the error -1 is negative"),
        ("2001\t60 (61-63)", "the bounds 61 and 63 exclude their value"),
        ("2001\t60\t6o.5", "Row 1, column “Males”: “6o.5” is no number"),
    ],
)
def test_a_wrong_cell_is_named_and_all_that_was_typed_stays(tab, state, user, cells, words):
    user.new("A", cells)
    typed = tab.series.draft
    user.new("B", "2001\t50")
    assert not tab.series.problem.isVisible()
    state.set_location("name:A")
    user.settle()
    assert words in tab.series.problem.text() and tab.series.draft == typed
    assert [each.location.name for each in state.own_series] == ["B"]
    user.click(tab.series.discard_button)
    assert not any(map(any, tab.series.draft.rows))


def test_a_series_survives_a_new_run_on_other_periods(tab, state, user, with_run, settle):
    user.new("Atlantis", "1990\t60\t56\n2003\t64\t59\n")
    state.set_panel(small_panel(timeline=Timeline(1950, 10, 8)))
    state.set_settings(quick_settings(variance="constant"))
    RunControl(state, state).start()
    settle()
    assert state.run.panel is state.panel
    assert observed(state, "name:Atlantis", "male") == {1990: 56, 2003: 59}


def test_editing_removing_and_undoing_reach_the_projection(tab, state, user, with_run, show):
    user.new("japan", "2001\t80\n2021\t84")
    assert "takes the place of" in tab.series.notice.text()
    assert "Females, world data" in labels(tab.series.chart.figure)
    fan = show(ProjectionsTab(state)).fan
    trigger(fan.lines.menu(), "The world data's version")
    assert "World data" in labels(fan.chart.figure) and "World data:" in fan.chart.figure.source
    user.type(tab.series, "85\r", at=(1, 1))
    user.click(tab.series.keeps_earlier)
    assert list(observed(state, "392"))[-3:] == [1997, 2001, 2021]
    user.click(tab.remove_button)
    np.testing.assert_array_equal(
        *(run.projection.find("392", "male").trajectories for run in (state.run, small_run()))
    )
    for last in (85, 85, 84):
        state.undo()
        user.settle()
        assert observed(state, "392")[2021] == last and tab.series.draft.rows[1][1] == str(last)


def test_a_country_s_name_can_be_given_to_a_separate_location(tab, state, user):
    user.new("Japan", "2001\t80", is_country=False)
    assert not tab.series.keeps_earlier.isVisible()
    assert [series.location.key for series in state.own_series] == ["name:Japan"]


def test_a_life_table_is_pasted_before_its_year_is_known(tab, state, user):
    user.new("A")
    user.paste(tab.ages, RATES, at=(0, 1))
    assert "The year is missing" in tab.ages.problem.text() and not state.own_series
    user.enter(tab.ages.year, "2019")
    (own,) = state.own_series
    assert own.periods == [Period(2019, 2019)] and own.rates[0].rates[0, 0] == 0.04
    user.type(tab.series, "60\r", at=(0, 1))
    tab.pages.setCurrentWidget(tab.ages)
    assert "you state 60" in tab.ages.notice.text() and tab.ages.notice.level == "warning"
    user.click(tab.ages.remove_button)
    assert not state.own_series[0].rates and state.own_series[0].series


def test_provinces_are_compared_with_the_nation_and_scaled(tab, state, user, dialogs):
    user.new("A")
    user.paste(tab.areas, PROVINCES)
    assert "no nation for these areas to follow" in tab.areas.problem.text()
    user.paste(tab.series, "2019\t68\t65.2")
    tab.pages.setCurrentWidget(tab.areas)
    user.settle()
    assert "For females, in 2019 the areas average 1.0 years more than A" in tab.areas.notice.text()
    assert "For males, in 2019 the areas average 0.2 years less" in tab.areas.notice.text()
    user.type(tab.areas, "West\t2019\t69\r", at=(2, 0))
    user.click(tab.areas.scale)
    assert "without the population of West" in dialogs.take_message()
    user.type(tab.areas, "5000\r", at=(2, 8))
    user.click(tab.areas.scale)
    activate(tab.areas.follows, "Constant ratio")
    assert [(each.scaled, each.follows) for each in state.own_series[1:]] == [(True, "ratio")] * 3


def test_renaming_and_editing_lose_nothing(tab, state, user, with_run, dialogs):
    user.new("A", "2010\t65\t0.5\n2019\t68\t0.5")
    user.paste(tab.ages, RATES, at=(0, 1))
    user.enter(tab.ages.year, "2019")
    user.paste(tab.sizes, "2019\t2000000")
    user.paste(tab.areas, PROVINCES)
    nation, north, south = before = state.own_series
    forecast = state.projection.find(north.location.key, "female")
    moved = shift(forecast, 2, forecast.future[0], forecast.future[-1])
    state.set_analyses(Analyses((moved,), (Region("R", (north.location, south.location), None),)))
    state.set_settings(state.settings.with_local_crisis("name:A", [2010]))
    state.change("a title", chart_texts=ChartTexts({("fan", "name:A", "male"): Heading("Men")}))
    user.type(tab.areas, "Upper\r")
    user.type(tab.series, "64\r", at=(0, 1))
    user.name(tab.rename_button, "Chile")
    chile, upper, _ = state.run.own
    assert (chile.code, chile.size[0].value, list(chile.series[0].se)) == (9001, 2e6, [0.5, 0.5])
    assert chile.rates[0].rates is nation.rates[0].rates
    assert (upper.location.key, upper.within.name) == ("area:152:Upper", "Chile")
    assert state.analyses.adjustments[0].location == upper.location
    assert state.analyses.regions[0].members[0] == upper.location
    assert state.projection.find("name:R", "female") and state.location == "152"
    assert state.settings.local_crisis_years("152") == (2010,)
    assert state.study.chart_texts.heading(("fan", "152", "male")).title == "Men"
    dialogs.will_click("Keep the areas, under the world data")
    user.click(tab.remove_button)
    assert len(state.own_series) == 2 and state.projection.find("area:152:Upper", "male")
    for _ in range(4):
        state.undo()
    assert state.own_series == before and state.analyses.adjustments == (moved,)


def test_a_projection_that_arrives_leaves_the_cell_that_is_being_typed(tab, state, user, with_run):
    user.new("A", "2019\t68\t65")
    user.paste(tab.areas, PROVINCES)
    user.type(tab.areas, "71", at=(0, 2))
    state.projection_changed.emit()
    for key in (".", "5", Qt.Key.Key_Return):
        user.qtbot.keyClick(QApplication.focusWidget(), key)
    user.settle()
    assert state.own_series[1].series[0].value == [71.5]


def test_the_source_is_credited_and_the_figures_are_exported(tab, state, user, dialogs, tmp_path):
    user.new("A", "2019\t68\t0.5")
    user.paste(tab.ages, RATES, at=(0, 1))
    user.enter(tab.ages.year, "2019")
    user.enter(tab.source, "Census Office")
    assert tab.ages.chart.figure.source == "Data: Census Office."
    tab.pages.setCurrentWidget(tab.series)
    dialogs.will_choose(tmp_path / "a.csv")
    user.click(tab.series.export_button)
    text = (tmp_path / "a.csv").read_text()
    assert "2019,68,0.5" in text and "Source: Census Office" in text


def test_the_nation_of_unknown_places_is_asked_for(tab, state, user, dialogs, qtbot):
    def answer(dialog):
        qtbot.keyClicks(dialog.list.search, "india\r")
        dialog.accept()

    user.new("A")
    user.paste(tab.series, "Place\tYear\tMale life expectancy\nUp\t2010\t63\nDown\t2010\t61")
    dialogs.will_click("Yes…")
    in_next_dialog(answer)
    user.use()
    assert {each.location.key for each in state.own_series} == {"area:356:Up", "area:356:Down"}


def test_a_name_that_is_taken_is_refused(tab, state, user, dialogs):
    user.new("A", "2010\t65")
    user.new("B", "2010\t66")
    user.name(tab.rename_button, "A")
    assert "“A” is taken" in dialogs.take_message() and len(state.own_series) == 2
    user.paste(tab.areas, PROVINCES)
    user.type(tab.areas, "South\r")
    assert "Another area is called “South”" in tab.areas.problem.text()


def test_a_file_opened_before_any_data_gets_a_world_and_keeps_every_census(
    window, state, dialogs, settle
):
    data = window.show_tab("data")
    dialogs.will_choose(CASES / "uneven-censuses.csv")
    data.toolbar.open_button.click()
    settle()
    reader = data.findChild(ImportDialog)
    assert "5 dates, 1978 to 2022" in reader.attempt.summary
    assert not [f for f in reader.attempt.findings if "Left out" in f.text or "gap" in f.text]
    reader.use_button.click()
    assert window.tab.name == "country"
    assert len(state.panel.locations) == 187 and state.panel.timeline.step == 10
    years = [row[0] for row in window.build_tab("country").series.draft.rows if row[0]]
    assert years == list(map(str, CENSUSES))
    state.undo()
    assert (state.panel, state.own_series) == (None, ())


def test_a_table_with_headings_is_read_and_earlier_years_are_kept_if_wanted(
    tab, state, user, dialogs
):
    user.new("A", "1990\t\t55\t")
    user.paste(tab.series, "Year\tMale life expectancy\n2001\t60\n2012\t63")
    dialogs.will_click("Keep them")
    user.use()
    assert figures(state.own_series[0], "male") == [[1990, 55, 0], [2001, 60, 0], [2012, 63, 0]]
    rows = "Place\tYear\tMale life expectancy\nNorth\t2010-2012\t63\nChile\t2020\t77"
    user.paste(tab.series, rows)
    user.use()
    by_name = {series.location.name: series for series in state.own_series}
    assert by_name["North"].periods == [Period(2010, 2012)]
    assert by_name["Chile"].location.code == 152


def test_a_life_table_from_a_file_joins_one_that_was_typed(tab, state, user, dialogs):
    user.new("Testland")
    user.paste(tab.ages, RATES, at=(0, 1))
    user.enter(tab.ages.year, "2005")
    dialogs.will_choose(CASES.parent / "office" / "life-table.csv")
    user.click(tab.ages.open_button)
    dialogs.will_click("Keep them")
    user.use()
    (own,) = state.own_series
    assert list(own.rates[0].rates[0, [0, -1]]) == [0.04, 0.04466]
    assert [len(each) for each in own.computed] == [2, 1]


def test_areas_go_to_the_countries_that_their_file_names(tab, state, user, dialogs, tmp_path):
    rows = "356,1,Kerala,female,76,77\n356,2,Goa,female,74,75\n124,1,Yukon,female,78,79\n"
    (tmp_path / "a.csv").write_text("country_code,reg_code,name,sex,2010-2015,2015-2020\n" + rows)
    dialogs.will_choose(tmp_path / "a.csv")
    tab.open_button.click()
    user.settle()
    user.use()
    nations = {each.location.name: each.within.name for each in state.own_series}
    assert nations == {"Kerala": "India", "Goa": "India", "Yukon": "Canada"}
    state.set_location("124")
    tab.pages.setCurrentWidget(tab.areas)
    assert "Canada is not in the world data" in tab.areas.notice.text()


@pytest.mark.parametrize(
    "series",
    [
        own_series(location=JAPAN),
        own_series({2022: 70}, sexes=["both"]),
        own_series(sexes=["male"]),
    ],
)
def test_every_view_of_the_projections_draws_it_or_says_why_not(
    state, with_run, show, settle, series
):
    state.change("adding", own_series=(series,))
    state.set_location(series.location.key)
    settle()
    projections = show(ProjectionsTab(state))
    assert screen_column(projections.fan.table, "period")[:2] == ["2023", "2024"]
    for index in range(projections.views.count()):
        projections.views.setCurrentIndex(index)
        view = projections.views.currentWidget()
        kind = getattr(view, "kind", None)
        for text in [kind.itemText(i) for i in range(kind.count())] if kind else []:
            choose(kind, text)
            settle()
            assert view.chart.figure is not None or series.location != JAPAN
        settle()


def test_the_projection_opens_on_the_sex_that_was_added(tab, state, user, with_run, show):
    user.new("Japan", "2021\t\t\t84")
    assert "females and males of Japan stay" in tab.series.notice.text()
    assert show(ProjectionsTab(state)).fan.chart.figure.title == "Japan, both sexes"

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QApplication

from engine.data.calendar import Period, Timeline
from engine.storage.run_file import Study
from lifegui.tabs.data.importing import ImportDialog
from lifegui.tabs.data.own.dialog import OwnSeriesDialog
from lifegui.tabs.data.tab import DataTab
from lifegui.tabs.projections.tab import ProjectionsTab
from lifegui.work.reprojection import Reprojector
from lifegui.work.run_control import RunControl
from tests.support.bayes import quick_settings, small_panel, small_run
from tests.support.charts import choose, labels, screen_column
from tests.support.own import CASES, CENSUSES, JAPAN, own_series


@pytest.fixture
def control(state):
    Reprojector.of(state)
    return RunControl(state, state)


@pytest.fixture
def tab(state, control, show):
    state.set_study(Study(small_run()))
    return show(DataTab(state))


@pytest.fixture
def click(qtbot, settle):
    def press(button):
        assert button.isEnabled() and button.isVisible()
        qtbot.mouseClick(button, Qt.MouseButton.LeftButton)
        settle()

    return press


@pytest.fixture
def fill(tab, click, qtbot):
    """Opens the dialog, types a name and pastes cells."""

    def fill_in(name, cells):
        click(tab.toolbar.own_button)
        dialog = opened(tab, OwnSeriesDialog)
        qtbot.keyClicks(dialog.form.name, name)
        dialog.form.name.completer().popup().hide()
        QGuiApplication.clipboard().setText(cells)
        click(dialog.paste_button)
        return dialog

    return fill_in


def opened(tab, kind):
    return next((child for child in tab.findChildren(kind) if child.isVisible()), None)


def observed(state, key, sex="female"):
    forecast = state.projection.find(key, sex)
    seen = np.isfinite(forecast.history)
    return dict(zip(forecast.past.starts[seen], forecast.history[seen], strict=True))


def test_a_series_is_typed_with_the_keyboard_under_any_name(tab, state, click, qtbot):
    click(tab.toolbar.own_button)
    dialog = opened(tab, OwnSeriesDialog)
    qtbot.keyClicks(dialog.form.name, "=<b>World</b>")
    dialog.activateWindow()
    dialog.form.table.setFocus()
    qtbot.waitUntil(dialog.form.table.hasFocus)
    for key in "2001\t60,5\r<2012\t64":
        special = {"\t": Qt.Key.Key_Tab, "\r": Qt.Key.Key_Return, "<": Qt.Key.Key_Left}
        qtbot.keyClick(QApplication.focusWidget(), special.get(key, key))
        qtbot.wait(1)
    click(dialog.ok_button)  # with the last cell still open
    assert observed(state, "name:=<b>World</b>") == {2001: 60.5, 2012: 64}
    assert state.run.fits is small_run().fits and not state.outdated_notice


def test_a_file_opened_before_any_data_or_run_gets_a_world_and_keeps_every_census(
    tab, state, click, dialogs
):
    state.set_study(Study())
    dialogs.will_choose(CASES / "uneven-censuses.csv")
    click(tab.toolbar.open_button)
    reader = opened(tab, ImportDialog)
    assert "5 dates, 1978 to 2022" in reader.attempt.summary
    assert not [f for f in reader.attempt.findings if "Left out" in f.text or "gap" in f.text]
    click(reader.use_button)
    click(opened(tab, OwnSeriesDialog).ok_button)
    assert len(state.panel.locations) == 187 and state.panel.timeline.step == 10
    assert screen_column(tab.own_page.table, "Year") == list(map(str, CENSUSES))
    state.undo()
    assert (state.panel, state.own_series) == (None, ())


def test_a_series_survives_a_new_run_on_other_periods_without_a_question(
    tab, state, control, fill, click, settle
):
    click(fill("Atlantis", "1990\t60\t56\n2003\t64\t59\n").ok_button)
    state.set_panel(small_panel(timeline=Timeline(1950, 10, 8)))
    state.set_settings(quick_settings(variance="constant"))
    control.start()
    settle()
    assert state.run.panel is state.panel
    assert observed(state, "name:Atlantis", "male") == {1990: 56, 2003: 59}


def test_editing_removing_and_undoing_reach_the_projection(tab, state, fill, click, settle):
    dialog = fill("japan", "2001\t80\n2021\t84")
    assert "takes the place of" in dialog.notice.text()
    click(dialog.ok_button)
    assert observed(state, "392") == {2001: 80, 2021: 84}
    assert "Females, world data" in labels(tab.own_page.chart.figure)
    click(tab.own_list.edit_button)
    dialog = opened(tab, OwnSeriesDialog)
    dialog.form.table.item(1, 1).setText("85")
    dialog.form.keeps_earlier.click()
    click(dialog.ok_button)
    assert list(observed(state, "392"))[-3:] == [1997, 2001, 2021]
    click(tab.own_list.remove_button)
    assert not tab.own_list.isVisible()
    np.testing.assert_array_equal(
        *(run.projection.find("392", "male").trajectories for run in (state.run, small_run()))
    )
    for last in (85, 84):
        state.undo()
        settle()
        assert observed(state, "392")[2021] == last


def test_a_country_s_name_can_be_given_to_a_separate_location(tab, state, fill, click):
    dialog = fill("Japan", "2001\t80")
    dialog.form.is_country.click()
    assert not dialog.form.keeps_earlier.isEnabled()
    click(dialog.ok_button)
    assert state.projection.find("392", "female") is small_run().projection.find("392", "female")
    click(tab.own_list.edit_button)
    click(opened(tab, OwnSeriesDialog).ok_button)
    assert [series.location.key for series in state.own_series] == ["name:Japan"]


@pytest.mark.parametrize(
    ("name", "cells", "words"),
    [
        ("", "2001\t60", "has no name"),
        ("A", "2001\t\t", "has no value"),
        ("A", "2001\t60\n\t61", "Row 2 has no year"),
        ("A", "2001\t60\n2001\t61", "Row 2: 2001 is given twice"),
        ("A", "2001\t605", "605 cannot be a life expectancy"),
        ("A", "60\t2001", "Row 1: “60” is no year"),
    ],
)
def test_what_cannot_be_added_is_named_and_stays_in_the_dialog(
    tab, state, fill, click, name, cells, words
):
    dialog = fill(name, cells)
    click(dialog.ok_button)
    assert words in dialog.notice.text() and dialog.isVisible() and not state.own_series


def test_a_table_that_names_no_place_is_not_added_without_a_name(tab, state, fill, click):
    dialog = fill("", "Year\tMale life expectancy\n2001\t60\n2012\t63")
    click(opened(tab, ImportDialog).use_button)
    click(dialog.ok_button)
    assert "has no name" in dialog.notice.text() and not state.own_series


def test_a_pasted_table_with_headings_adds_all_its_locations(tab, state, fill, click):
    rows = (
        "Place\tYear\tMale life expectancy\nNorth\t2001\t60\nNorth\t2010-2012\t63\nChile\t2020\t77"
    )
    dialog = fill("", rows)
    click(opened(tab, ImportDialog).use_button)
    assert dialog.which.count() == 2
    click(dialog.ok_button)
    by_name = {series.location.name: series for series in state.own_series}
    assert by_name["North"].periods == [Period(2001, 2001), Period(2010, 2012)]
    assert by_name["Chile"].location.code == 152


def test_the_world_s_series_of_a_replaced_country_can_still_be_seen(tab, state, fill, click):
    click(fill("Japan", "2001\t80").ok_button)
    tree = tab.locations.tree
    tree.setCurrentItem(tree.findItems("Japan", Qt.MatchFlag.MatchExactly)[0])
    assert tab.views.isVisible() and not tab.own_list.remove_button.isEnabled()
    tab.own_list.list.setCurrentRow(0)
    assert tab.own_page.isVisible() and not tab.locations.selected()


@pytest.mark.parametrize(
    "series",
    [
        own_series(location=JAPAN),
        own_series({2022: 70}, sexes=["both"]),
        own_series(sexes=["male"]),
    ],
)
def test_every_view_of_the_projections_draws_it_or_says_why_not(tab, state, show, settle, series):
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


def test_the_projection_opens_on_the_sex_that_was_added(tab, state, fill, click, show):
    dialog = fill("Japan", "2021\t\t\t84")
    assert "females and males of Japan stay" in dialog.notice.text()
    click(dialog.ok_button)
    assert show(ProjectionsTab(state)).fan.chart.figure.title == "Japan, both sexes"

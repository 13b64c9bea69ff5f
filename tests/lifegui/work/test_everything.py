"""One of each thing that a user can make is saved, counts as unsaved work, and is undone."""

import traceback
from dataclasses import fields, replace

import numpy as np
import pytest
from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtWidgets import QAbstractItemView, QCheckBox, QDoubleSpinBox

from engine.storage.study import Study
from lifegui.charts import Chart
from lifegui.shell.tab_pages import TABS
from lifegui.tabs.country.entry_grid import EntryGrid
from lifegui.work.history import MOST_STEPS
from tests.support.everything import CHANGES, KEY, tiny_run
from tests.support.shell import assert_same

CONTROL = Qt.KeyboardModifier.ControlModifier


@pytest.fixture
def working(window, state, qtbot):
    window.document.replace(Study(tiny_run()))
    state.set_location(KEY)
    with qtbot.waitActive(window):
        window.activateWindow()
    return window


def go_to(window, tab, pages):
    window.show_tab(tab)
    window.tabs.currentWidget().turn_to(pages)
    assert window.state.viewpoint.pages[: len(pages)] == pages


def on_screen(window):
    """The charts, lists, tables and numbers that can be seen."""

    def visible(kind):
        return [widget for widget in window.tabs.findChildren(kind) if widget.isVisible()]

    seen = [box.value() for box in visible(QDoubleSpinBox) if window.tab.name == "settings"]
    for figure in filter(None, (chart.figure for chart in visible(Chart))):
        layers = getattr(figure, "layers", ())
        seen += [figure.title, *(np.nansum(getattr(layer, "y", 0)) for layer in layers)]
    for model in (view.model() for view in visible(QAbstractItemView)):
        seen += [model.index(row, 0).data() for row in range(model.rowCount())]
    seen += [grid.cells.rows[0].copy() for grid in visible(EntryGrid)]
    if window.tab.name == "country":
        seen += [box.isChecked() for box in visible(QCheckBox)]
    return seen


def test_one_of_everything_is_saved_and_found_again(
    working, state, dialogs, settle, make_window, tmp_path
):
    dialogs.will_choose(tmp_path / "all.h5")
    steps = [change for change, *_ in CHANGES]
    steps += [
        lambda _: go_to(working, "projections", ("scenarios",)),
        lambda s: s.look_at(sex="male"),
    ]
    for step in steps:
        working.document.save()
        settle()
        assert not working.isWindowModified()
        step(state)
        assert working.isWindowModified(), step
        settle()
    working.document.save()
    settle()
    made, seen = state.study, on_screen(working)
    blank = [f.name for f in fields(Study) if getattr(made, f.name) == getattr(Study(), f.name)]
    assert blank == ["own_series"] and made.run.own, "add the new kind of work to CHANGES"
    assert working.close()

    later = make_window()
    later.document.open(tmp_path / "all.h5")
    settle()
    assert_same(later.state.study, made)
    assert on_screen(later) == seen and not later.isWindowModified()
    assert not later.edit_menu.undo_action.isEnabled()
    later.state.set_location(None)
    assert later.isWindowModified() and not later.document.needs_safety_copy
    later.keeper.return_to(later.state.study.scenarios[0])
    settle()
    assert not later.state.outdated_notice and later.state.run.settings.method == "classic"


def test_each_kind_of_change_is_undone_and_redone(working, state, qtbot, settle):
    def press(key):
        qtbot.keyClick(working, key, CONTROL)
        settle()
        return on_screen(working)

    start = state.study
    for change, name, tab, pages in CHANGES:
        state.set_location("name:Atlantis" if tab == "country" else KEY)
        go_to(working, tab, pages)
        settle()
        before = on_screen(working)
        change(state)
        settle()
        after = on_screen(working)
        assert after != before, name
        assert working.edit_menu.undo_action.text() == f"&Undo {name}"
        assert press(Qt.Key.Key_Z) == before, name
        assert working.edit_menu.redo_action.text() == f"&Redo {name}"
        assert press(Qt.Key.Key_Y) == after, name
    for _ in CHANGES:  # without waiting for what each sets off
        qtbot.keyClick(working, Qt.Key.Key_Z, CONTROL)
    settle()
    assert_same(replace(state.study, viewpoint=start.viewpoint), start)
    assert not working.edit_menu.undo_action.isEnabled()


def test_undo_works_from_within_a_number_box(working, state, qtbot):
    box = working.show_tab("settings").years.first_year

    def type_in(text):
        box.setFocus()
        box.selectAll()
        qtbot.keyClicks(box, text)
        qtbot.keyClick(box, Qt.Key.Key_Enter)

    type_in("1995")
    type_in("2090")
    assert state.settings_problem
    qtbot.keyClick(box, Qt.Key.Key_Z, CONTROL)
    assert (box.value(), state.settings_problem) == (1995, "")
    qtbot.keyClick(box, Qt.Key.Key_Z, CONTROL)
    assert box.value() == state.settings.first_year == 1870
    assert not working.isWindowModified()


def test_undo_in_a_search_takes_back_only_the_typing(working, state, qtbot):
    state.set_settings(replace(state.settings, seed=2))
    search = working.show_tab("projections").locations.search
    search.setFocus()
    qtbot.keyClicks(search, "ind")
    qtbot.keyClick(search, Qt.Key.Key_Z, CONTROL)
    assert (search.text(), state.settings.seed) == ("", 2)
    qtbot.keyClick(search, Qt.Key.Key_Z, CONTROL)
    assert state.settings.seed == 1


def test_a_result_on_its_way_does_not_land_in_another_study(working, state, dialogs, settle):
    dialogs.will_name("Late")
    working.edit_menu.keep_action.trigger()
    validating = working.show_tab("validation")
    validating.start_button.click()
    assert working.keeper.runner.busy and validating.runner.busy
    working.document.replace(Study(panel=tiny_run().panel))
    settle()
    assert state.study.scenarios == () and state.study.validation is None


def test_a_held_arrow_is_one_step_and_a_new_change_ends_redo(state):
    for seed in (2, 3, 4):
        state.set_settings(replace(state.settings, seed=seed))
    state.undo()
    assert state.settings.seed == 1 and state.next_undo is None
    for number in range(MOST_STEPS + 5):
        state.change("a seed", settings=replace(state.settings, seed=10 + number))
    assert len(state.history.past) == MOST_STEPS and state.next_redo is None


def test_no_tab_flashes_a_window_that_would_take_the_keys(working, qapp, settle):
    class Watcher(QObject):
        def eventFilter(self, watched, event):
            if event.type() == QEvent.Type.Show and watched.isWidgetType() and watched.isWindow():
                flashed.append(traceback.format_stack(limit=3)[:2])
            return False

    flashed, watcher = [], Watcher()
    qapp.installEventFilter(watcher)
    for tab in TABS:
        working.show_tab(tab.name)
    qapp.removeEventFilter(watcher)
    settle()
    assert not flashed

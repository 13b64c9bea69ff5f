"""Opening, saving and closing, through the window's menus."""

import time
from dataclasses import replace

import pytest
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QTabWidget

from engine.data.examples import EXAMPLES
from engine.data.panel import Inclusion
from engine.storage import library
from engine.storage.run_file import Study, load_study, save_study
from lifegui.shell.application import create_window
from lifegui.shell.menus import remembered_theme
from lifegui.shell.tab_pages import TABS
from lifegui.shell.theme import DARK, apply_theme, current_look
from lifegui.work.preferences import remember
from tests.support.bayes import small_panel, small_run
from tests.support.shell import assert_same, disk_that_takes


@pytest.fixture
def choose(settle):
    def trigger(window, text):
        for menu in window.findChildren(QMenu):
            if menu.title() == "&File":
                menu.aboutToShow.emit()
        actions = window.menuBar().findChildren(QAction)
        next(a for a in actions if a.text().replace("&", "").startswith(text)).trigger()
        settle()

    return trigger


@pytest.fixture
def working(window, state):
    """A window with an unsaved run."""
    state.set_study(Study(small_run()))
    return window


@pytest.fixture
def path(tmp_path):
    return tmp_path / "Prévision 预测 & تقدير [*].h5"


@pytest.fixture
def saved(working, path, dialogs, choose):
    dialogs.will_choose(path)
    choose(working, "Save")
    return working


def test_saved_work_comes_back_from_the_recent_files(saved, state, path, choose, make_window):
    panel, settings = small_panel(seed=3), replace(state.settings, seed=9)
    state.set_panel(panel)
    state.set_settings(settings)
    assert saved.isWindowModified()
    choose(saved, "Save")
    assert not saved.isWindowModified()
    assert saved.close()
    later = make_window()
    choose(later, "Prévision")
    expected = Study(small_run(), panel=panel, settings=settings, viewpoint=later.state.viewpoint)
    assert_same(later.state.study, expected)
    assert (later.tab.name, later.document.path) == ("projections", path)
    assert not later.isWindowModified()


@pytest.mark.parametrize("action", ["Quit", "New", "Open run"])
def test_cancel_at_the_prompt_keeps_the_work(working, dialogs, choose, path, action):
    dialogs.will_choose(path)
    dialogs.will_click("Cancel")
    choose(working, action)
    assert dialogs.questions[0].startswith("Save your work before")
    assert working.isVisible()
    assert working.state.run is small_run()


@pytest.mark.parametrize("is_saved", [True, False])
def test_closing_asks_before_it_stops_a_validation(saved, state, dialogs, choose, is_saved):
    def endless(progress):
        while True:
            progress(0, "Validating")
            time.sleep(0.001)

    saved.show_tab("validation")
    runner = saved.tabs.currentWidget().content.runner
    state.set_panel(small_panel(seed=3))
    if is_saved:
        choose(saved, "Save")
    runner.start(endless, pytest.fail)
    dialogs.will_click("Cancel")
    saved.close()
    assert dialogs.questions[-1].startswith("Stop" if is_saved else "Save")
    assert "the validation" in dialogs.questions[-1] and saved.isVisible() and runner.busy
    runner.cancel()
    assert not state.tasks_under_way


def test_save_at_the_prompt_saves_and_then_closes(working, dialogs, choose, path, qtbot):
    dialogs.will_click("Save")
    dialogs.will_choose(path)
    choose(working, "Quit")
    qtbot.waitUntil(working.isHidden)
    assert_same(load_study(path).run, small_run())


def test_a_failed_save_at_the_prompt_keeps_the_window_and_the_earlier_file(
    saved, state, dialogs, choose, path
):
    before = path.read_bytes()
    state.set_panel(small_panel(seed=3))
    dialogs.will_click("Save")
    with disk_that_takes(len(before) // 2):
        choose(saved, "Quit")
    assert "could not be saved" in dialogs.take_message()
    assert saved.isVisible()
    assert saved.isWindowModified()
    assert path.read_bytes() == before


def test_new_starts_afresh_with_the_example(working, state, dialogs, choose):
    dialogs.will_click("Don’t save")
    choose(working, "New")
    assert state.run is None
    assert "World Population Prospects" in state.panel.source
    assert not working.isWindowModified()


def test_a_new_run_is_not_saved_over_the_earlier_one(saved, state, settle):
    remember("workers", 1)
    state.set_settings(replace(state.settings, seed=2))
    saved.run_button.click()
    settle()
    assert state.run.settings.seed == 2
    assert saved.document.path is None


def test_a_file_that_cannot_be_opened_leaves_the_work_alone(saved, dialogs, choose, path):
    broken = path.with_name("broken.h5")
    broken.write_bytes(path.read_bytes()[:5000])
    dialogs.will_choose(broken)
    choose(saved, "Open run")
    assert "cut short" in dialogs.take_message()
    assert (saved.state.run, saved.document.path) == (small_run(), path)


def test_a_second_window_works_on_a_copy_and_cannot_overwrite(
    saved, make_window, dialogs, choose, path
):
    before, second = path.read_bytes(), make_window()
    dialogs.will_choose(path)
    choose(second, "Open run")
    assert "also open in another LifeGUI window" in dialogs.take_message()
    second.state.set_panel(small_panel(seed=3))
    dialogs.will_choose(path)
    choose(second, "Save")
    assert "was not replaced" in dialogs.take_message()
    assert path.read_bytes() == before
    saved.close()
    dialogs.will_choose(path)
    choose(second, "Save")
    assert_same(load_study(path).panel, second.state.panel)


def test_a_file_changed_from_elsewhere_is_replaced_only_on_request(saved, dialogs, choose, path):
    save_study(path, Study(panel=small_panel(seed=5)))
    for click, has_run in (("Cancel", False), ("Replace", True)):
        dialogs.will_click(click)
        choose(saved, "Save")
        assert "changed by another window or program" in dialogs.questions.pop()
        assert (load_study(path).run is not None) == has_run


def test_the_size_the_settings_and_the_colours_are_remembered(window, state, choose, qapp):
    state.set_settings(replace(state.settings, preset="raftery2013", seed=5))
    window.resize(window.width(), 640)
    sheet, palette = qapp.styleSheet(), qapp.palette()
    try:
        choose(window, "Dark")
        assert current_look() is DARK
    finally:
        apply_theme("system")
        qapp.setStyleSheet(sheet)
        qapp.setPalette(palette)
    assert window.close()
    later = create_window()
    assert (later.state.settings, later.height()) == (state.settings, 640)
    assert remembered_theme() == "dark"
    later.close()


def test_picking_a_stored_data_set_is_no_unsaved_work_but_changing_it_is(window, state, settle):
    library.keep(library.DataSet("Mine", small_panel()))
    tab = window.show_tab("data")
    for name in (EXAMPLES[-1].title, "Mine"):
        before = state.panel
        tab.opener.library.fill()
        next(action for action in tab.opener.library.actions() if action.text() == name).trigger()
        settle()
        assert state.panel is not before and not window.isWindowModified()
    tab.locations.inclusion_chosen.emit(["392"], Inclusion.LEAVE_OUT)
    assert window.isWindowModified()
    tab.opener.library.keep(library.DataSet("Without Japan", state.panel))
    settle()
    assert not window.isWindowModified()


def test_every_tab_fits_a_narrow_screen(working, settle):
    projections = working.show_tab("projections")
    projections.fan.adjust_button.click()
    for tab in TABS:
        for pages in working.show_tab(tab.name).findChildren(QTabWidget):
            for index in reversed(range(pages.count())):
                pages.setCurrentIndex(index)
        settle()
        assert working.minimumSizeHint().width() <= 1100, tab.name

import sys

import pytest
from PySide6.QtCore import Qt

from lifegui import cli
from lifegui.work.preferences import remember
from tests.support.bayes import quick_settings, small_panel


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_without_a_display_the_window_is_refused_in_words(monkeypatch, capsys):
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(name, raising=False)
    assert cli.main([]) == cli.REFUSED
    assert "no display" in capsys.readouterr().err


def test_shortcuts_reach_the_tabs_and_run_with_the_value_still_being_typed(
    window, state, qtbot, settle
):
    remember("workers", 1)
    state.set_panel(small_panel())
    state.set_settings(quick_settings())
    with qtbot.waitActive(window):
        window.activateWindow()
    qtbot.keyClick(window, Qt.Key.Key_3, Qt.KeyboardModifier.ControlModifier)
    assert window.tab.name == "settings"
    box = window.show_tab("settings").projection.end_year
    box.setFocus()
    box.selectAll()
    qtbot.keyClicks(box, "2050")
    qtbot.keyClick(box, Qt.Key.Key_R, Qt.KeyboardModifier.ControlModifier)
    settle()
    assert state.projection.forecasts[0].timeline[-1].end == 2050

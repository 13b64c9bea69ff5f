"""The menu bar."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu

from engine import __version__
from lifegui.shell.tab_pages import TABS
from lifegui.shell.theme import MODE_LABELS, Mode, apply_theme
from lifegui.widgets import dialogs
from lifegui.widgets.basics import finish_typing
from lifegui.work.document import recent_files
from lifegui.work.preferences import recall, remember

if TYPE_CHECKING:
    from lifegui.shell.main_window import MainWindow


def remembered_theme() -> Mode:
    return next((mode for mode in MODE_LABELS if mode == recall("theme", "")), "system")


def add_menus(window: "MainWindow") -> None:
    bar = window.menuBar()
    _fill_file_menu(bar.addMenu("&File"), window)
    _fill_view_menu(bar.addMenu("&View"), window)
    _fill_help_menu(bar.addMenu("&Help"), window)


def _add(menu: QMenu, text: str, tip: str, act: Callable[[], object], keys: str = "") -> QAction:
    action = menu.addAction(text)
    action.setStatusTip(tip)
    action.setShortcut(QKeySequence(keys))
    action.triggered.connect(finish_typing)
    action.triggered.connect(lambda: act())
    return action


def _fill_file_menu(menu: QMenu, window: "MainWindow") -> None:
    document, checkpoints = window.document, window.checkpoints
    _add(menu, "&New", "Start afresh, with the example and default settings", window.new, "Ctrl+N")
    _add(menu, "&Open run…", "Open a saved run", document.choose_and_open, "Ctrl+O")
    recent = menu.addMenu("Open &recent")
    recover = _add(
        menu, "Re&cover unsaved work…", "Get back what a crash left", checkpoints.offer_recovery
    )
    menu.addSeparator()
    _add(menu, "&Save", "Save data, settings and results in one file", document.save, "Ctrl+S")
    _add(menu, "Save &as…", "Save under another name", document.save_as, "Ctrl+Shift+S")
    menu.addSeparator()
    exports = [
        _add(
            menu, "&Export projections…", "Save tables", partial(_export_tables, window), "Ctrl+E"
        ),
        _add(menu, "Export re&port (PDF)…", "Make a report", partial(_report, window), "Ctrl+P"),
    ]
    menu.addSeparator()
    _add(menu, "&Quit", "Close LifeGUI", window.close, "Ctrl+Q")

    def update() -> None:
        recover.setEnabled(checkpoints.has_abandoned_work())
        recent.clear()
        for path in recent_files():
            label = f"{path.name}  ({path.parent})".replace("&", "&&")
            _add(recent, label, str(path), partial(document.open, path))
        recent.setEnabled(not recent.isEmpty())

    def enable_exports() -> None:
        run = window.state.run
        for action in exports:
            action.setEnabled(run is not None and run.projection is not None)

    menu.aboutToShow.connect(update)
    window.state.run_changed.connect(enable_exports)
    enable_exports()


def _export_tables(window: "MainWindow") -> None:
    from lifegui.tabs.projections.data_export import export_projections

    export_projections(window.state, window)


def _report(window: "MainWindow") -> None:
    from lifegui.report.dialog import export_report

    export_report(window.state, window)


def _fill_view_menu(menu: QMenu, window: "MainWindow") -> None:
    for number, tab in enumerate(TABS, start=1):
        _add(menu, tab.title, tab.purpose, partial(window.show_tab, tab.name), f"Ctrl+{number}")
    menu.addSeparator()
    colours = menu.addMenu("&Colours")
    group = QActionGroup(colours)
    for mode, label in MODE_LABELS.items():
        action = _add(colours, label, "", partial(_choose_theme, mode))
        action.setCheckable(True)
        action.setChecked(mode == remembered_theme())
        group.addAction(action)


def _choose_theme(mode: Mode) -> None:
    apply_theme(mode)
    remember("theme", mode)


def _fill_help_menu(menu: QMenu, window: "MainWindow") -> None:
    _add(menu, "Help on this &tab", "", lambda: window.show_help(window.tab.help_page), "F1")
    for text, page in (
        ("A &first projection", "first-projection"),
        ("Reading the &diagnostics", "diagnostics"),
        ("All &pages", "index"),
        ("Data &credits", "CREDITS"),
    ):
        _add(menu, text, "", partial(window.show_help, page))
    menu.addSeparator()
    about = (
        f"LifeGUI {__version__}\n\nProbabilistic projections of life expectancy. "
        "It works offline, and sends nothing anywhere."
    )
    _add(menu, "&About LifeGUI", "", lambda: dialogs.inform(window, about))

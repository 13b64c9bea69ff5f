"""The menu bar."""

from collections.abc import Callable
from functools import partial

from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu, QWidget

from lifegui.shell.about import about_text
from lifegui.shell.tab_pages import TABS, Tabs
from lifegui.shell.theme import MODE_LABELS, Mode, apply_theme
from lifegui.widgets import dialogs
from lifegui.widgets.basics import finish_typing
from lifegui.work.checkpoints import Checkpoints
from lifegui.work.document import Document, recent_files
from lifegui.work.preferences import recall, remember
from lifegui.work.state import AppState


def remembered_theme() -> Mode:
    return next((mode for mode in MODE_LABELS if mode == recall("theme", "")), "system")


def _add(menu: QMenu, text: str, tip: str, act: Callable[[], object], keys: str = "") -> QAction:
    action = menu.addAction(text)
    action.setStatusTip(tip)
    action.setShortcut(QKeySequence(keys))
    action.triggered.connect(finish_typing)
    action.triggered.connect(lambda: act())
    return action


def add_file_menu(
    window: QMainWindow,
    state: AppState,
    document: Document,
    checkpoints: Checkpoints,
    start_afresh: Callable[[], None],
) -> None:
    menu = window.menuBar().addMenu("&File")
    _add(
        menu, "&New", "Start afresh, with the example and default settings", start_afresh, "Ctrl+N"
    )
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
            menu,
            "&Export projections…",
            "Save tables",
            partial(_export_tables, state, window),
            "Ctrl+E",
        ),
        _add(
            menu,
            "Export re&port…",
            "Make a report, as a PDF or a Word file",
            partial(_report, state, window),
            "Ctrl+P",
        ),
    ]
    menu.addSeparator()
    _add(
        menu, "&Kept fits…", "See, limit or clear the fits that are reused", partial(_fits, window)
    )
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
        run = state.run
        for action in exports:
            action.setEnabled(run is not None and run.projection is not None)

    menu.aboutToShow.connect(update)
    state.run_changed.connect(enable_exports)
    enable_exports()


def _export_tables(state: AppState, window: QWidget) -> None:
    from lifegui.tabs.projections.data_export import export_projections

    export_projections(state, window)


def _report(state: AppState, window: QWidget) -> None:
    from lifegui.report.dialog import export_report

    export_report(state, window)


def _fits(window: QWidget) -> None:
    from lifegui.shell.kept_fits_dialog import KeptFitsDialog

    dialog = KeptFitsDialog(window)
    dialog.exec()
    dialog.deleteLater()


def add_view_menu(window: QMainWindow, tabs: Tabs) -> None:
    menu = window.menuBar().addMenu("&View")
    for number, tab in enumerate(TABS, start=1):
        _add(menu, tab.title, tab.purpose, partial(tabs.show_tab, tab.name), f"Ctrl+{number}")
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


def add_help_menu(window: QMainWindow, tabs: Tabs, show_help: Callable[[str], None]) -> None:
    menu = window.menuBar().addMenu("&Help")
    _add(menu, "Help on this &tab", "", lambda: show_help(tabs.entry.help_page), "F1")
    for text, page in (
        ("The &manual", "index"),
        ("A &first projection", "index#a-first-projection"),
        ("Reading the &diagnostics", "run#reading-the-diagnostics"),
        ("Data &credits", "CREDITS"),
    ):
        _add(menu, text, "", partial(show_help, page))
    menu.addSeparator()
    _add(menu, "&About LifeGUI", "", lambda: dialogs.inform(window, about_text()))

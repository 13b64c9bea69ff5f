"""The menu bar."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import qVersion
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu, QWidget

from engine import __version__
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


def add_entry(
    menu: QMenu, text: str, tip: str, act: Callable[[], object], keys: str = ""
) -> QAction:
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
    add = partial(add_entry, menu)
    add("&New", "Start afresh, with the example and default settings", start_afresh, "Ctrl+N")
    add("&Open run…", "Open a saved run", document.choose_and_open, "Ctrl+O")
    recent = menu.addMenu("Open &recent")
    recover = add(
        "Re&cover unsaved work…", "Get back what a crash left", checkpoints.offer_recovery
    )
    menu.addSeparator()
    add("&Save", "Save data, settings and results in one file", document.save, "Ctrl+S")
    add("Save &as…", "Save under another name", document.save_as, "Ctrl+Shift+S")
    menu.addSeparator()
    tables, report = partial(_export_tables, state, window), partial(_report, state, window)
    when_projected(
        state,
        add("&Export projections…", "Save tables", tables, "Ctrl+E"),
        add("Export re&port…", "Make a report, as a PDF or a Word file", report, "Ctrl+P"),
    )
    menu.addSeparator()
    add("&Kept fits…", "See, limit or clear the fits that are reused", partial(_fits, window))
    menu.addSeparator()
    add("&Quit", "Close LifeGUI", window.close, "Ctrl+Q")

    def update() -> None:
        recover.setEnabled(checkpoints.has_abandoned_work())
        recent.clear()
        for path in recent_files():
            label = f"{path.name}  ({path.parent})".replace("&", "&&")
            add_entry(recent, label, str(path), partial(document.open, path))
        recent.setEnabled(not recent.isEmpty())

    menu.aboutToShow.connect(update)


def when_projected(state: AppState, *actions: QAction) -> None:
    """Greys them while there is no projection."""

    def enable() -> None:
        for action in actions:
            action.setEnabled(state.run is not None and state.run.projection is not None)

    state.run_changed.connect(enable)
    enable()


def _export_tables(state: AppState, window: QWidget) -> None:
    from lifegui.tabs.projections.data_export import ProjectionsDialog

    ProjectionsDialog(state, window).open()


def _report(state: AppState, window: QWidget) -> None:
    from lifegui.report.dialog import ReportDialog

    ReportDialog(state, window).open()


def _fits(window: QWidget) -> None:
    from lifegui.shell.kept_fits_dialog import KeptFitsDialog

    dialog = KeptFitsDialog(window)
    dialog.exec()
    dialog.deleteLater()


def add_view_menu(window: QMainWindow, tabs: Tabs) -> None:
    menu = window.menuBar().addMenu("&View")
    for number, tab in enumerate(TABS, start=1):
        add_entry(menu, tab.title, tab.purpose, partial(tabs.show_tab, tab.name), f"Ctrl+{number}")
    menu.addSeparator()
    colours = menu.addMenu("&Colours")
    group = QActionGroup(colours)
    for mode, label in MODE_LABELS.items():
        action = add_entry(colours, label, "", partial(_choose_theme, mode))
        action.setCheckable(True)
        action.setChecked(mode == remembered_theme())
        group.addAction(action)


def _choose_theme(mode: Mode) -> None:
    apply_theme(mode)
    remember("theme", mode)


def add_help_menu(window: QMainWindow, tabs: Tabs, show_help: Callable[[str], None]) -> None:
    menu = window.menuBar().addMenu("&Help")
    add_entry(menu, "Help on this &tab", "", lambda: show_help(tabs.entry.help_page), "F1")
    for text, page in (
        ("The &manual", "index"),
        ("A &first projection", "index#a-first-projection"),
        ("Reading the &diagnostics", "run#reading-the-diagnostics"),
        ("Data &credits", "CREDITS"),
    ):
        add_entry(menu, text, "", partial(show_help, page))
    menu.addSeparator()
    add_entry(menu, "&About LifeGUI", "", lambda: dialogs.inform(window, about_text()))


def about_text() -> str:
    """The version, and the notices that the licences ask for."""
    return (
        f"LifeGUI {__version__}\n\n"
        "Probabilistic projections of life expectancy. It works offline, and sends nothing "
        "anywhere.\n\n"
        "Copyright © 2026 The LifeGUI authors. Free to use and pass on, under the MIT licence.\n\n"
        f"Built with Qt {qVersion()} and Qt for Python, copyright The Qt Company Ltd. and others, "
        "which are used under the GNU Lesser General Public License, version 3. The help page "
        "“Installing LifeGUI” says where each licence is, and Help ▸ Data credits names the data."
    )

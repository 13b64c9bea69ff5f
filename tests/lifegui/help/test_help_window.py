import pytest
from PySide6.QtCore import QPoint, Qt, QUrl
from PySide6.QtGui import QAction, QTextDocument
from PySide6.QtWidgets import QApplication, QWidget

from lifegui.help import manual
from lifegui.help.window import HelpWindow, show_help
from lifegui.shell.tab_pages import TABS


@pytest.fixture
def owner(show):
    return show(QWidget())


def click_link(qtbot, view, text):
    cursor = view.document().find(text)
    view.setTextCursor(cursor)
    cursor.setPosition(cursor.selectionStart() + 2)
    point = view.cursorRect(cursor).center()
    view.setTextCursor(cursor)
    qtbot.mouseClick(view.viewport(), Qt.MouseButton.LeftButton, pos=point)


def first_heading_in_view(view):
    block = view.cursorForPosition(QPoint(40, 5)).block()
    while not block.blockFormat().headingLevel():
        block = block.next()
    return block.text()


def test_f1_opens_the_page_of_the_tab_in_front(qtbot, window):
    for tab, page in (("age_specific", "age-specific"), ("run", "run")):
        window.show_tab(tab)
        window.activateWindow()
        qtbot.waitUntil(lambda: QApplication.activeWindow() is window)
        qtbot.keyClick(window, Qt.Key.Key_F1)
        (help_window,) = window.findChildren(HelpWindow)
        assert help_window.view.page.name == page
        assert help_window.entries.currentItem().text() == help_window.view.page.title
        qtbot.waitUntil(lambda: isinstance(QApplication.activeWindow(), HelpWindow))


def test_a_link_leads_to_its_heading_and_back_returns_to_the_place(qtbot, owner):
    window = show_help("building", owner)
    assert not window.back.isEnabled()
    click_link(qtbot, window.view, "self-check on a virtual")
    assert window.view.page.name == "install"
    assert first_heading_in_view(window.view) == "Checking an installation"
    qtbot.mouseClick(window.back, Qt.MouseButton.LeftButton)
    assert window.view.page.name == "building"
    assert window.view.verticalScrollBar().value() > 0


def test_the_keyboard_moves_through_the_contents(qtbot, owner):
    window = show_help(parent=owner)
    qtbot.keyClick(window.entries, Qt.Key.Key_Down)
    assert window.view.page.name == "install"


def test_search_opens_the_section_and_marks_the_word(qtbot, owner):
    window = show_help(parent=owner)
    qtbot.keyClicks(window.search, "xwayland")
    qtbot.keyClick(window.search, Qt.Key.Key_Return)
    assert window.view.page.name == "install"
    assert [mark.cursor.selectedText() for mark in window.view.extraSelections()] == ["XWayland"]


def test_a_search_without_result_says_so_and_stays_on_the_page(qtbot, owner):
    window = show_help("install", owner)
    qtbot.keyClicks(window.search, "<b>(zzz")
    qtbot.keyClick(window.search, Qt.Key.Key_Return)
    assert window.entries.item(0).text().startswith("Nothing found")
    assert window.view.page.name == "install"


@pytest.mark.parametrize("heading", ["A first projection", "Reading the diagnostics"])
def test_the_help_menu_leads_to_that_heading(window, heading):
    actions = window.findChildren(QAction)
    next(action for action in actions if action.text().replace("&", "") == heading).trigger()
    assert first_heading_in_view(window.findChild(HelpWindow).view) == heading


@pytest.mark.parametrize("tab", TABS, ids=lambda tab: tab.name)
def test_a_tabs_page_shows_its_picture_as_wide_as_the_text(qtbot, owner, tab):
    view = show_help(tab.help_page, owner).view
    qtbot.wait(1)
    kind = QTextDocument.ResourceType.ImageResource
    picture = view.document().resource(kind, QUrl(f"images/{tab.help_page}.png"))
    assert 0.8 < picture.width() / view.devicePixelRatioF() / view.viewport().width() < 1


def test_an_unknown_page_leads_to_the_overview(owner):
    assert show_help("no-such-page", owner).view.page.name == manual.HOME


def test_every_page_fits_the_width_and_shows_no_markup(qtbot, owner):
    for name in manual.pages():
        view = show_help(name, owner).view
        qtbot.wait(1)
        assert view.horizontalScrollBar().maximum() == 0, name
        assert not any(mark in view.toPlainText() for mark in ("](", "|--", "```")), name

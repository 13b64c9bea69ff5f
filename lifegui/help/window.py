"""The help window: contents and search on the left, the page on the right."""

from PySide6.QtCore import QSignalBlocker, Qt, QUrl
from PySide6.QtGui import QDesktopServices, QKeySequence, QShortcut
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QWidget

from lifegui.help import manual
from lifegui.help.page_view import PageView
from lifegui.widgets import button, layouts
from lifegui.widgets.basics import search_box

_TARGET = Qt.ItemDataRole.UserRole


def show_help(page: str = manual.HOME, parent: QWidget | None = None) -> "HelpWindow":
    """Shows a page, such as `data` or `data#the-library`, in the help window of `parent`'s window.

    Without a parent, the window lasts only as long as the caller keeps it.
    """
    owner = parent.window() if parent else None
    window = (owner.findChild(HelpWindow) if owner else None) or HelpWindow(owner)
    window.search.clear()
    window.setWindowState(window.windowState() & ~Qt.WindowState.WindowMinimized)
    window.show()
    window.open(page)
    window.raise_()
    window.activateWindow()
    return window


class HelpWindow(QWidget):
    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self._history: list[tuple[manual.Page, int]] = []
        self.view = PageView()
        how = "Finds the sections that hold all your words (Ctrl+F)"
        self.search = search_box("Search the help", how)
        self.entries = QListWidget()
        self.entries.setWordWrap(True)
        self.entries.setSpacing(1)
        self.entries.setAccessibleName("Contents, or what the search found")
        self.entries.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        whither = "Return to the page that you came from (Alt+Left)"
        self.back = button("&Back", whither, self._go_back)
        self._lay_out()
        self._connect()
        self._list_entries()

    def open(self, target: str) -> None:
        """Goes to a page, or to a heading of one. An unknown page leads to the home page."""
        current = self.view.page
        name = manual.page_name(target) or (current.name if current else manual.HOME)
        page = manual.pages().get(name) or manual.pages()[manual.HOME]
        if current and (page != current or "#" in target):
            self._history.append((current, self.view.verticalScrollBar().value()))
        self._show(page)
        self.view.scroll_to(target.partition("#")[2])

    def _lay_out(self) -> None:
        side = layouts.column(layouts.row(self.back, (self.search, 1)), self.entries)
        splitter = layouts.split(layouts.holder(side), self.view, [280, 740])
        splitter.setStretchFactor(1, 1)
        self.setLayout(layouts.column(splitter, margins=layouts.PADDED))
        self.resize(1040, 660)
        self.search.setFocus()

    def _connect(self) -> None:
        self.search.textChanged.connect(self._list_entries)
        self.search.returnPressed.connect(self._open_next_entry)
        self.entries.currentItemChanged.connect(self._open_entry)
        self.view.anchorClicked.connect(self._follow)
        QShortcut(QKeySequence.StandardKey.Back, self, self._go_back)
        QShortcut(QKeySequence.StandardKey.Find, self, self.search.setFocus)
        QShortcut(QKeySequence.StandardKey.Cancel, self, self.close)

    def _show(self, page: manual.Page) -> None:
        self.view.show_page(page)
        self.setWindowTitle(f"{page.title} – LifeGUI help")
        self.back.setEnabled(bool(self._history))
        self._mark_position()

    def _go_back(self) -> None:
        if self._history:
            page, position = self._history.pop()
            self._show(page)
            self.view.verticalScrollBar().setValue(position)

    def _follow(self, link: QUrl) -> None:
        if link.isRelative():
            self.open(link.toString())
        else:
            QDesktopServices.openUrl(link)

    def _open_entry(self, entry: QListWidgetItem | None) -> None:
        if entry:
            self.open(entry.data(_TARGET))

    def _open_next_entry(self) -> None:
        if self.search.text().strip() and self.entries.item(0).data(_TARGET):
            self.entries.setCurrentRow((self.entries.currentRow() + 1) % self.entries.count())

    def _list_entries(self) -> None:
        self.entries.blockSignals(True)
        self.entries.clear()
        if query := self.search.text().strip():
            self._list_findings(query)
        else:
            self._add_entry("Overview, and a first projection", manual.HOME)
            for heading, pages in manual.contents().items():
                self._add_caption(heading)
                for page in pages:
                    self._add_entry(page.title, page.name)
        self.entries.blockSignals(False)
        self._mark_position()

    def _list_findings(self, query: str) -> None:
        for section, excerpt in manual.search(query):
            place = " › ".join(dict.fromkeys([manual.pages()[section.page].title, section.heading]))
            target = f"{section.page}#{manual.anchor(section.heading)}"
            self._add_entry(place, target).setToolTip(excerpt)
        if not self.entries.count():
            self._add_caption("Nothing found. Try fewer or other words.")

    def _add_entry(self, text: str, target: str) -> QListWidgetItem:
        entry = QListWidgetItem(text, self.entries)
        entry.setData(_TARGET, target)
        return entry

    def _add_caption(self, text: str) -> None:
        caption = QListWidgetItem(text, self.entries)
        caption.setFlags(Qt.ItemFlag.NoItemFlags)
        font = self.entries.font()
        font.setBold(True)
        caption.setFont(font)
        caption.setTextAlignment(Qt.AlignmentFlag.AlignBottom)
        caption.setSizeHint(self.entries.fontMetrics().size(0, "\n"))

    def _mark_position(self) -> None:
        """Marks the words searched for on the page, or else the page in the contents."""
        words = self.search.text().split()
        self.view.highlight(words)
        if self.view.page and not words:
            targets = [self.entries.item(row).data(_TARGET) for row in range(self.entries.count())]
            name = self.view.page.name
            with QSignalBlocker(self.entries):
                self.entries.setCurrentRow(targets.index(name) if name in targets else -1)

"""Shows one page of the manual, with the spacing that Qt's Markdown reader leaves out."""

import re
from collections.abc import Iterator

from PySide6.QtCore import QEvent, Qt, QUrl
from PySide6.QtGui import (
    QColor,
    QImage,
    QPalette,
    QResizeEvent,
    QTextBlock,
    QTextBlockFormat,
    QTextCharFormat,
    QTextCursor,
    QTextDocument,
    QTextFormat,
    QTextTable,
)
from PySide6.QtWidgets import QTextBrowser, QTextEdit

from lifegui.help import manual

_MARGIN = 22
_LINE_HEIGHT_PERCENT = 118
_HIGHLIGHT, _ON_HIGHLIGHT = QColor("#f5d76e"), QColor("black")
_MARKDOWN = (
    QTextDocument.MarkdownFeature.MarkdownDialectGitHub
    | QTextDocument.MarkdownFeature.MarkdownNoHTML
)


class PageView(QTextBrowser):
    """Leaves it to its owner to follow `anchorClicked`."""

    def __init__(self) -> None:
        self.page: manual.Page | None = None
        super().__init__()
        self.setOpenLinks(False)
        self.setAccessibleName("Help page")
        self.document().setUndoRedoEnabled(False)

    def show_page(self, page: manual.Page) -> None:
        self.page = page
        document = self.document()
        document.setMarkdown(page.markdown, _MARKDOWN)
        document.setDocumentMargin(_MARGIN)
        # One edit block, so that the page is laid out once.
        editing = QTextCursor(document)
        editing.beginEditBlock()
        for block in self._blocks():
            self._style_block(block)
        for frame in document.rootFrame().childFrames():
            if isinstance(frame, QTextTable):
                self._style_table(frame)
        for cursor in self._pieces():
            if cursor.charFormat().isAnchor():
                link = QTextCharFormat()
                link.setForeground(self.palette().link())
                cursor.mergeCharFormat(link)
        self._fit_images()
        editing.endEditBlock()
        self.moveCursor(QTextCursor.MoveOperation.Start)

    def scroll_to(self, anchor: str) -> None:
        """To the heading with that `manual.anchor`, or else to the top."""
        headings = (block for block in self._blocks() if block.blockFormat().headingLevel() > 1)
        block = next((block for block in headings if manual.anchor(block.text()) == anchor), None)
        top = self.document().documentLayout().blockBoundingRect(block).top() if block else 0
        self.verticalScrollBar().setValue(int(top) - _MARGIN // 2)

    def highlight(self, words: list[str]) -> None:
        selections = []
        for block in self._blocks() if words else ():
            for match in re.finditer("|".join(map(re.escape, words)), block.text(), re.IGNORECASE):
                selection = QTextEdit.ExtraSelection()
                selection.cursor = self._select(block.position() + match.start(), len(match[0]))
                selection.format.setBackground(_HIGHLIGHT)
                selection.format.setForeground(_ON_HIGHLIGHT)
                selections.append(selection)
        self.setExtraSelections(selections)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self._fit_images()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange and self.page:
            position = self.verticalScrollBar().value()
            self.show_page(self.page)
            self.verticalScrollBar().setValue(position)

    def _blocks(self) -> Iterator[QTextBlock]:
        block = self.document().begin()
        while block.isValid():
            yield block
            block = block.next()

    def _pieces(self) -> list[QTextCursor]:
        """A selection of each run of one format."""
        return [
            self._select(block.position() + run.start, run.length)
            for block in self._blocks()
            for run in block.textFormats()
        ]

    def _select(self, position: int, length: int) -> QTextCursor:
        cursor = QTextCursor(self.document())
        cursor.setPosition(position)
        cursor.setPosition(position + length, QTextCursor.MoveMode.KeepAnchor)
        return cursor

    def _shade(self, strength: int) -> QColor:
        colour = self.palette().color(QPalette.ColorRole.Text)
        colour.setAlpha(strength)
        return colour

    def _style_block(self, block: QTextBlock) -> None:
        cursor, style = QTextCursor(block), block.blockFormat()
        if style.hasProperty(QTextFormat.Property.BlockCodeLanguage):
            style.setBackground(self._shade(18))
            style.setNonBreakableLines(False)
        elif level := style.headingLevel():
            style.setTopMargin(0 if level == 1 else 20)
            style.setBottomMargin(8)
        elif not cursor.currentTable() and block.text() != "\N{OBJECT REPLACEMENT CHARACTER}":
            proportional = QTextBlockFormat.LineHeightTypes.ProportionalHeight.value
            style.setLineHeight(_LINE_HEIGHT_PERCENT, proportional)
        cursor.setBlockFormat(style)

    def _style_table(self, table: QTextTable) -> None:
        style = table.format()
        style.setBorderCollapse(True)
        style.setBorder(1)
        style.setBorderBrush(self.palette().mid())
        style.setCellPadding(5)
        style.setTopMargin(8)
        style.setBottomMargin(12)
        table.setFormat(style)
        for column in range(table.columns()):
            cell = table.cellAt(0, column)
            header = cell.format()
            header.setBackground(self._shade(18))
            cell.setFormat(header)

    def _fit_images(self) -> None:
        """Scaled here, since Qt would do it coarsely."""
        ratio = self.devicePixelRatioF()
        room = max(self.viewport().width() - 3 * _MARGIN, 100)
        for cursor in self._pieces():
            if not cursor.charFormat().isImageFormat():
                continue
            style = cursor.charFormat().toImageFormat()
            image = QImage(str(manual.folder() / style.name()))
            width = min(image.width(), room)
            smooth = Qt.TransformationMode.SmoothTransformation
            scaled = image.scaledToWidth(round(width * ratio), smooth)
            kind = QTextDocument.ResourceType.ImageResource
            self.document().addResource(kind, QUrl(style.name()), scaled)
            style.setWidth(width)
            cursor.setCharFormat(style)

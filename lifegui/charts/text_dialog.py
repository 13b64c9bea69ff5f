"""The dialog in which a chart's title, subtitle and source line are edited."""

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QWidget

from engine.analysis.chart_texts import ANY_PLACE, ChartTexts, Heading, renamed
from engine.data.text import tidied
from lifegui.charts.figure import Drawing
from lifegui.charts.texts import identity_of, reworded
from lifegui.widgets import hint
from lifegui.widgets.basics import check_box, explained, ok_or_cancel

_WIDTH = 680
_LONGEST_HEADING, _LONGEST_SOURCE = 200, 500


class TextDialog(QDialog):
    """`drawing` has the program's own texts. `texts` is the outcome."""

    def __init__(self, parent: QWidget, drawing: Drawing, texts: ChartTexts) -> None:
        super().__init__(parent)
        self.setWindowTitle("Edit the chart's texts")
        self.setMinimumWidth(_WIDTH)
        self._drawing, self._before = drawing, texts
        self.title = _line("The heading of the chart.", drawing.title, _LONGEST_HEADING)
        self.subtitle = _line("The line under the title.", drawing.subtitle, _LONGEST_HEADING)
        self.source = _line("Whose data these are.", drawing.source, _LONGEST_SOURCE)
        self.every_place = check_box(
            "Use the title and subtitle for this chart of every location",
            f"Each location's name takes the place of “{drawing.place}”, which the title or "
            "subtitle must hold.",
            ticked=texts.is_for_every_place(identity_of(drawing), drawing.place),
        )
        self.buttons = ok_or_cancel(self)
        restore = self.buttons.addButton(QDialogButtonBox.StandardButton.RestoreDefaults)
        restore.setText("Original texts")
        restore.setToolTip("Go back to the texts that the program wrote.")
        form = QFormLayout(self)
        form.addRow("&Title", self.title)
        form.addRow("&Subtitle", self.subtitle)
        form.addRow("", self.every_place)
        form.setRowVisible(self.every_place, bool(drawing.place))
        form.addRow("S&ource line", self.source)
        shared = "The source line changes on every chart of the same data. " * bool(drawing.source)
        form.addRow("", hint(f"{shared}The method and the cautions stay in the small print."))
        form.addRow(self.buttons)
        restore.clicked.connect(lambda: self._fill(drawing))
        for line in (self.title, self.subtitle):
            line.textChanged.connect(self._offer_every_place)
        self._fill(reworded(drawing, texts))
        self.title.selectAll()

    @property
    def texts(self) -> ChartTexts:
        drawing, texts, source = self._drawing, self._before, tidied(self.source.text())
        title, subtitle = tidied(self.title.text()), tidied(self.subtitle.text())
        heading = Heading(
            None if title == tidied(drawing.title) else title,
            None if subtitle == tidied(drawing.subtitle) else subtitle,
            "" if drawing.source else source,
        )
        every_place = self.every_place.isEnabled() and self.every_place.isChecked()
        texts = texts.with_heading(identity_of(drawing), heading, drawing.place, every_place)
        return texts.with_credit(drawing.source, source) if drawing.source else texts

    def _fill(self, drawing: Drawing) -> None:
        for line, text in (
            (self.title, drawing.title),
            (self.subtitle, drawing.subtitle),
            (self.source, drawing.source),
        ):
            line.setText(text)
            line.setCursorPosition(0)

    def _offer_every_place(self) -> None:
        """Without the name, every location's chart would be headed as this one's."""
        text = f"{self.title.text()} {self.subtitle.text()}"
        self.every_place.setEnabled(renamed(text, self._drawing.place, ANY_PLACE) != text)


def _line(tooltip: str, original: str, longest: int) -> QLineEdit:
    return explained(QLineEdit(maxLength=max(longest, len(original))), tooltip)

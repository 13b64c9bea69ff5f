"""The findings of a data check, each of which leads to its cell or its series."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from engine.data.observed.findings import Finding
from engine.messages import without_flags
from lifegui.shell.theme import current_look
from lifegui.widgets import plain_tooltip

_PREFIXES = {"problem": "Must be put right: ", "warning": "Check: ", "note": ""}


class FindingsList(QListWidget):
    """`chosen` gives the `Finding` that the user clicked or moved to."""

    chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.findings: list[Finding] = []
        self.setAccessibleName("Data check")
        self.setWordWrap(True)
        self.setAlternatingRowColors(True)
        self.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.setSpacing(2)
        self.currentItemChanged.connect(self._announce)
        self.itemClicked.connect(self._announce)

    def set_findings(self, findings: Sequence[Finding], if_none: str) -> None:
        self.findings = []
        self.clear()
        for finding in findings:
            item = QListWidgetItem(_PREFIXES[finding.severity] + without_flags(finding.text), self)
            if finding.severity == "problem":
                item.setForeground(QColor(current_look().error))
            if finding.cell or finding.location:
                what = "cell" if finding.cell else "series"
                item.setToolTip(plain_tooltip(f"Click to see the {what}."))
        if not findings:
            QListWidgetItem(if_none, self).setFlags(Qt.ItemFlag.NoItemFlags)
        self.findings = list(findings)

    def _announce(self) -> None:
        if 0 <= self.currentRow() < len(self.findings):
            self.chosen.emit(self.findings[self.currentRow()])

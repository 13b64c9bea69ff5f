"""The parameters to choose from, each with how far it has converged."""

from collections.abc import Sequence

from PySide6.QtCore import QSignalBlocker
from PySide6.QtGui import QBrush, QColor
from PySide6.QtWidgets import QHeaderView, QTableWidget, QTableWidgetItem

from engine.arrays import Floats
from engine.bayes.fit.convergence import LEAST_ESS, MOST_RHAT
from engine.bayes.model.curve import PARAMETER_LABELS
from lifegui.shell.theme import current_look
from lifegui.widgets import plain_tooltip
from lifegui.widgets.grids import LEFT, RIGHT

RHAT_TOOLTIP = f"Whether the chains agree. 1 is perfect; a world parameter may have {MOST_RHAT}."
ESS_TOOLTIP = f"How many independent draws the chains are worth. {LEAST_ESS} are needed."
_HEADERS = {
    "Parameter": "Click a parameter to see its chains.",
    "R-hat": RHAT_TOOLTIP,
    "ESS": f"{ESS_TOOLTIP} This is the smaller of bulk and tail.",
}


class ParameterList(QTableWidget):
    def __init__(self) -> None:
        super().__init__(0, len(_HEADERS))
        self._names: Sequence[str] = ()
        self.setAccessibleName("Parameters")
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setSelectionBehavior(QTableWidget.SelectionBehavior.SelectRows)
        self.setSelectionMode(QTableWidget.SelectionMode.SingleSelection)
        self.setTabKeyNavigation(False)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 10)
        for column, (title, tooltip) in enumerate(_HEADERS.items()):
            self.setHorizontalHeaderItem(column, _item(title, column, tooltip))
            self.setColumnWidth(column, self.fontMetrics().horizontalAdvance("10,000 ✓") + 16)
        self.horizontalHeader().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        self.horizontalHeader().setHighlightSections(False)

    def set_parameters(self, names: Sequence[str]) -> None:
        if names == self._names:
            return
        self._names, current = names, self.currentRow()
        with QSignalBlocker(self):
            self.setRowCount(len(names))
            for row, name in enumerate(names):
                self.setItem(row, 0, _item(PARAMETER_LABELS[name], 0, name))
            self.setCurrentCell(current if 0 <= current < len(names) else 0, 0)

    def clear_figures(self) -> None:
        for row in range(self.rowCount()):
            for column in (1, 2):
                self.setItem(row, column, _item("–", column))

    def show_figures(self, rhat: Floats, ess: Floats, *, judged: bool) -> None:
        """Only the world parameters are `judged` by these."""
        look = current_look()
        for row in range(self.rowCount()):
            cells = (
                (f"{rhat[row]:.3f}", rhat[row] <= MOST_RHAT),
                (f"{ess[row] // 1:,.0f}", ess[row] >= LEAST_ESS),
            )
            for column, (text, passes) in enumerate(cells, start=1):
                item = _item(f"{text} {'✓' if passes else '✗'}" if judged else text, column)
                if judged:
                    item.setForeground(QBrush(QColor(look.good if passes else look.warning)))
                self.setItem(row, column, item)


def _item(text: str, column: int, tooltip: str = "") -> QTableWidgetItem:
    item = QTableWidgetItem(text)
    item.setTextAlignment(RIGHT if column else LEFT)
    if tooltip:
        item.setToolTip(plain_tooltip(tooltip))
    return item

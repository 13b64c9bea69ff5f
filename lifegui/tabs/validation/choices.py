"""The choice of cut-offs, and of how far ahead to score."""

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QFormLayout, QListWidget, QListWidgetItem, QWidget

from engine.analysis.validation.splits import Splits
from engine.data.text import counted
from lifegui.widgets import NumberBox, heading, hint
from lifegui.widgets.basics import explained
from lifegui.widgets.layouts import column

_USUAL_YEARS_HELD_BACK = 10


class CutoffChoices(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._splits: Splits | None = None
        self.years = explained(
            QListWidget(),
            "The model is fitted to the data through each ticked period, and forecasts the "
            "following ones. Every cut-off takes as long as a run.",
        )
        self.years.setAccessibleName("Cut-offs")
        self.steps = NumberBox(1, 1, 0, "How many periods after each cut-off are scored.")
        self.plan = hint()
        form = QFormLayout()
        form.addRow("&Periods to score", self.steps)
        self.setLayout(column(heading("Fit the data through"), (self.years, 1), form, self.plan))
        self.years.itemChanged.connect(self._describe)
        self.steps.valueChanged.connect(self._describe)

    def set_splits(self, splits: Splits) -> None:
        """New ones start with the last ten years held back, or with all that follow the data."""
        if splits == self._splits:
            return
        self._splits, timeline, cutoffs = splits, splits.data, splits.cutoffs[::-1]
        beyond = max(len(splits.judged) - len(timeline), 0)
        usual = min(max(_USUAL_YEARS_HELD_BACK // timeline.step, 1), len(cutoffs))
        with QSignalBlocker(self.years), QSignalBlocker(self.steps):
            self.years.clear()
            for held_back, year in enumerate(cutoffs, start=beyond or 1):
                item = QListWidgetItem(timeline.through(year)[-1].label, self.years)
                item.setData(Qt.ItemDataRole.UserRole, year)
                ticked = held_back == (beyond or usual)
                item.setCheckState(Qt.CheckState.Checked if ticked else Qt.CheckState.Unchecked)
            self.steps.setMaximum(max(len(cutoffs) + (beyond or 1) - 1, 1))
            self.steps.setValue(beyond or usual)
        self._describe()

    def cutoffs(self) -> list[int]:
        items = map(self.years.item, range(self.years.count()))
        ticked = (item for item in items if item.checkState() == Qt.CheckState.Checked)
        return sorted(item.data(Qt.ItemDataRole.UserRole) for item in ticked)

    def step_count(self) -> int:
        return int(self.steps.value())

    def _describe(self) -> None:
        cutoffs = self.cutoffs()
        if self._splits is None or not cutoffs:
            self.plan.setText("Tick at least one period.")
        else:
            first, last = (
                self._splits.scored(cutoffs[end], self.step_count())[end].label for end in (0, -1)
            )
            span = first if first == last else f"{first} to {last}"
            fits = counted(len(cutoffs), "fit")
            self.plan.setText(
                f"Scores {span}. Needs {fits} with the present settings, unless kept from before."
            )
        self.changed.emit()

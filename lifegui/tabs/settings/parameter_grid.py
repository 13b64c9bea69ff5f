"""Number boxes with a row for each parameter of the gain curve."""

from collections.abc import Mapping
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QAbstractSpinBox, QGridLayout, QWidget

from engine.bayes.model.curve import CURVE_PARAMETERS, PARAMETER_LABELS
from lifegui.tabs.settings.editor import number_box
from lifegui.widgets import NumberBox, hint, plain_label
from lifegui.widgets.basics import explained

BOUND_COLUMNS = {
    "lower": ("Lower bound", "No curve may have a smaller value."),
    "upper": ("Upper bound", "No curve may have a larger value."),
}
_BOX_WIDTH = 84


class ParameterGrid(QWidget):
    """`columns` maps each name to its heading and its tooltip."""

    edited = Signal()

    def __init__(self, columns: Mapping[str, tuple[str, str]]) -> None:
        super().__init__()
        self.boxes: dict[tuple[str, str], NumberBox] = {}
        self._values: dict[str, list[float]] = {}
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(4)
        grid.setColumnStretch(0, 1)
        for place, (title, tooltip) in enumerate(columns.values(), start=1):
            grid.addWidget(explained(hint(title), tooltip), 0, place)
        for row, parameter in enumerate(CURVE_PARAMETERS):
            label = PARAMETER_LABELS[parameter]
            grid.addWidget(plain_label(label, wrap=False), row + 1, 0)
            for place, (name, (title, tooltip)) in enumerate(columns.items(), start=1):
                box = self.boxes[name, parameter] = number_box(tooltip, width=_BOX_WIDTH)
                box.setButtonSymbols(QAbstractSpinBox.ButtonSymbols.NoButtons)
                box.setSingleStep({"k": 0.1, "z": 0.01}.get(parameter, 1))
                box.setAccessibleName(f"{label}: {title}")
                box.valueChanged.connect(partial(self._on_edited, name, row))
                grid.addWidget(box, row + 1, place)

    def show_values(self, source: object) -> None:
        """Each column shows the attribute of `source` that has its name."""
        self._values = {name: list(getattr(source, name)) for name, _ in self.boxes}
        for (name, parameter), box in self.boxes.items():
            box.show_value(self._values[name][CURVE_PARAMETERS.index(parameter)])

    def values(self) -> dict[str, tuple[float, ...]]:
        return {name: tuple(column) for name, column in self._values.items()}

    def _on_edited(self, name: str, row: int, value: float) -> None:
        self._values[name][row] = value
        self.edited.emit()

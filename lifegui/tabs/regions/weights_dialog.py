"""Fixed weights, typed in for each member."""

from PySide6.QtWidgets import QDialog, QFormLayout, QScrollArea, QWidget

from engine.analysis.places.members import starting_weights
from engine.analysis.places.regions import Region
from engine.analysis.places.weights import Weights, fixed_weights
from lifegui.widgets import NumberBox, hint, plain_label
from lifegui.widgets.basics import ok_or_cancel
from lifegui.widgets.layouts import PADDED, column

_LARGEST_WEIGHT = 1e11


class WeightsDialog(QDialog):
    def __init__(self, parent: QWidget, region: Region, year: int) -> None:
        super().__init__(parent)
        self.setWindowTitle("Weights")
        content = QWidget()
        form = QFormLayout(content)
        self.boxes = {}
        for member, weight in starting_weights(region, year).items():
            box = self.boxes[member] = NumberBox(0, _LARGEST_WEIGHT, 4, f"Weight of {member.name}")
            box.setValue(weight)
            box.setAccessibleName(member.name)
            form.addRow(plain_label(member.name, wrap=False), box)
        scroll = QScrollArea(widgetResizable=True)
        scroll.setWidget(content)
        self.buttons = ok_or_cancel(self)
        why = hint("Populations or percentages: only their proportions matter.")
        self.setLayout(column(why, (scroll, 1), self.buttons, margins=PADDED))
        self.resize(460, 480)

    def ask(self) -> Weights | None:
        accepted = self.exec()
        self.deleteLater()
        weights = {member: box.value() for member, box in self.boxes.items()}
        return fixed_weights(weights, "typed numbers") if accepted else None

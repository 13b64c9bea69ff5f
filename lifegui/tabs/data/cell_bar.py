"""What the selected cell was taken for, with the controls to say better."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QWidget

from engine.data.location import SEX_LABELS
from engine.data.text import quoted
from engine.reading.checks.verdicts import SheetReading
from engine.reading.files.sheet import column_letters
from engine.reading.holdings import Holding, Role
from engine.reading.labels.ages import parse_age
from engine.reading.labels.cell_types import CellType, type_of
from engine.reading.labels.meanings import Meaning
from engine.reading.labels.periods import parse_period
from engine.reading.layout.questions import MEASURE_OPTIONS
from lifegui.tabs.data.guesses import NO_YEAR
from lifegui.tabs.data.preview_models import fate_of
from lifegui.widgets import ChoiceBox, layouts
from lifegui.widgets.basics import explained, label_for
from lifegui.widgets.typed_line import TypedLine

_PROPOSED = (
    *SEX_LABELS.values(),
    *MEASURE_OPTIONS.values(),
    *("Other indicator", "At birth", "Age 65", "All ages", "Whole country", "Projection"),
)


class CellBar(QWidget):
    """Its signals give a column and its `Holding`, or a label and its meaning."""

    holding_changed = Signal(int, object)
    label_changed = Signal(str, str)

    def __init__(self) -> None:
        super().__init__()
        self._column, self._holding, self._label, self._meant = 0, Holding(), "", ""
        self.role = ChoiceBox[Role](
            "What the selected column holds. Click a cell to select its column.",
            {role: str(role) for role in Role},
        )
        self.sex = ChoiceBox[Any]("Whose values this column has.", {None: "", **SEX_LABELS})
        self.measure = ChoiceBox[Any]("What this column measures.", {None: "", **MEASURE_OPTIONS})
        of_age = "The age that this column is for: 0 is birth."
        self.age = TypedLine(of_age, _first_age, "{text} is no age, such as 65.")
        self.period = TypedLine(
            "The year or period that this column is for.", parse_period, NO_YEAR
        )
        self.meaning = explained(
            QComboBox(editable=True, insertPolicy=QComboBox.InsertPolicy.NoInsert),
            "Choose or type what this label means, such as a sex, an age, a year or a country. "
            "That holds wherever the sheet has it. Clear it to take it back.",
        )
        self.meaning.addItems(_PROPOSED)
        self.role_label, self.fate = label_for(self.role, ""), label_for(self.meaning, "")
        line = self.meaning.lineEdit()
        assert line is not None
        line.setPlaceholderText("what it says")
        self._lay_out()
        self.role.activated.connect(lambda: self._say(Holding(self.role.value())))
        self.sex.activated.connect(lambda: self._describe(sex=self.sex.value()))
        self.measure.activated.connect(lambda: self._describe(measure=self.measure.value()))
        self.age.typed.connect(lambda age: self._describe(age=age))
        self.period.typed.connect(lambda period: self._describe(period=period))
        self.meaning.activated.connect(self._mean)
        line.editingFinished.connect(self._mean)

    def show_cell(self, reading: SheetReading, row: int, column: int) -> None:
        layout = next((x for x in reading.layouts if column in x.table.columns), None)
        field = layout.roles.fields[column - layout.table.columns.start] if layout else None
        role = layout.role(column) if layout else Role.IGNORED
        self._column, self._holding = column, (field and field.holding) or Holding(role)
        self.role_label.setText(f"Column {column_letters(column)} holds")
        self.role.set_value(self._holding.role)
        self._show_values(field.meaning if field else Meaning())
        is_inside = row < reading.sheet.height and column < reading.sheet.width
        self._label = reading.sheet.written(row, column) if is_inside else ""
        meant = reading.sheet.cell(row, column) if is_inside else ""
        self._meant = "" if meant == self._label else meant
        is_label = type_of(self._label) == CellType.TEXT
        self.meaning.setVisible(is_label)
        self.meaning.setCurrentIndex(-1)
        self.meaning.setEditText(self._meant)
        fate = fate_of(reading, row, column) if is_inside else ""
        said = f"{quoted(self._label, 40)} means" if is_label else fate
        self.fate.setText(said.replace("&", "&&"))  # a label with a buddy takes & for a shortcut

    def _show_values(self, found: Meaning) -> None:
        holding = self._holding
        for control in (self.sex, self.measure, self.age, self.period):
            control.setEnabled(holding.role == Role.VALUE)
        sex = SEX_LABELS[found.sex] if found.sex and not holding.sex else "Sex"
        is_found = found.measure in MEASURE_OPTIONS and not holding.measure
        labels: dict[Any, str] = dict(MEASURE_OPTIONS.items())
        self.sex.setItemText(0, f"({sex})")
        self.measure.setItemText(0, f"({labels[found.measure] if is_found else 'Indicator'})")
        self.sex.set_value(holding.sex)
        self.measure.set_value(holding.measure)
        self.age.setText("" if holding.age is None else str(holding.age))
        self.age.setPlaceholderText(f"({found.age.first if found.age else 'Age'})")
        self.period.setText(holding.period.label if holding.period else "")
        self.period.setPlaceholderText(f"({found.period.label if found.period else 'Year'})")

    def _say(self, holding: Holding) -> None:
        self.holding_changed.emit(self._column, holding)

    def _describe(self, **changes: Any) -> None:
        self._say(replace(self._holding, **changes))

    def _mean(self) -> None:
        if (meant := self.meaning.currentText().strip()) != self._meant:
            self._meant = meant
            self.label_changed.emit(self._label, meant)

    def _lay_out(self) -> None:
        upper = layouts.row(self.role_label)
        for box, letters in ((self.role, 11), (self.sex, 7), (self.measure, 11)):
            box.setMinimumContentsLength(letters)
            upper.addWidget(box, letters)
        for line, name, letters in ((self.age, "Age", 4), (self.period, "Year", 7)):
            line.setAccessibleName(name)
            upper.addWidget(line, letters)
        self.fate.setMinimumSize(1, self.meaning.sizeHint().height())
        lower = layouts.row(self.fate, self.meaning, layouts.STRETCH)
        self.setLayout(layouts.column(upper, lower, spacing=4))


def _first_age(text: str) -> int | None:
    age = parse_age(text)
    return age.first if age and age.first >= 0 else None

"""Each guess about a sheet, shown as it was made, and open to change."""

from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QGridLayout, QLineEdit, QWidget

from engine.data.built_in import locations
from engine.data.calendar import Period
from engine.data.location import SEX_LABELS, SEXES
from engine.data.observed.observations import Observations
from engine.data.text import listing, quoted
from engine.reading.checks.verdicts import SheetReading
from engine.reading.choices import Choices
from engine.reading.labels.ages import OLDEST
from engine.reading.labels.periods import parse_period
from engine.reading.layout.questions import DECIMAL_LABELS, MEASURE_OPTIONS, PER_LABELS
from engine.reading.pipeline import Reading
from lifegui.widgets import ChoiceBox, dialogs, plain_label, plain_tooltip

_TITLES = {
    "header_row": "Header row",
    "sex": "Sex",
    "measure": "Indicator",
    "per": "Rates are",
    "decimal": "Decimal mark",
    "country": "Country",
    "period": "Year",
    "age": "Age",
    "last_observed": "Last observed year",
}
_TOOLTIPS = {
    "header_row": "The number of the row with the headings; the lowest, if they take several rows.",
    "sex": "The sex of a table that states none, or the wrong one.",
    "measure": "What the values measure.",
    "per": "The number of people that death rates or probabilities refer to.",
    "decimal": "Decides whether 32,292 is about 32, or about 32 thousand.",
    "country": "Whose data this is, if no column says so; or which country its areas lie in.",
    "period": "The year or period of a table that has no years of its own.",
    "age": "The age of life expectancy in a table that states none. Birth is 0.",
    "last_observed": "Periods whose middle is later count as projections. Applies to all files.",
}
_TYPED = ("header_row", "period", "age", "last_observed")
_STRETCHES = {"header_row": 2, "period": 2, "age": 2, "sex": 4, "measure": 4, "country": 4}
_AUTOMATIC = "Automatic"


class Guesses(QWidget):
    """`changed` gives a field of `SheetChoices`, or `last_observed`, and its value or None."""

    changed = Signal(str, object)

    def __init__(self) -> None:
        super().__init__()
        countries = {place.name: place.name for place in locations.countries()}
        options: dict[str, dict[Any, str]] = {
            "sex": SEX_LABELS,
            "measure": MEASURE_OPTIONS,
            "per": PER_LABELS,
            "decimal": DECIMAL_LABELS,
            "country": countries,
        }
        self.boxes = {
            name: ChoiceBox[Any](_TOOLTIPS[name], {None: _AUTOMATIC, **labels})
            for name, labels in options.items()
        }
        self.lines = {name: QLineEdit() for name in _TYPED}
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(2)
        for column, (name, title) in enumerate(_TITLES.items()):
            control = self.boxes[name] if name in self.boxes else self.lines[name]
            label = plain_label(title, wrap=False)
            label.setBuddy(control)
            grid.addWidget(label, 0, column, Qt.AlignmentFlag.AlignLeft)
            grid.addWidget(control, 1, column)
            grid.setColumnStretch(column, _STRETCHES.get(name, 3))
        for name, box in self.boxes.items():
            box.setMinimumContentsLength(8)
            box.activated.connect(lambda _, n=name: self.changed.emit(n, self.boxes[n].value()))
        for name, line in self.lines.items():
            line.setToolTip(plain_tooltip(f"{_TOOLTIPS[name]} Leave it empty to go by the file."))
            line.editingFinished.connect(lambda n=name: self._typed(n))

    def show_sheet(self, reading: Reading, index: int, choices: Choices) -> None:
        own, found = choices.of_sheet(index), _found(reading.sheets[index], reading.observations)
        for name, box in self.boxes.items():
            is_guess = getattr(own, name) is None and found.get(name)
            box.setItemText(0, f"{found[name]} (found)" if is_guess else _AUTOMATIC)
            box.set_value(getattr(own, name))
        typed = {
            "header_row": None if own.header_row is None else own.header_row + 1,
            "period": own.period and own.period.label,
            "age": None if own.age is None else str(own.age),
            "last_observed": choices.last_observed,
        }
        for name, line in self.lines.items():
            line.setText(str(typed[name] or ""))
            line.setPlaceholderText(f"{found[name]} (found)" if found.get(name) else _AUTOMATIC)

    def _typed(self, name: str) -> None:
        line = self.lines[name]
        if not line.isModified():
            return
        line.setModified(False)
        text = line.text().strip()
        period = parse_period(text)
        values: dict[str, int | Period | None] = {
            "header_row": int(text) - 1
            if text.isdecimal() and 0 < int(text[:9]) < 10_000
            else None,
            "period": period,
            "age": int(text) if text.isdecimal() and int(text[:9]) <= OLDEST else None,
            "last_observed": period and period.mid_year,
        }
        if text and values[name] is None:
            line.clear()
            kind = {"header_row": "row number", "age": "age"}.get(name, "year, such as 2020")
            dialogs.show_error(self, f"{quoted(text)} is no {kind}.")
        self.changed.emit(name, values[name])


def _found(reading: SheetReading, observations: Observations | None) -> dict[str, str]:
    """What the reader made of each thing, in a word or two."""
    found = {}
    if reading.layouts:
        layout = reading.layouts[0]
        found["header_row"] = "–".join(str(row + 1) for row in layout.table.header_rows)
        found["country"] = layout.surroundings.place
        if per := layout.defaults.per:
            found["per"] = PER_LABELS.get(per, f"Per {per:,.0f}")
    if reading.extracts and observations:
        records = observations.records
        own = observations.where(records["sheet"] == reading.layouts[0].index)
        sexes = [SEX_LABELS[sex] for sex in SEXES if sex in own.sexes]
        found["sex"] = "All three" if len(sexes) == len(SEXES) else ", ".join(sexes)
        found["measure"] = listing([MEASURE_OPTIONS[measure] for measure in own.measures])
        found["decimal"] = DECIMAL_LABELS[reading.extracts[0].mark].split()[0]
        observed = records[~records["projected"]]
        if observed.size and observed["start"].max() > 0:
            last = observed[int(observed["start"].argmax())]
            found["last_observed"] = Period(int(last["start"]), int(last["end"])).label
    return found

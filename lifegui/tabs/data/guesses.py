"""Each guess about a sheet, shown as it was made, and open to change."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QGridLayout, QWidget

from engine.data.built_in import locations
from engine.data.location import SEX_LABELS, SEXES
from engine.data.observed.observations import Observations, period_of
from engine.data.text import listing
from engine.reading.checks.verdicts import SheetReading
from engine.reading.choices import Choices, SheetChoices
from engine.reading.labels.ages import OLDEST
from engine.reading.labels.periods import parse_period
from engine.reading.layout.questions import (
    DECIMAL_LABELS,
    ERROR_OPTIONS,
    MEASURE_OPTIONS,
    PER_LABELS,
    POOLING_LABELS,
)
from engine.reading.pipeline import Reading
from lifegui.widgets import ChoiceBox
from lifegui.widgets.basics import label_for
from lifegui.widgets.typed_line import TypedLine

NO_YEAR = "{text} is no year, such as 2020."
_AUTOMATIC = "Automatic"


class Guesses(QWidget):
    """`changed` gives a field of `SheetChoices`, or `last_observed`, and its value or None."""

    changed = Signal(str, object)

    def __init__(self) -> None:
        super().__init__()
        self.boxes: dict[str, ChoiceBox[Any]] = {}
        self.lines: dict[str, TypedLine] = {}
        self._titles: dict[str, QWidget] = {}
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setVerticalSpacing(2)
        tip = "The number of the row with the headings; the lowest, if they take several rows."
        self._add("header_row", "Header row", 2, _line(tip, _row, "{text} is no row number."))
        tip = "The sex of a table that states none, or the wrong one."
        self._add("sex", "Sex", 4, _box(tip, SEX_LABELS))
        self._add("measure", "Indicator", 4, _box("What the values measure.", MEASURE_OPTIONS))
        tip = "The number of people that death rates or probabilities refer to."
        self._add("per", "Rates are", 3, _box(tip, PER_LABELS))
        tip = "Decides whether 32,292 is about 32, or about 32 thousand."
        self._add("decimal", "Decimal mark", 3, _box(tip, DECIMAL_LABELS))
        tip = "Whose data this is, if no column says so; or which country its areas lie in."
        countries = {place.name: place.name for place in locations.countries()}
        self._add("country", "Country", 4, _box(tip, countries))
        tip = "The year or period of a table that has no years of its own."
        self._add("period", "Year", 2, _line(tip, parse_period, NO_YEAR))
        tip = "The age of life expectancy in a table that states none. Birth is 0."
        self._add("age", "Age", 2, _line(tip, _age, "{text} is no age."))
        tip = "Periods whose middle is later count as projections. Applies to all files."
        self._add("last_observed", "Last observed year", 3, _line(tip, _year, NO_YEAR))
        tip = "What ± or bounds mean, where the file does not say."
        self._add("errors", "Errors are", 4, _box(tip, ERROR_OPTIONS))
        tip = "What the deaths of a period of several years are."
        self._add("deaths", "Deaths are", 4, _box(tip, POOLING_LABELS))
        self._show_answers(SheetChoices())

    def _show_answers(self, own: SheetChoices) -> None:
        """Few files raise these questions, so they take room only once they are answered."""
        for name in ("errors", "deaths"):
            column = list(self._titles).index(name)
            is_answered = getattr(own, name) is not None
            self._grid.setColumnStretch(column, 4 * is_answered)
            for part in (self._titles[name], self.boxes[name]):
                part.setVisible(is_answered)

    def _add(self, name: str, title: str, share: int, control: ChoiceBox[Any] | TypedLine) -> None:
        column = len(self.boxes) + len(self.lines)
        self._titles[name] = label_for(control, title)
        self._grid.addWidget(self._titles[name], 0, column, Qt.AlignmentFlag.AlignLeft)
        self._grid.addWidget(control, 1, column)
        self._grid.setColumnStretch(column, share)
        if isinstance(control, TypedLine):
            self.lines[name] = control
            control.typed.connect(partial(self.changed.emit, name))
        else:
            self.boxes[name] = control
            control.setMinimumContentsLength(8)
            control.activated.connect(lambda: self.changed.emit(name, control.value()))

    def show_sheet(self, reading: Reading, index: int, choices: Choices) -> None:
        own, found = choices.of_sheet(index), _found(reading.sheets[index], reading.observations)
        for name, box in self.boxes.items():
            is_guess = getattr(own, name) is None and found.get(name)
            box.setItemText(0, f"{found[name]} (found)" if is_guess else _AUTOMATIC)
            box.set_value(getattr(own, name))
        self._show_answers(own)
        typed = {
            "header_row": None if own.header_row is None else own.header_row + 1,
            "period": own.period and own.period.label,
            "age": None if own.age is None else str(own.age),
            "last_observed": choices.last_observed,
        }
        for name, line in self.lines.items():
            line.setText(str(typed[name] or ""))
            line.setPlaceholderText(f"{found[name]} (found)" if found.get(name) else _AUTOMATIC)


def _box(tooltip: str, labels: Mapping[Any, str]) -> ChoiceBox[Any]:
    return ChoiceBox(tooltip, {None: _AUTOMATIC, **labels})


def _line(tooltip: str, parse: Callable[[str], object], refusal: str) -> TypedLine:
    return TypedLine(f"{tooltip} Leave it empty to go by the file.", parse, refusal)


def _row(text: str) -> int | None:
    return int(text) - 1 if text.isdecimal() and 0 < int(text[:9]) < 10_000 else None


def _age(text: str) -> int | None:
    return int(text) if text.isdecimal() and int(text[:9]) <= OLDEST else None


def _year(text: str) -> int | None:
    return period.mid_year if (period := parse_period(text)) else None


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
        found["decimal"] = "Point" if reading.extracts[0].mark == "." else "Comma"
        observed = records[~records["projected"]]
        if observed.size and observed["start"].max() > 0:
            found["last_observed"] = period_of(observed[int(observed["start"].argmax())]).label
    return found

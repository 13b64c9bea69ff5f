"""The two sides of the preview: the sheet as it stands, and what was understood."""

from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtGui import QColor, QFont

from engine.data.observed import tidy
from engine.data.observed.observations import MEASURE_LABELS, MEASURES, Observations
from engine.reading.checks.verdicts import SheetReading
from engine.reading.files.sheet import column_letters
from engine.reading.holdings import Role
from engine.reading.omissions import REASON_TEXTS
from lifegui.shell.theme import current_look
from lifegui.widgets import plain_tooltip
from lifegui.widgets.grids import Data, GridModel, Index

_ERROR = "Std. error"
_HOW_TO_CORRECT = "Double-click to correct. Your file is never changed."


def fate_of(reading: SheetReading, row: int, column: int) -> str:
    """What became of the number in a cell, once the file has been read."""
    account = reading.account
    if account and (reason := account.reason_at(row, column)):
        return f"Left out, with the numbers {REASON_TEXTS[reason]}."
    return "This number is read." if account and account.is_read(row, column) else ""


class SheetModel(GridModel):
    """Tinted by what each cell was taken for; numbers that are left out are struck through.

    `edited` gives a row, a column and the new text.
    """

    edited = Signal(int, int, str)
    is_editable = True

    def __init__(self) -> None:
        super().__init__()
        self.reading: SheetReading | None = None
        self._roles: dict[int, Role] = {}

    def set_reading(self, reading: SheetReading) -> None:
        """Another reading of the same sheet keeps the view's place."""
        same = self.reading is not None and self.reading.sheet.blocks is reading.sheet.blocks
        self.reading = reading
        self._roles = {
            column: layout.role(column)
            for layout in reversed(reading.layouts)
            for column in layout.table.columns
        }
        self.reset(reading.sheet.height, reading.sheet.width, keep_place=same)

    def role_of(self, column: int) -> Role:
        return self._roles.get(column, Role.IGNORED)

    def data(self, index: Index, role: int = Data.DisplayRole) -> Any:
        assert self.reading is not None
        row, column, look = index.row(), index.column(), current_look()
        if role in (Data.DisplayRole, Data.EditRole):
            return self.reading.sheet.cell(row, column)
        sheet, account = self.reading.sheet, self.reading.account
        if role == Data.ToolTipRole:
            fate = fate_of(self.reading, row, column)
            lines = (sheet.written(row, column), fate, _HOW_TO_CORRECT)
            return plain_tooltip("\n\n".join(filter(None, lines)))
        if role not in (Data.BackgroundRole, Data.ForegroundRole, Data.FontRole):
            return None
        is_left_out = bool(account and account.reason_at(row, column))
        if role == Data.FontRole:
            font = QFont()
            font.setStrikeOut(True)
            return font if is_left_out else None
        tables = [layout.table for layout in self.reading.layouts]
        is_header = any(row in table.header_rows for table in tables)
        is_used = self.role_of(column) != Role.IGNORED and any(row in t.body for t in tables)
        if role == Data.ForegroundRole:
            return None if (is_header or is_used) and not is_left_out else QColor(look.muted)
        if (row, column) in sheet.edits or sheet.cell(row, column) != sheet.written(row, column):
            return QColor(look.warning_fill)
        if is_header:
            return QColor(look.info_fill)
        is_value = is_used and self.role_of(column) == Role.VALUE
        is_read = account.is_read(row, column) if account else is_value
        return QColor(look.good_fill) if is_read else None

    def setData(self, index: Index, value: Any, role: int = Data.EditRole) -> bool:
        if str(value).strip() != self.data(index):
            self.edited.emit(index.row(), index.column(), str(value))
        return True

    def heading(self, section: int, of_column: bool) -> str:
        if not of_column:
            return str(section + 1)
        account, held = self.reading and self.reading.account, self.role_of(section)
        is_lost = held == Role.VALUE and account and not account.reads_from(section)
        return f"{column_letters(section)}\n{'Left out' if is_lost else held}"


class UnderstoodModel(GridModel):
    """A row for each value that was read. Standard errors have a column if there are any."""

    _HEADINGS = (
        "Location",
        "Code",
        "Sex",
        "Age",
        "Period",
        "Indicator",
        "Value",
        _ERROR,
        "Counts as",
    )

    def __init__(self) -> None:
        super().__init__()
        self.observations: Observations | None = None
        self._headings = list(self._HEADINGS)

    def set_observations(self, observations: Observations | None) -> None:
        self.observations = observations
        has_errors = observations is not None and observations.records["se"].any()
        self._headings = [text for text in self._HEADINGS if has_errors or text != _ERROR]
        self.reset(len(observations or ()), len(self._headings))

    def data(self, index: Index, role: int = Data.DisplayRole) -> Any:
        if self.observations is None or role not in (Data.DisplayRole, Data.ForegroundRole):
            return None
        record = self.observations.records[index.row()]
        is_aggregate = self.observations.locations[record["location"]].kind == "aggregate"
        status = "projection" if record["projected"] else "aggregate" if is_aggregate else ""
        if role == Data.ForegroundRole:
            return QColor(current_look().muted) if status else None
        indicator = MEASURE_LABELS[MEASURES[record["measure"]]]
        labels, value = tidy.labels_of(self.observations, index.row()), f"{record['value']:.8g}"
        error = f"{record['se']:.3g}" if record["se"] else ""
        cells = (*labels, indicator, value, error, status or "observation")
        return cells[self._HEADINGS.index(self._headings[index.column()])]

    def heading(self, section: int, of_column: bool) -> str | None:
        return self._headings[section] if of_column else None

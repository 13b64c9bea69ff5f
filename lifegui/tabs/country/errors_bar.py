"""The errors in a grid of life expectancies: what ± means there, and one error for all."""

import math

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QLineEdit, QWidget

from engine.data.panel import HIGHEST_LIFE_EXPECTANCY
from engine.data.population import LARGEST_ERROR
from engine.data.text import quoted
from engine.loading.typed_cells import Stored, typed_number
from engine.messages import Message
from lifegui.tabs.country.entry_grid import EntryGrid
from lifegui.widgets import ChoiceBox, dialogs, labelled_row
from lifegui.widgets.basics import explained

HEADINGS = ("Females", "s.e.", "Males", "s.e.", "Both\nsexes", "s.e.")
_MEANINGS = {1.96: "95% margin", 1.645: "90% margin", 1.0: "Standard error"}


class ErrorsBar(QWidget):
    """`first` is the column of females. Each sex's errors stand to the right of its values."""

    def __init__(self, grid: EntryGrid, first: int) -> None:
        super().__init__()
        self._grid, self._columns = grid, range(first, first + len(HEADINGS), 2)
        self._declined: set[str] = set()
        for column in self._columns:
            grid.ceilings |= {column: HIGHEST_LIFE_EXPECTANCY, column + 1: LARGEST_ERROR}
            grid.fix_width(column + 1, "0.765")
        self.for_all = explained(
            QLineEdit(placeholderText="years"),
            "A standard error in years, or a margin such as ± 1.5. Enter gives it to every figure.",
        )
        self.for_all.setMaximumWidth(70)
        self.meaning = ChoiceBox(
            "What a figure after ± is, as in 67.6 ± 1.5. It becomes a standard error (s.e.).",
            {0.0: "Ask me", **_MEANINGS},
        )
        self.meaning.setMinimumContentsLength(11)
        self.setLayout(labelled_row({"One &error for all": self.for_all, "± &means": self.meaning}))
        self.for_all.returnPressed.connect(self._give_to_all)
        self.meaning.activated.connect(self._split)
        # A question must wait until the cell's editor has closed.
        grid.cells.edited.connect(lambda: QTimer.singleShot(0, self, self._split))

    def forget(self) -> None:
        """Another place's figures may mean something else by ±."""
        self.meaning.setCurrentIndex(0)
        self._declined.clear()

    def _split(self) -> None:
        """Parts each value from its margin, which goes beside it as a standard error."""
        found = {
            (row, column): (cells[column + side], side, parts)
            for row, cells in enumerate(self._grid.cells.rows)
            for column in self._columns
            for side in (0, 1)
            if (parts := _with_margin(cells[column + side])) and bool(parts[0]) != side
        }
        texts = [text for text, *_ in found.values()]
        if not found or (self._declined >= set(texts) and not self.meaning.value()):
            return
        if (errors := self._errors_in_a_margin(texts[0])) is None:
            self._declined = set(texts)
            return
        parted: dict[tuple[int, int], str] = {}
        for (row, column), (_, _, (value, margin)) in found.items():
            parted[row, column + 1] = _error(margin, errors)
            if value:
                parted[row, column] = value
        self._grid.cells.put(parted)

    def _give_to_all(self) -> None:
        text, rows = self.for_all.text().strip(), self._grid.cells.rows
        parts = _with_margin(text)
        error = parts[1] if parts and not parts[0] else typed_number(text)
        if not 0 <= error <= LARGEST_ERROR:
            key = "{text} cannot be an error. Type one from 0 to {most:g} years, such as 0.75."
            dialogs.show_error(self, Message(key, text=quoted(text), most=LARGEST_ERROR))
            return
        cells = [(r, c + 1) for r, row in enumerate(rows) for c in self._columns if row[c].strip()]
        bare = [(row, column) for row, column in cells if not rows[row][column].strip()]
        if not cells or (errors := self._errors_in_a_margin(text) if parts else 1) is None:
            return
        if bare != cells:
            choices = {"Replace them": cells} | ({"Keep them": bare} if bare else {})
            answer = dialogs.ask(self, "Some figures have an error already.", list(choices))
            if answer is None:
                return
            cells = choices[answer]
        self.for_all.clear()
        self._grid.cells.put(dict.fromkeys(cells, _error(error, errors)))

    def _errors_in_a_margin(self, example: str) -> float | None:
        """None if the user will not say."""
        if not self.meaning.value():
            key = "What is the figure after ± in {text}? Yearbooks mostly give the 95% margin."
            answer = dialogs.ask(self, Message(key, text=quoted(example)), [*_MEANINGS.values()])
            self.meaning.setCurrentText(answer or "")
        return self.meaning.value() or None


def _with_margin(text: str) -> tuple[str, float] | None:
    value, mark, rest = text.replace("+/-", "±").replace("+-", "±").partition("±")
    margin = typed_number(rest.strip()) if mark else math.nan
    return None if math.isnan(margin) else (value.strip(), margin)


def _error(margin: float, errors: float) -> str:
    """One that cannot be is left as a text, so that it is refused in its cell."""
    error = margin / errors
    return Stored(error, ".3g") if 0 <= error <= LARGEST_ERROR else f"{error:.3g}"

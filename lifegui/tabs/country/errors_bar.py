"""The errors in a grid of life expectancies: what ± means there, and one error for all."""

import math

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QLineEdit, QWidget

from engine.data.panel import HIGHEST_LIFE_EXPECTANCY
from engine.data.population import LARGEST_ERROR
from engine.data.text import quoted
from engine.loading.typed_cells import Stored
from engine.loading.typed_series import stated_with_error
from engine.messages import Message
from engine.reading.labels.estimates import MEANT_LABELS, Estimate, Meant, parse_estimate
from lifegui.tabs.country.entry_grid import EntryGrid
from lifegui.widgets import ChoiceBox, dialogs, labelled_row
from lifegui.widgets.basics import explained

HEADINGS = ("Females", "s.e.", "Males", "s.e.", "Both\nsexes", "s.e.")
_USUAL: tuple[Meant, ...] = (95.0, 90.0, "se")


class ErrorsBar(QWidget):
    """`first` is the column of females. Each sex's errors stand to the right of its values."""

    def __init__(self, grid: EntryGrid, first: int) -> None:
        super().__init__()
        self._grid, self._columns = grid, range(first, first + len(HEADINGS), 2)
        self._declined: set[str] = set()
        for column in self._columns:
            grid.ceilings |= {column: HIGHEST_LIFE_EXPECTANCY, column + 1: LARGEST_ERROR}
        self.for_all = explained(
            QLineEdit(placeholderText="years"),
            "A standard error in years, or a margin such as ± 1.5. Enter gives it to every figure.",
        )
        self.for_all.setMaximumWidth(70)
        self.meaning = ChoiceBox[Meant | None](
            "What 67.6 ± 1.5 or 67.6 (66.1-69.1) stands for. It becomes a standard error (s.e.).",
            dict([(None, "Ask me"), *MEANT_LABELS.items()]),
        )
        self.meaning.setMinimumContentsLength(14)
        self.setLayout(labelled_row({"One error for &all": self.for_all, "± &means": self.meaning}))
        self.for_all.returnPressed.connect(self._give_to_all)
        self.meaning.activated.connect(self._split)
        # A question must wait until the cell's editor has closed.
        grid.cells.edited.connect(lambda: QTimer.singleShot(0, self, self._split))

    def forget(self) -> None:
        """Another place's figures may mean something else by ±."""
        self.meaning.setCurrentIndex(0)
        self._declined.clear()

    def _split(self) -> None:
        """Parts each value from its margin or bounds, which go beside it as a standard error."""
        found = {
            (row, column): (text, estimate)
            for row, cells in enumerate(self._grid.cells.rows)
            for column in self._columns
            for text in cells[column : column + 2]
            if text
            and not isinstance(text, Stored)
            and (estimate := stated_with_error(text, cells[column]))
            and not estimate.fault()
        }
        unsaid = [text for text, estimate in found.values() if estimate.meant is None]
        if not found or (unsaid and self._declined >= set(unsaid) and not self.meaning.value()):
            return
        if (meant := self._meant(unsaid[0]) if unsaid else "se") is None:
            self._declined = set(unsaid)
            return
        parted: dict[tuple[int, int], str] = {}
        for (row, column), (text, estimate) in found.items():
            parted[row, column + 1] = _shown(estimate.standard_error(meant))
            if text is self._grid.cells.rows[row][column]:
                parted[row, column] = f"{estimate.value:.10g}"
        self._grid.cells.put(parted)

    def _give_to_all(self) -> None:
        text, rows = self.for_all.text().strip(), self._grid.cells.rows
        estimate = parse_estimate(text) or Estimate(math.nan)
        is_margin = math.isnan(estimate.value)
        if not 0 <= (estimate.margin if is_margin else estimate.value) <= LARGEST_ERROR:
            key = "{text} cannot be an error. Type one from 0 to {most:g} years, such as 0.75."
            dialogs.show_error(self, Message(key, text=quoted(text), most=LARGEST_ERROR))
            return
        cells = [(r, c + 1) for r, row in enumerate(rows) for c in self._columns if row[c].strip()]
        bare = [(row, column) for row, column in cells if not rows[row][column].strip()]
        if not cells:
            dialogs.inform(self, "There are no figures yet. Type them first, and then their error.")
            return
        if (meant := (estimate.meant or self._meant(text)) if is_margin else "se") is None:
            return
        if bare != cells:
            choices = {"Replace them": cells} | ({"Keep them": bare} if bare else {})
            answer = dialogs.ask(self, "Some figures have an error already.", list(choices))
            if answer is None:
                return
            cells = choices[answer]
        self.for_all.clear()
        error = estimate.standard_error(meant) if is_margin else estimate.value
        self._grid.cells.put(dict.fromkeys(cells, _shown(error)))

    def _meant(self, example: str) -> Meant | None:
        """None if the user will not say."""
        if self.meaning.value() is None:
            key = "What does the error in {text} stand for? Yearbooks mostly give a 95% interval."
            choices = [MEANT_LABELS[meant] for meant in _USUAL]
            answer = dialogs.ask(self, Message(key, text=quoted(example)), choices)
            self.meaning.setCurrentText(answer or "")
        return self.meaning.value()


def _shown(error: float) -> str:
    """One that cannot be is left as a text, so that it is refused in its cell."""
    return Stored(error, ".3g") if error <= LARGEST_ERROR else f"{error:.3g}"

"""What the pages share: a grid whose figures count as soon as they make sense."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from PySide6.QtCore import QTimer

from engine.analysis.editing import Moves
from engine.data.calendar import Period
from engine.data.location import Location
from engine.data.population import Population
from engine.errors import DataError
from engine.loading.typed_cells import CellError, Rows, Stored, are_bare, copied_cells
from lifegui.tabs.country.entry_grid import EntryGrid
from lifegui.tabs.country.taking import Taker, look_at, population_at
from lifegui.tabs.data.sources import Source, chosen_files, pasted
from lifegui.widgets import LazyView, Notice, button, dialogs
from lifegui.widgets.frame_table import export_table
from lifegui.widgets.layouts import STRETCH, UNDER_TABS, Part, column, holder, row, split
from lifegui.work.state import AppState
from lifegui.work.tasks import TaskRunner

_WIDTHS = (520, 600)
_NOT_IN_USE = "Until then, your changes here are not in use."
_TOO_WIDE = (
    "These cells do not fit into the columns from the selected one on. Select the first cell to "
    "fill, or copy the headings too."
)


Subject = tuple[str, Period | None]


@dataclass(frozen=True)
class Draft:
    """All that is typed on a page: its rows, and what the controls above them say."""

    rows: Rows
    choices: tuple[str, ...] = ()


class _Typed(NamedTuple):
    """`basis` is what was in use when `draft` had been typed."""

    basis: Draft
    draft: Draft
    refusal: DataError | None = None


class TypingPage(LazyView):
    """What makes no sense yet stays as it was typed, also while another place is shown.

    It gives way only to a change of the same figures from elsewhere, such as Undo.
    """

    PAGE: tuple[str, str, str]
    TITLES: Sequence[str]

    def __init__(self, state: AppState, grid: EntryGrid, opens: str) -> None:
        super().__init__()
        self.state, self.grid, self.place = state, grid, Location("")
        self.taker, self._runner = Taker(self, state), TaskRunner(self)
        self.problem = Notice()
        self.discard_button = self.problem.add_button(
            "Discard", "Go back to the figures that are in use.", self._discard
        )
        self.open_button = button("&Open a file…", opens, lambda: self.read(chosen_files(self)))
        self.paste_button = button(
            "&Paste", "Fill the table with cells copied from a spreadsheet.", self.paste
        )
        self.export_button = button(
            "Export table…", "Save these figures as a CSV file or an Excel workbook.", self._export
        )
        self._typed: dict[Subject, _Typed] = {}
        self._shown: _Typed | None = None
        self._is_applying = False
        grid.cells.edited.connect(self.take)
        grid.paste_wanted.connect(self.paste)
        state.study_replacing.connect(self._forget)
        self.watch(state.own_series_changed, state.panel_changed, state.settings_changed)

    @property
    def own(self) -> Population | None:
        return population_at(self.state, self.place)

    @property
    def subject(self) -> Subject:
        """The key of the place whose figures the grid holds, and their period if it is one."""
        return self.place.key, None

    @property
    def draft(self) -> Draft:
        return Draft([list(cells) for cells in self.grid.cells.rows])

    def stored(self) -> Draft:
        """The figures that are in use."""
        raise NotImplementedError

    def apply(self, draft: Draft) -> None:
        """Puts them in use, or refuses."""
        raise NotImplementedError

    def describe(self) -> None:
        """Fills the rest of the page."""
        raise NotImplementedError

    def read(self, source: Source | None) -> None:
        self.taker.read(source, into=self.place)

    def show_draft(self, draft: Draft) -> None:
        self.grid.cells.set_rows(draft.rows)

    def show_place(self, place: Location) -> None:
        if place != self.place:
            self.place = place
            self.invalidate()
            if not self._is_applying:
                self.grid.go_to(0, 0)

    def lay_out(self, above: Sequence[Part], below: Sequence[Part], beside: Sequence[Part]) -> None:
        buttons = row(self.open_button, self.paste_button, STRETCH, self.export_button)
        typing = holder(column(*above, (self.grid, 1), self.problem, *below, buttons))
        whole = split(typing, holder(column(*beside)), _WIDTHS) if beside else typing
        self.setLayout(column(whole, margins=UNDER_TABS))

    def look_at_its_sex(self) -> None:
        if self.own is not None:
            look_at(self.state, self.own)

    def move_drafts(self, moves: Moves) -> None:
        """What is typed for a place goes with it when it is renamed."""
        self._typed = {
            (moves[key].key if key in moves else key, part): typed
            for (key, part), typed in self._typed.items()
        }

    def refresh(self) -> None:
        if self._is_applying:
            return
        stored, typed = self.stored(), self._typed.get(self.subject)
        if typed is None or typed.basis != stored:
            typed = self._typed[self.subject] = _Typed(stored, stored)
        if typed is not self._shown:
            self.show_draft(typed.draft)
        self._show(typed)
        if typed.refusal:  # what it lacked may have come since
            QTimer.singleShot(0, self, self.take)

    def take(self) -> None:
        """After each change that the user makes."""
        before, refusal, self._is_applying = self.subject, None, True
        try:
            self.apply(self.draft)
        except DataError as error:
            refusal = error.with_traceback(None)
        finally:
            self._is_applying = False
        self._typed.pop(before, None)
        self._typed[self.subject] = _Typed(self.stored(), self.draft, refusal)
        self._show(self._typed[self.subject])

    def paste(self) -> None:
        source = pasted(self)
        cells = copied_cells(source.text) if source and source.text else None
        if not cells or not are_bare(cells):
            self.read(source)
        elif not self.grid.paste_cells(cells):
            dialogs.inform(self, _TOO_WIDE)

    def _show(self, typed: _Typed) -> None:
        self._shown, refusal = typed, typed.refusal
        self.problem.show_text(f"{refusal} {_NOT_IN_USE}" if refusal else "", "error")
        self.grid.cells.mark(refusal.cell if isinstance(refusal, CellError) else None)
        self.export_button.setEnabled(any(any(cells[1:]) for cells in typed.basis.rows))
        self.describe()

    def _discard(self) -> None:
        self._typed.pop(self.subject, None)
        self.refresh()

    def _forget(self) -> None:
        self._typed.clear()

    def _export(self) -> None:
        import pandas as pd  # slow to import

        rows = (
            [cell.value if isinstance(cell, Stored) else "".join(cell) or None for cell in cells]
            for cells in self.stored().rows
        )
        frame = pd.DataFrame(rows, columns=list(self.TITLES)).dropna(axis="columns", how="all")
        title = f"{self.grid.accessibleName()}, {self.place.name}"
        notes = [f"{title}. Source: {self.own.source}", *self.own.notes] if self.own else [title]
        export_table(self, self._runner, title, frame, notes)

"""A place's life tables, one period at a time."""

from typing import cast

from PySide6.QtWidgets import QLineEdit

from engine.analysis.editing import with_population
from engine.data.calendar import Period
from engine.data.location import SEX_LABELS, SEXES
from engine.data.population import Population
from engine.errors import DataError
from engine.loading import typed_ages
from engine.loading.typed_ages import MEASURE_LABELS, Measure
from engine.loading.typed_cells import typed_period
from engine.messages import Message, join
from lifegui.charts import Chart
from lifegui.tabs.country.entry_grid import EntryGrid
from lifegui.tabs.country.showing import rates_figure
from lifegui.tabs.country.taking import put
from lifegui.tabs.country.typing_page import Draft, Subject, TypingPage
from lifegui.widgets import ChoiceBox, Notice, button, labelled_row
from lifegui.widgets.basics import explained, label_for
from lifegui.widgets.layouts import STRETCH, row
from lifegui.work.state import AppState

_NOTHING_YET = "Its death rates will be drawn here."
_HOW = (
    "One life table is enough to give the projected life tables this place's own age pattern. "
    "Give its year, and type or paste a column for each sex; the ages can be changed. Or open a "
    "file, with any number of years."
)
_NO_LIFE_EXPECTANCY = "This table gives no life expectancy at birth: it lacks some ages."
_NOTABLE = 1.0  # years between a stated life expectancy and its life table's
_COUNTS = "Deaths are summed over the period, and so are the mid-year populations."


class AgesPage(TypingPage):
    PAGE = ("by_age", "By age", "Life tables, death rates, or deaths and population by age.")
    TITLES = typed_ages.TITLES

    def __init__(self, state: AppState) -> None:
        about = "Age groups such as 0, 1-4 and 80+, or single ages. A dash is an unknown figure."
        grid = EntryGrid("Data by age", about, self.TITLES)
        super().__init__(state, grid, "A life table, death rates, or deaths and population by age.")
        self._chosen: dict[str, Period | None] = {}
        self.which = ChoiceBox[Period | None]("The life table to show, or a new one to type.")
        self.which.setMinimumContentsLength(9)
        self.year = explained(QLineEdit(), "The year or period of this table, such as 2019.")
        self.year.setMaximumWidth(96)
        self.measure = ChoiceBox(f"What the columns hold. {_COUNTS}", MEASURE_LABELS)
        self.measure.setMinimumContentsLength(22)
        self.remove_button = button(
            "Remove table", "Take this year's table out. Undo brings it back.", self._remove
        )
        self.chart, self.notice = Chart(_NOTHING_YET), Notice()
        choosing = (label_for(self.which, "S&how"), self.which, label_for(self.year, "&Year"))
        above = [
            row(*choosing, self.year, STRETCH, self.remove_button),
            labelled_row({"The f&igures are": self.measure}),
        ]
        self.lay_out(above, [], [(self.chart, 1), self.notice])
        self.which.activated.connect(self._choose)
        self.year.editingFinished.connect(self._on_year_typed)
        self.measure.activated.connect(self.take)

    @property
    def period(self) -> Period | None:
        """That of the table in the grid: at first the latest. None for a new one."""
        known = typed_ages.periods_of(self.own)
        latest = known[-1] if known else None
        chosen = self._chosen.get(self.place.key, latest)
        return chosen if chosen is None or chosen in known else latest

    @property
    def subject(self) -> Subject:
        return self.place.key, self.period

    @property
    def draft(self) -> Draft:
        return Draft(super().draft.rows, (self.year.text(), self.measure.value()))

    def stored(self) -> Draft:
        period = self.period
        rows, measure = typed_ages.rows_of(self.own, period)
        return Draft(rows, (period.label if period else "", measure))

    def show_draft(self, draft: Draft) -> None:
        super().show_draft(draft)
        self.year.setText(draft.choices[0])
        self.measure.set_value(cast(Measure, draft.choices[1]))

    def apply(self, draft: Draft) -> None:
        if not any(any(cells[1:]) for cells in draft.rows):
            if self.period is None:
                return
            raise DataError("The table is empty. Fill it, or press “Remove table”.")
        period = typed_period(self.year.text())
        tables = typed_ages.tables_in(self.place, period, self.measure.value(), draft.rows)
        made = typed_ages.with_tables(self.place, self.own, self.period, tables)
        self._chosen[self.place.key] = period
        self._put(made, "editing")

    def describe(self) -> None:
        own, period, are_counts = self.own, self.period, self.measure.value() == "counts"
        tables: dict[Period | None, str] = {p: p.label for p in typed_ages.periods_of(own)}
        self.which.set_choices(tables | {None: "A new one"})
        self.which.set_value(period)
        self.remove_button.setEnabled(period is not None)
        headings = ["Age"]
        for number, label in enumerate(SEX_LABELS[sex] for sex in SEXES):
            headings += [f"{label.split()[0]}:\ndeaths" if are_counts else label, "Person-\nyears"]
            self.grid.setColumnHidden(2 + 2 * number, not are_counts)
        self.grid.cells.set_headings(headings)
        if own is None or period is None:
            self.chart.clear(_NOTHING_YET)
            self.notice.show_text(_HOW)
        else:
            self.chart.set_figure(rates_figure(own, period))
            self._show_life_expectancy(own, period, are_counts and period.start < period.end)

    def _show_life_expectancy(self, own: Population, period: Period, is_pooled: bool) -> None:
        stated = {each.sex: each.by_period.get(period) for each in own.series}
        said: list[str] = []
        differences = []
        for series in own.computed:
            if (years := series.by_period.get(period)) is None:
                continue
            key = "{sex}: the table gives a life expectancy of {years:.2f}."
            if (figure := stated.get(series.sex)) is not None:
                key = "{sex}: the table gives {years:.2f} years, and you state {figure:g}."
                differences.append(abs(figure - years))
            said.append(Message(key, sex=SEX_LABELS[series.sex], years=years, figure=figure or 0))
        if differences:
            said.append("The two are one measurement, and the stated figure counts.")
        if is_far := max(differences, default=0) >= _NOTABLE:
            said.append("They differ much: check the table, and what its figures are.")
        text = join([*said, _COUNTS * is_pooled]) if said else _NO_LIFE_EXPECTANCY
        self.notice.show_text(text, "warning" if is_far or not said else "info")

    def _choose(self) -> None:
        self._chosen[self.place.key] = self.which.value()
        self.refresh()

    def _on_year_typed(self) -> None:
        if self.year.isModified():
            self.year.setModified(False)
            self.take()

    def _remove(self) -> None:
        own, period = self.own, self.period
        assert own is not None
        try:
            self._put(typed_ages.with_tables(self.place, own, period, ()), "removing")
        except DataError:
            key = "{name} has no other figure. To have it gone, press Remove below the list."
            self.notice.show_text(Message(key, name=self.place.name), "warning")

    def _put(self, made: Population, doing: str) -> None:
        own = with_population(self.state.own_series, made)
        put(self.state, f"{doing} a life table of {self.place.name}", own)
        self.look_at_its_sex()

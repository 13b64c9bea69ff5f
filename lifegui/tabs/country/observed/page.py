"""The page of a population's observed life tables, and of its nation's areas in order."""

from collections.abc import Callable
from functools import partial
from typing import Literal, NamedTuple

from PySide6.QtWidgets import QWidget

from engine.analysis.places.age_patterns import credited_rates
from engine.analysis.places.ranking import in_world, measurements, of_period, ranking
from engine.data.calendar import Period
from engine.data.location import SEX_LABELS, SEXES, Location, Sex
from engine.data.population import Population, areas_by_nation
from engine.errors import LifeGUIError
from engine.messages import Message
from engine.progress import Progress, in_turn
from engine.rates.tables.observed import observed_tables
from engine.rates.tables.pooled_years import MOST_YEARS
from lifegui.tabs.age_specific.display import Display
from lifegui.tabs.age_specific.views import Content
from lifegui.tabs.country.observed.contents import COLUMNS, life_table_content, ranking_content
from lifegui.widgets import ChoiceBox, LazyView, NumberBox, check_box
from lifegui.widgets.basics import label_for
from lifegui.widgets.layouts import PADDED, STRETCH, column, holder, row
from lifegui.work.state import AppState
from lifegui.work.tasks import TaskRunner

View = Literal["table", "areas"]
_VIEWS: dict[View, str] = {"table": "Life table", "areas": "Areas ranked"}
_NO_PLACE = "Open or type a population's deaths or death rates by age, to see its life tables."
_NO_RATES = "{name} has no data by age. Open or type its deaths and population, or its death rates."


class _Found(NamedTuple):
    """The periods that there are, and how to show one."""

    periods: list[Period]
    content: Callable[[Period], Content]


class ObservedPage(LazyView):
    """Follows `state.location` while that is a place of the user's, or else `show_place`."""

    PAGE = ("observed", "Life tables", "Observed life tables with intervals, and the areas ranked")

    def __init__(self, state: AppState) -> None:
        super().__init__()
        self._state = state
        self._place: Location | None = None
        self._found: _Found | None = None
        self._as_table: dict[View, bool] = {"table": True, "areas": False}
        self.runner, self.display = TaskRunner(self), Display(_NO_PLACE, COLUMNS)
        self.view: ChoiceBox[View] = ChoiceBox("Its life table, or its nation's areas in order.")
        self.sex: ChoiceBox[Sex] = ChoiceBox("The sex to show.")
        self.period: ChoiceBox[Period] = ChoiceBox("The year, or the pooled years, to show.")
        self.pool = NumberBox(
            1, MOST_YEARS, 0, "Join so many years, counted from the last, for a smaller error."
        )
        self.single_ages = check_box("Single ages", "Ages 0 to 100+, also from age groups.")
        self.all_periods = check_box("All years", "List the life tables of every period.")
        self._lay_out()
        for signal in (self.view.activated, self.sex.activated, self.single_ages.toggled):
            signal.connect(self.invalidate)
        self.pool.valueChanged.connect(self.invalidate)
        self.period.activated.connect(self._draw)
        self.all_periods.toggled.connect(self._draw)
        self.display.table_switch.clicked.connect(self._remember_switch)
        self.display.chart_switch.clicked.connect(self._remember_switch)
        self.display.chart.picked.connect(state.set_location)
        state.location_changed.connect(self._follow)
        self.watch(state.own_series_changed, state.panel_changed)
        self._follow()

    def show_place(self, place: Location) -> None:
        if place != self._place:
            self._place = place
            self.invalidate()

    def refresh(self) -> None:
        self._found = None
        by_key = {each.location.key: each for each in self._state.own_series}
        place = self._place or next((each.location for each in by_key.values()), None)
        own = by_key.get(place.key) if place else None
        nation = own.within if own and own.within else place
        areas = areas_by_nation(by_key.values()).get(nation.key, ()) if nation else ()
        has: dict[View, object] = {"table": own and own.rates, "areas": areas}
        self.view.refill({view: title for view, title in _VIEWS.items() if has[view]})
        self._choices.setVisible(any(has.values()))
        if not (place and nation and any(has.values())):
            self.runner.cancel()
            self.display.clear(Message(_NO_RATES, name=place.name) if place else _NO_PLACE)
            return
        view, pool = self.view.value(), int(self.pool.value())
        switch = self.display.table_switch if self._as_table[view] else self.display.chart_switch
        switch.setChecked(True)
        for tick in (self.single_ages, self.all_periods):
            tick.setVisible(view == "table")
        if own and view == "table":
            sex = self._offer_sexes({data.sex for data in own.rates})
            work = partial(self._tables, own, sex, pool, self.single_ages.isChecked())
        else:
            sex = self._offer_sexes({sex for area in areas for sex in area.sexes})
            work = partial(self._areas, areas, by_key.get(nation.key), nation, place, sex, pool)
        self.runner.start(work, self._take, on_error=self._refuse)

    def _tables(self, own: Population, sex: Sex, pool: int, single: bool, _: Progress) -> _Found:
        data = next(data for data in credited_rates(own) if data.sex == sex)
        tables = observed_tables(data, pool, single_ages=single)

        def content(period: Period) -> Content:
            return life_table_content(own, tables, period, all_periods=self.all_periods.isChecked())

        return _Found(tables.periods, content)

    def _areas(
        self,
        areas: tuple[Population, ...],
        own: Population | None,
        nation: Location,
        marked: Location,
        sex: Sex,
        pool: int,
        progress: Progress,
    ) -> _Found:
        known = {}
        for area, share in in_turn(areas, progress):
            share(0, area.location.name)
            known[area.location] = measurements(area, sex, pool)
        national = measurements(own, sex, pool) if own else {}

        def content(period: Period) -> Content:
            whole, panel = of_period(national, period), self._state.panel
            if own is None and panel is not None:
                whole = in_world(panel, nation, sex, period)
            return ranking_content(ranking(known, whole, period), nation, sex, period, marked)

        return _Found(sorted({period for each in known.values() for period in each}), content)

    def _follow(self) -> None:
        for each in self._state.own_series:
            for place in filter(None, (each.location, each.within)):
                if place.key == self._state.location:
                    self.show_place(place)
                    return

    def _offer_sexes(self, present: set[Sex]) -> Sex:
        self.sex.refill({sex: SEX_LABELS[sex] for sex in SEXES if sex in present})
        return self.sex.value()

    def _take(self, found: _Found) -> None:
        """The latest period comes first, and is shown unless the chosen one is still there."""
        self._found = found if found.periods else None
        self.period.refill({period: period.label for period in reversed(found.periods)})
        if not found.periods:
            self.display.clear("No area has a figure for so many years together. Pool fewer.")
        self._draw()

    def _refuse(self, error: LifeGUIError) -> None:
        self.period.refill({})
        self.display.clear(str(error))

    def _draw(self) -> None:
        if self._found is None:
            return
        self.display.show_content(content := self._found.content(self.period.value()))
        # The caption says these; an export keeps them.
        said = ["location", "code", "sex", *["period"] * (not self.all_periods.isChecked())]
        for number, name in enumerate(content.table.columns):
            is_hidden = self.view.value() == "table" and name in said
            self.display.table.view.setColumnHidden(number, is_hidden)

    def _remember_switch(self) -> None:
        if self.view.count():
            self._as_table[self.view.value()] = self.display.shows_table

    def _lay_out(self) -> None:
        fields: list[QWidget] = []
        for text, box, letters in (("Show", self.view, 10), ("Sex", self.sex, 7)):
            box.setMinimumContentsLength(letters)
            fields += [label_for(box, text), box]
        self.period.setMinimumContentsLength(8)
        fields += [label_for(self.period, "Period"), self.period]
        options = (
            label_for(self.pool, "Years pooled"),
            self.pool,
            self.single_ages,
            self.all_periods,
        )
        self._choices = holder(column(row(*fields, STRETCH), row(*options, STRETCH)))
        self.display.controls.addWidget(self._choices)
        self.setLayout(column(self.display, margins=PADDED))

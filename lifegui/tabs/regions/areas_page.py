"""The projections of subnational areas."""

from engine.analysis.analyses import area_forecasts
from engine.bayes.run import Run
from engine.data.location import Location
from engine.data.population import Population, areas_by_nation
from engine.data.text import listing
from engine.errors import DataError
from engine.projection import Forecast
from lifegui.tabs.regions.area_views import AreaViews
from lifegui.tabs.regions.forecast_views import SexBox, side_bar
from lifegui.widgets import ChoiceBox, EmptyScreen, LazyView, LocationList, Notice, button
from lifegui.widgets.layouts import PADDED, Gap, column, holder, row, stack
from lifegui.work.state import AppState


class AreasPage(LazyView):
    def __init__(self, state: AppState) -> None:
        super().__init__()
        self._state = state
        self._followed: str | None = None
        self._shown: tuple[Location, tuple[Forecast, ...]] | None = None
        self.empty = EmptyScreen(
            "Project the provinces or states of a country",
            "Give their life expectancy at birth under My country; one observation of each is "
            "enough. Every area then follows its country's trajectories, from its own difference.",
        )
        self.empty.add_button("Add areas…", "Go to the Areas page of My country.", self._edit)
        self.country: ChoiceBox[str] = ChoiceBox("The country whose areas are shown.")
        self.list, self.sex, self.views = LocationList(), SexBox(), AreaViews(state)
        self.edit_button = button(
            "E&dit these areas…", "Their figures, and how they follow the nation.", self._edit
        )
        self.refusal = Notice()
        self.views.set_sex_box(self.sex)
        side = side_bar(self.country, self.list, self.edit_button)
        self._content = holder(row(side, Gap(6), (column(self.refusal, (self.views, 1)), 1)))
        self._stack = stack(self.empty, self._content)
        self.setLayout(column(self._stack, margins=PADDED))
        self.country.activated.connect(self.invalidate)
        self.sex.activated.connect(self._draw)
        self.list.current_changed.connect(self._draw)
        self.watch(state.projection_changed, state.location_changed)

    @property
    def areas(self) -> tuple[Population, ...]:
        """Those on screen."""
        return areas_by_nation(self._state.own_series).get(self.country.value(), ())

    def refresh(self) -> None:
        run = self._state.run
        self._stack.setCurrentWidget(self._content if run and run.areas else self.empty)
        if run is None or run.projection is None or not run.areas:
            return
        self.country.set_choices({country.key: country.name for country in run.divided})
        if self._state.location != self._followed:
            self._follow(run, self._state.location or "")
        country = run.divided[self.country.currentIndex()]
        try:  # quick, since the task that made the state's projection has worked them out
            self._show(country, area_forecasts(run, self._state.analyses, country))
        except DataError as refusal:
            self._show_refusal(refusal)

    def _follow(self, run: Run, key: str) -> None:
        """To the nation or the area that was picked in another tab."""
        self._followed, own = key or None, run.population(key)
        if (nation := own.within.key if own and own.within else key) in run.areas:
            self.country.set_value(nation)
            self.list.set_locations(each.location for each in run.areas[nation])
            self.list.set_current_key(key)

    def _show(self, country: Location, forecasts: tuple[Forecast, ...]) -> None:
        self._shown = (country, forecasts)
        areas = {forecast.location.key: forecast.location for forecast in forecasts}
        left_out = [p.location.name for p in self.areas if p.location.key not in areas]
        text = f"No observation within the run's years, so not projected: {listing(left_out)}."
        self.refusal.show_text(text if left_out else "", "warning")
        self.list.set_locations(areas.values())
        if self.list.current_key() is None:
            self.list.set_current_key(min(areas))
        self.sex.offer(forecasts)
        self._draw()

    def _show_refusal(self, error: DataError) -> None:
        self._shown = None
        self.list.set_locations(())
        self.refusal.show_text(str(error), "warning")
        self._draw()

    def _draw(self) -> None:
        run, projection = self._state.run, self._state.projection
        self.views.setEnabled(self._shown is not None)
        if run is None or projection is None or self._shown is None:
            self.views.show_nothing()
        else:
            country, forecasts = self._shown
            key = self.list.current_key()
            self.views.show_areas(run, projection, country, self.sex.chosen(forecasts), key)

    def _edit(self) -> None:
        if self.country.count() and self._stack.currentWidget() is self._content:
            self._state.set_location(self.country.value())
        self._state.request_page("country", "areas")

"""Opens subnational series, and shows their projections."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from engine.analysis.analyses import area_forecasts, model_projection
from engine.analysis.places.areas import areas_in, subdivide
from engine.analysis.places.relations import RELATION_LABELS
from engine.data.location import Location
from engine.data.panel import Panel
from engine.data.population import Population, areas_by_nation, joined
from engine.data.text import listing
from engine.errors import DataError
from engine.projection import Forecast
from lifegui.tabs.data.importing import import_data
from lifegui.tabs.regions.area_views import AreaViews
from lifegui.tabs.regions.country_dialog import CountryDialog
from lifegui.tabs.regions.forecast_views import SexBox, side_bar
from lifegui.widgets import ChoiceBox, EmptyScreen, LazyView, LocationList, Notice, button, dialogs
from lifegui.widgets.layouts import PADDED, Gap, column, extend, holder, labelled_row, row, stack
from lifegui.work.state import AppState

_OPEN = ("O&pen areas…", "Open a file with the life expectancy of provinces or states.")


class AreasPage(LazyView):
    def __init__(self, state: AppState) -> None:
        super().__init__()
        self._state = state
        self._wanted: str | None = None
        self._shown: tuple[Location, tuple[Forecast, ...]] | None = None
        self.empty = EmptyScreen(
            "Project the provinces or states of a country",
            "Open a file with their life expectancy at birth; one observation of each is enough. "
            "Every area then follows its country's trajectories, from its own last difference.",
        )
        self.empty.add_button(*_OPEN, self._open)
        self.country: ChoiceBox[str] = ChoiceBox("The country whose areas are shown.")
        self.list, self.sex, self.views = LocationList(), SexBox(), AreaViews(state)
        self.method = ChoiceBox(
            "How an area relates to its country. The first is the method of Ševčíková and Raftery "
            "(2021); the other two add no uncertainty of the area's own.",
            RELATION_LABELS,
        )
        self.method.setSizeAdjustPolicy(ChoiceBox.SizeAdjustPolicy.AdjustToContents)
        self.open_button = button(*_OPEN, self._open)
        self.remove_button = button(
            "R&emove", "Take this country's areas out of the run.", self._remove
        )
        self.notice, self.refusal = Notice(), Notice()
        self.views.set_sex_box(self.sex)
        bar = extend(labelled_row({"&Method": self.method}), self.remove_button)
        side = side_bar(self.country, self.list, self.open_button)
        self._content = holder(row(side, Gap(6), (column(bar, self.refusal, (self.views, 1)), 1)))
        self._stack = stack(self.empty, self._content)
        self.setLayout(column(self.notice, (self._stack, 1), margins=PADDED))
        self.country.activated.connect(self.invalidate)
        self.method.activated.connect(self._change_method)
        self.sex.activated.connect(self._draw)
        self.list.current_changed.connect(self._draw)
        self.watch(state.projection_changed)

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
        if self._wanted in run.areas:
            self.country.set_value(self._wanted)
            self._wanted = None
        country = run.divided[self.country.currentIndex()]
        self.method.set_value(run.areas[country.key][0].follows)
        try:  # quick, since the task that made the state's projection has worked them out
            self._show(country, area_forecasts(run, self._state.analyses, country))
        except DataError as refusal:
            self._show_refusal(refusal)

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

    def _open(self) -> None:
        if (loaded := import_data(self, "areas")) and loaded.panel:
            self.take(loaded.panel)

    def take(self, panel: Panel) -> None:
        """Projects its areas, after asking what is left open."""
        try:
            found, skipped = self._areas_in(panel)
        except DataError as error:
            dialogs.show_error(self, error)
            return
        if not found:
            return
        names = {each.within.key: each.within.name for each in found if each.within}
        again = [names[key] for key in areas_by_nation(self._state.own_series) if key in names]
        if again and not dialogs.ask(self, f"Replace the areas of {listing(again)}?", ["Replace"]):
            return
        text = f"Not in this run, so their areas were not taken: {listing(skipped)}."
        self.notice.show_text(text if skipped else "", "warning")
        self._wanted = next(iter(names))
        self._put(f"adding the areas of {listing(list(names.values()))}", names, found)

    def _areas_in(self, panel: Panel) -> tuple[Sequence[Population], list[str]]:
        assert self._state.run is not None
        projected = model_projection(self._state.run).locations
        if any(place.parent is not None for place in panel.locations):
            return areas_in(panel, projected)
        names = listing([place.name for place in panel.locations], most=3)
        country = CountryDialog(self, names, projected).ask()
        return subdivide(country, panel, self._state.run.codes[country.key]) if country else (), []

    def _change_method(self) -> None:
        changed = [replace(each, follows=self.method.value()) for each in self.areas]
        self._put(f"changing the areas of {self.country.currentText()}", (), changed)

    def _remove(self) -> None:
        name = self.country.currentText()
        if dialogs.ask(self, f"Remove the areas of {name}?", ["Remove"]):
            self._put(f"removing the areas of {name}", [self.country.value()], ())

    def _put(self, what: str, emptied: Collection[str], areas: Sequence[Population]) -> None:
        """The nations with the keys `emptied` lose their present areas."""
        own = self._state.own_series
        kept = (each for each in own if not each.within or each.within.key not in emptied)
        self._state.set_populations(what, joined(kept, areas))

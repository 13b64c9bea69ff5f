"""Several locations on one chart."""

from engine.data.text import listing
from engine.errors import DataError
from lifegui.charts.results.charted_run import Results
from lifegui.charts.results.fan import locations_figure
from lifegui.tabs.projections.browser import Browser
from lifegui.tabs.projections.controls import interval_choice
from lifegui.tabs.projections.view import ChartView
from lifegui.widgets import LocationList, button, hint
from lifegui.widgets.layouts import extend

MOST_LOCATIONS = 16


class CompareView(ChartView):
    """`locations` takes the place of the tab's own list while this view is shown."""

    PAGE = ("compare", "Compare", "Several locations on one chart.")

    def __init__(self, browser: Browser) -> None:
        super().__init__(browser)
        self.locations = LocationList(checkable=True)
        self.intervals = interval_choice((80,))
        self.clear_button = button("Untick all", "Start a new comparison.", self._clear)
        self._hint = hint()
        self._colours: dict[str, int] = {}
        extend(self.controls, self.intervals, self.clear_button, (self._hint, 1))
        self.watch(self.intervals.changed, self.locations.checked_changed)

    def begin_with(self, key: str) -> None:
        if len(self.locations.checked_keys()) < 2:
            self.locations.set_checked_keys([key])
            self.locations.set_current_key(key)
            self.invalidate()

    def draw(self, results: Results) -> None:
        ticked = set(self.locations.checked_keys()) & {p.key for p in results.projection.locations}
        # A location keeps its colour when another joins or leaves.
        self._colours = {key: colour for key, colour in self._colours.items() if key in ticked}
        for key in sorted(ticked - set(self._colours)):
            self._colours[key] = min(set(range(len(ticked))) - set(self._colours.values()))
        present = {sex for key in self._colours for sex in results.sexes_of(key)}
        sex = self.offer_sexes([s for s in results.projection.sexes if s in present or not present])
        keys = [key for key in self._colours if sex in results.sexes_of(key)]
        missing = [results.location(key).name for key in self._colours if key not in keys]
        advice = "Tick more locations in the list." if len(keys) == 1 else ""
        absent = f"Not projected for this sex: {listing(missing)}."
        self._hint.setText(absent if missing else advice)
        if not 0 < len(keys) <= MOST_LOCATIONS:
            raise DataError(f"Tick up to {MOST_LOCATIONS} locations in the list to compare them.")
        intervals, colours = self.intervals.value(), [self._colours[key] for key in keys]
        self.chart.set_figure(locations_figure(results, keys, sex, intervals, colours))
        forecasts = [results.forecast(key, sex) for key in keys]
        self.show_summary("Comparison", forecasts, intervals, results.notes(forecasts))

    def _clear(self) -> None:
        self.locations.set_checked_keys(())
        self.invalidate()

"""Opens subnational series, and shows their projections."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtWidgets import QHBoxLayout, QStackedWidget, QVBoxLayout, QWidget

from engine.analysis.analyses import Analyses, area_forecasts, full_projection, model_projection
from engine.analysis.places.areas import METHOD_LABELS, Subdivision, subdivide, subdivisions_in
from engine.data.panel import Panel
from engine.data.text import listing
from engine.errors import DataError
from engine.projection import Forecast
from lifegui.tabs.data.importing import import_data
from lifegui.tabs.regions.area_views import AreaViews
from lifegui.tabs.regions.country_dialog import CountryDialog
from lifegui.tabs.regions.forecast_views import SexBox
from lifegui.widgets import (
    ChoiceBox,
    EmptyScreen,
    LazyView,
    LocationList,
    Notice,
    TaskBar,
    button,
    dialogs,
)
from lifegui.widgets.layouts import labelled_row
from lifegui.work.state import AppState
from lifegui.work.tasks import TaskRunner

_OPEN = ("O&pen areas…", "Open a file with the life expectancy of provinces or states.")


class AreasPage(LazyView):
    def __init__(self, state: AppState) -> None:
        super().__init__()
        self._state = state
        self._wanted: str | None = None
        self._shown: tuple[Subdivision, tuple[Forecast, ...]] | None = None
        self.runner = TaskRunner(self)
        state.study_replacing.connect(self.runner.cancel)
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
            METHOD_LABELS,
        )
        self.method.setSizeAdjustPolicy(ChoiceBox.SizeAdjustPolicy.AdjustToContents)
        self.open_button = button(*_OPEN, self._open)
        self.remove_button = button(
            "R&emove", "Take this country's areas out of the run.", self._remove
        )
        self.notice, self.refusal = Notice(), Notice()
        self._content = QWidget()
        self._stack = QStackedWidget()
        self._arrange()
        self.country.activated.connect(self.invalidate)
        self.method.activated.connect(self._change_method)
        self.sex.activated.connect(self._draw)
        self.list.current_changed.connect(self._draw)
        self.watch(state.projection_changed)

    @property
    def subdivision(self) -> Subdivision:
        """The one on screen."""
        return self._state.analyses.subdivisions[self.country.currentIndex()]

    def refresh(self) -> None:
        run, analyses = self._state.run, self._state.analyses
        self._stack.setCurrentWidget(self._content if analyses.subdivisions else self.empty)
        if run is None or run.projection is None or not analyses.subdivisions:
            return
        countries = {s.country.key: s.country.name for s in analyses.subdivisions}
        self.country.set_choices(countries)
        if self._wanted is not None and self._wanted in countries:
            self.country.set_value(self._wanted)
        self._wanted, subdivision = None, self.subdivision
        self.method.set_value(subdivision.method)
        try:  # quick, since the task that made the state's projection has worked them out
            self._show(subdivision, area_forecasts(run, analyses, subdivision))
        except DataError as refusal:
            self._show_refusal(refusal)

    def _arrange(self) -> None:
        side = QWidget()
        side.setFixedWidth(235)
        column = QVBoxLayout(side)
        column.setContentsMargins(0, 0, 0, 0)
        for widget in (self.country, self.list, self.open_button):
            column.addWidget(widget)
        self.views.set_sex_box(self.sex)
        bar = labelled_row({"&Method": self.method})
        bar.addWidget(self.remove_button)
        main = QVBoxLayout()
        main.addLayout(bar)
        main.addWidget(self.refusal)
        main.addWidget(self.views, 1)
        row = QHBoxLayout(self._content)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(side)
        row.addSpacing(6)
        row.addLayout(main, 1)
        self._stack.addWidget(self.empty)
        self._stack.addWidget(self._content)
        layout = QVBoxLayout(self)
        layout.addWidget(self.notice)
        layout.addWidget(self._stack, 1)
        progress = TaskBar(self.runner)
        progress.cancel_button.clicked.connect(self.invalidate)  # back to the method in force
        layout.addWidget(progress)

    def _show(self, subdivision: Subdivision, forecasts: tuple[Forecast, ...]) -> None:
        self._shown = (subdivision, forecasts)
        areas = {forecast.location.key: forecast.location for forecast in forecasts}
        left_out = [p.name for p in subdivision.areas.locations if p.key not in areas]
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
            subdivision, forecasts = self._shown
            key = self.list.current_key()
            self.views.show_areas(run, projection, subdivision, self.sex.chosen(forecasts), key)

    def _open(self) -> None:
        if (loaded := import_data(self, "areas")) and loaded.panel:
            self.take(loaded.panel)

    def take(self, areas: Panel) -> None:
        """Projects them, after asking what is left open."""
        try:
            found, skipped = self._subdivisions(areas)
        except DataError as error:
            dialogs.show_error(self, error)
            return
        if not found:
            return
        earlier = {s.country.key for s in self._state.analyses.subdivisions}
        again = [s.country.name for s in found if s.country.key in earlier]
        if again and not dialogs.ask(self, f"Replace the areas of {listing(again)}?", ["Replace"]):
            return
        text = f"Not in this run, so their areas were not taken: {listing(skipped)}."
        self.notice.show_text(text if skipped else "", "warning")
        self._keep(found)

    def _subdivisions(self, panel: Panel) -> tuple[list[Subdivision], list[str]]:
        assert self._state.run is not None
        projected = model_projection(self._state.run).locations
        if any(place.parent is not None for place in panel.locations):
            return subdivisions_in(panel, projected)
        names = listing([place.name for place in panel.locations], most=3)
        country = CountryDialog(self, names, projected).ask()
        return [subdivide(country, panel)] if country else [], []

    def _change_method(self) -> None:
        self._keep([replace(self.subdivision, method=self.method.value())])

    def _keep(self, subdivisions: Sequence[Subdivision]) -> None:
        run = self._state.run
        assert run is not None

        def changed(analyses: Analyses) -> Analyses:
            for subdivision in subdivisions:
                analyses = analyses.with_subdivision(subdivision)
            return analyses

        def keep(_: object) -> None:
            self._wanted = subdivisions[0].country.key
            self._state.set_analyses(changed(self._state.analyses))

        analyses = changed(self._state.analyses)
        self.runner.start(
            lambda progress: full_projection(run, analyses, progress), keep, "Projecting the areas…"
        )

    def _remove(self) -> None:
        subdivision = self.subdivision
        if dialogs.ask(self, f"Remove the areas of {subdivision.country.name}?", ["Remove"]):
            self._state.set_analyses(self._state.analyses.without_subdivision(subdivision))

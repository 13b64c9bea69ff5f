"""Picks, builds and changes regions."""

from collections.abc import Sequence

from engine.analysis.analyses import (
    Analyses,
    full_projection,
    model_projection,
    possible_members,
    region_forecasts,
    with_members,
)
from engine.analysis.places.members import un_regions
from engine.analysis.places.region_file import regions_from_file
from engine.analysis.places.regions import Region
from engine.analysis.places.weights import built_in_weights
from engine.bayes.run import Run
from engine.data.location import Location
from engine.data.text import counted
from engine.errors import LifeGUIError
from engine.projection import Forecast
from lifegui.tabs.regions.forecast_views import SexBox, side_bar
from lifegui.tabs.regions.members_dialog import MembersDialog
from lifegui.tabs.regions.region_list import RegionList
from lifegui.tabs.regions.region_views import RegionViews
from lifegui.tabs.regions.weights_bar import WeightsBar
from lifegui.widgets import LazyView, Notice, TaskBar, button, dialogs
from lifegui.widgets.layouts import PADDED, STRETCH, Gap, column, holder, row
from lifegui.work.state import AppState
from lifegui.work.tasks import TaskRunner

_TABLES = "Tables (*.csv *.tsv *.txt *.xlsx *.xls *.ods);;All files (*)"


class RegionsPage(LazyView):
    """A UN region is only looked at, until the user saves or changes it."""

    def __init__(self, state: AppState) -> None:
        super().__init__()
        self._state = state
        self._name = ""
        self._ready_made: list[Region] = []
        self._shown: tuple[Run, Region, tuple[Forecast, ...]] | None = None
        self.runner, self._viewer = TaskRunner(self), TaskRunner(self)
        state.study_replacing.connect(self.runner.cancel)
        self.list, self.weights, self.sex = RegionList(), WeightsBar(), SexBox()
        self.views, self.notice = RegionViews(state), Notice()
        self.new_button = button(
            "&New region…", "Choose members from a list or on the map.", self._new, primary=True
        )
        self.file_button = button(
            "Regions from a f&ile…",
            "Read a list of countries. Columns headed “region” and “weight” are optional.",
            self._import,
        )
        self.save_all_button = button(
            "Save &all UN regions",
            "Add every UN region to the run, and so to its tables and reports.",
            lambda: self._add(self._unsaved()),
        )
        self.edit_button = button("&Members…", "Change the name or the members.", self._edit)
        self.save_button = button(
            "&Save with the run",
            "Keep this region in the run file, and show it on the Projections tab.",
            lambda: self._add([self.region]),
        )
        self.remove_button = button("R&emove", "Take this region out of the run.", self._remove)
        self.views.set_sex_box(self.sex)
        bar = row(self.weights, STRETCH, self.edit_button, self.save_button, self.remove_button)
        self._details = holder(column(bar, (self.views, 1)))
        side = side_bar(self.list, self.new_button, self.file_button, self.save_all_button)
        main = column(TaskBar(self.runner), self.notice, (self._details, 1))
        self.setLayout(row(side, Gap(6), (main, 1), margins=PADDED))
        self.list.chosen.connect(self._choose)
        self.weights.edited.connect(self._replace)
        self.sex.activated.connect(self._draw)
        self.runner.busy_changed.connect(self._show_busy)
        self.watch(state.projection_changed)

    @property
    def region(self) -> Region:
        """The one on screen."""
        return next(region for region in self._listed() if region.name == self._name)

    def refresh(self) -> None:
        run = self._state.run
        if run is None or run.projection is None:
            return
        self._ready_made = un_regions(run.projection.locations)
        names = [region.name for region in self._listed()]
        if self._name not in names:
            self._name = names[0] if names else ""
        self.list.fill(self._state.analyses.regions, self._unsaved(), self._name)
        self.save_all_button.setEnabled(bool(self._unsaved()))
        self._details.setVisible(bool(names))
        if names:
            self._choose(self._name)
        else:
            self.notice.show_text("No UN region has a member in this run. Press New region.")

    @property
    def _run(self) -> Run:
        assert self._state.run is not None
        return self._state.run

    def _unsaved(self) -> list[Region]:
        saved = {region.name for region in self._state.analyses.regions}
        return [region for region in self._ready_made if region.name not in saved]

    def _listed(self) -> list[Region]:
        return [*self._state.analyses.regions, *self._unsaved()]

    def _choose(self, name: str) -> None:
        self._name = name
        run, analyses, region = self._run, self._state.analyses, self.region
        self.save_button.setVisible(region not in analyses.regions)
        self.remove_button.setVisible(region in analyses.regions)
        self.weights.show_region(region, model_projection(run).forecasts[0].past[-1].end)
        self._viewer.start(
            lambda progress: region_forecasts(run, analyses, region, progress),
            lambda forecasts: self._show(run, region, forecasts),
            on_error=self._show_refusal,
        )

    def _show(self, run: Run, region: Region, forecasts: tuple[Forecast, ...]) -> None:
        self._shown = (run, region, forecasts)
        self.notice.clear()
        self.sex.offer(forecasts)
        self._draw()

    def _show_refusal(self, error: LifeGUIError) -> None:
        self._shown = None
        self.notice.show_text(str(error), "warning")
        self._draw()

    def _draw(self) -> None:
        self.views.setVisible(self._shown is not None)
        if self._shown is not None:
            run, region, forecasts = self._shown
            run, region = with_members(run, self._state.analyses, region)
            self.views.show_region(run, region, self.sex.chosen(forecasts))

    def _show_busy(self, busy: bool) -> None:
        for part in (self.list, self._details, self.new_button, self.file_button):
            part.setEnabled(not busy)
        if not busy:
            self.invalidate()  # after a cancel, the controls go back to what is saved

    def _ask_members(self, region: Region | None) -> tuple[str, tuple[Location, ...]] | None:
        projected = possible_members(self._run)
        taken = {other.name for other in self._state.analyses.regions if other is not region}
        dialog = MembersDialog(self, projected, taken | {place.name for place in projected})
        return dialog.ask(region.name, region.members) if region else dialog.ask("My region", ())

    def _new(self) -> None:
        if answer := self._ask_members(None):
            self._add([Region(*answer, built_in_weights(answer[1]))])

    def _edit(self) -> None:
        if answer := self._ask_members(self.region):
            self._replace(self.region.with_members(*answer))

    def _import(self) -> None:
        if path := dialogs.open_file(self, "Open a list of countries", _TABLES):
            projected = possible_members(self._run)
            self.runner.start(lambda _: regions_from_file(path, projected), self._add, "Reading…")

    def _remove(self) -> None:
        region = self.region
        if dialogs.ask(self, f"Remove {region.name} from the run?", ["Remove"]):
            self._state.set_analyses(self._state.analyses.without_region(region))

    def _add(self, regions: Sequence[Region]) -> None:
        self._apply(regions, None)

    def _replace(self, region: Region) -> None:
        self._apply([region], self.region if self.region in self._state.analyses.regions else None)

    def _apply(self, regions: Sequence[Region], replacing: Region | None) -> None:
        """Projects them in the background first, so that no tab has to wait for that."""

        def changed(analyses: Analyses) -> Analyses:
            for region in regions:
                analyses = analyses.with_region(region, replacing)
            return analyses

        def keep(_: object) -> None:
            self._name = regions[0].name
            self._state.set_analyses(changed(self._state.analyses))
            self._state.notify(f"{counted(len(regions), 'region')} will be saved with the run.")

        run, analyses = self._run, self._state.analyses
        self.runner.start(
            lambda progress: full_projection(run, changed(analyses), progress), keep, "Projecting…"
        )

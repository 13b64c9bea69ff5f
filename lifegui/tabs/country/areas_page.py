"""All areas of a nation in one grid, and how they follow it."""

from engine.analysis.analyses import area_forecasts
from engine.analysis.editing import with_every_area
from engine.analysis.places.relations import RELATION_LABELS
from engine.analysis.places.scaling import as_observed, check_sizes, means_among, told_together
from engine.cautions import Caution, Gravity
from engine.data.location import Location
from engine.data.population import Population
from engine.errors import DataError
from engine.loading import typed_areas
from engine.loading.typed_areas import AreaName
from engine.messages import Message, join
from lifegui.tabs.country.entry_grid import EntryGrid
from lifegui.tabs.country.errors_bar import HEADINGS, ErrorsBar
from lifegui.tabs.country.taking import population_at, put
from lifegui.tabs.country.typing_page import Draft, Subject, TypingPage
from lifegui.tabs.country.worlds import world_for
from lifegui.tabs.data.sources import Source
from lifegui.widgets import ChoiceBox, Notice, button, check_box, dialogs
from lifegui.widgets.basics import label_for
from lifegui.widgets.layouts import STRETCH, Gap, row
from lifegui.work.state import AppState

_HOW = (
    "Type or paste a row for each province and year, or open a file. One observation of each is "
    "enough. Every area follows {nation} from its own difference, and is projected yearly."
)
_NO_NATION = (
    "{nation} is not in the world data and has no figures of yours, so there is no nation for "
    "these areas to follow. Give its life expectancy first."
)


class AreasPage(TypingPage):
    PAGE = ("areas", "Areas", "The nation's provinces or states, and how they follow it.")
    TITLES = typed_areas.TITLES

    def __init__(self, state: AppState) -> None:
        about = (
            "An area's name, a year, its life expectancy at birth with any standard error (s.e.), "
            "and its population of both sexes, if you know it. Typing over a name renames the area."
        )
        grid = EntryGrid("Areas", about, ("Area", "Year", *HEADINGS, "Population"))
        super().__init__(state, grid, "The life expectancy of provinces or states.")
        grid.cells.has_names = True
        grid.fix_width(0, "A province with a long name")
        grid.fix_width(len(self.TITLES) - 1, "1 000 000 000")
        self.errors, self.notice = ErrorsBar(grid, 2), Notice()
        self.follows = ChoiceBox(
            "How an area relates to its nation. The first is the method of Ševčíková and Raftery "
            "(2021); the other two add no uncertainty of the area's own.",
            RELATION_LABELS,
        )
        self.follows.setSizeAdjustPolicy(ChoiceBox.SizeAdjustPolicy.AdjustToContents)
        self.scale = check_box(
            "S&cale to the nation",
            "Shift all areas' projections alike, so that their mean by population is the nation's. "
            "Their observations stay as they are.",
        )
        self.show_button = button(
            "Show their projections",
            "In the Regions tab, once there is a run.",
            self._go_to_regions,
        )
        label = label_for(self.follows, "They follo&w it by")
        options = row(label, self.follows, Gap(10), self.scale, STRETCH, self.show_button)
        self.lay_out([options, self.notice], [self.errors], [])
        self.follows.activated.connect(self._change_relation)
        self.scale.clicked.connect(self._change_scaling)
        self.watch(state.projection_changed)

    @property
    def nation(self) -> Location:
        return (self.own and self.own.within) or self.place

    @property
    def areas(self) -> list[Population]:
        nation = self.nation
        return [each for each in self.state.own_series if each.lies_in(nation)]

    @property
    def subject(self) -> Subject:
        return self.nation.key, None

    def stored(self) -> Draft:
        return Draft(typed_areas.rows_of(self.areas))

    def show_draft(self, draft: Draft) -> None:
        super().show_draft(draft)
        self.errors.forget()

    def apply(self, draft: Draft) -> None:
        nation = self.nation
        own, moves = typed_areas.with_rows(self.state.own_series, nation, draft.rows)
        if not self.areas and own != self.state.own_series:
            self._check_nation()
        if self.place.key not in {each.location.key for each in own}:
            self.place = nation  # the area in front is renamed or removed
        put(self.state, f"editing the areas of {nation.name}", own, moves)
        keys = {area.location.name: area.location.key for area in self.areas}
        for cells in self.grid.cells.rows:
            if (name := "".join(cells[0])) in keys:
                cells[0] = AreaName(name, keys[name])

    def read(self, source: Source | None) -> None:
        self.taker.read_areas(source, self.nation)

    def describe(self) -> None:
        areas = self.areas
        for control in (self.follows, self.scale, self.show_button):
            control.setEnabled(bool(areas))
        self.scale.setChecked(any(area.scaled for area in areas))
        how = Message(_HOW, nation=self.nation.name)
        if not areas:
            self.notice.show_text(how)
            return
        self.follows.set_value(areas[0].follows)
        try:
            self._check_nation()
            if self.scale.isChecked():
                check_sizes(areas, self.nation)
            means = self._means(areas)
        except DataError as error:
            self.notice.show_text(str(error), "warning")
            return
        cures = dict.fromkeys(mean.cure for mean in means)
        is_grave = any(mean.gravity >= Gravity.WARNING for mean in means)
        text = join([told_together(means), *cures])
        self.notice.show_text(text or how, "warning" if is_grave else "info")

    def _means(self, areas: list[Population]) -> list[Caution]:
        """What the run says of their mean, if it has these figures; else what they say alone."""
        state, nation = self.state, self.nation
        if (run := state.run) and run.projection and run.own == state.own_series:
            return means_among(area_forecasts(run, state.analyses, nation))
        own = population_at(state, nation)
        series = world_for(state, areas).series(nation.key) | (own.by_sex if own else {})
        return [mean for each in series.values() for mean in as_observed(areas, each, own)]

    def _check_nation(self) -> None:
        state, nation = self.state, self.nation
        if not population_at(state, nation) and world_for(state, ()).row(nation.key) is None:
            raise DataError(Message(_NO_NATION, nation=nation.name))

    def _change_relation(self) -> None:
        own = with_every_area(self.state.own_series, self.nation, follows=self.follows.value())
        put(self.state, f"changing how the areas follow {self.nation.name}", own)

    def _change_scaling(self, scaled: bool) -> None:
        with dialogs.refusals_shown(self):
            if scaled:
                check_sizes(self.areas, self.nation)
            own = with_every_area(self.state.own_series, self.nation, scaled=scaled)
            put(self.state, f"the change of scaling to {self.nation.name}", own)
        self.describe()

    def _go_to_regions(self) -> None:
        self.state.set_location(self.place.key)
        self.state.request_page("regions", "subnational_areas")

"""A place's life expectancy at birth, beside the world data's, and what will become of it."""

from dataclasses import replace

from engine.analysis.editing import with_every_area, with_population
from engine.loading import typed_series
from lifegui.charts import Chart
from lifegui.tabs.country.entry_grid import EntryGrid
from lifegui.tabs.country.errors_bar import HEADINGS, ErrorsBar
from lifegui.tabs.country.showing import has_earlier_years, own_figure, show_outcome
from lifegui.tabs.country.taking import put
from lifegui.tabs.country.typing_page import Draft, TypingPage
from lifegui.tabs.country.worlds import world_for
from lifegui.widgets import Notice, check_box
from lifegui.work.state import AppState

_NOTHING_YET = "Your values will be drawn here."
_HOW = (
    "Type life expectancy at birth for the years that you have, however uneven, with any error as "
    "in 67.6 ± 1.5. Or paste it, or open a file. No other country's numbers change."
)


class SeriesPage(TypingPage):
    PAGE = ("life_expectancy", "Life expectancy", "At birth, by year and sex, with its errors.")
    TITLES = typed_series.TITLES

    def __init__(self, state: AppState) -> None:
        about = (
            "A year or a period, such as 2012 or 2010-2012, and life expectancy at birth for the "
            "sexes that you have. Its standard error (s.e.) is optional."
        )
        grid = EntryGrid("Life expectancy at birth", about, ("Year", *HEADINGS))
        super().__init__(state, grid, "Life expectancy with any errors, or data by age.")
        self.errors, self.chart, self.notice = ErrorsBar(grid, 1), Chart(_NOTHING_YET), Notice()
        self.keeps_earlier = check_box(
            "&Keep the world data's earlier years beneath it",
            "A short series then learns its pace from the country's earlier history too. A step "
            "between the two sources is not taken for a change.",
        )
        for column, widest in {0: "2010-2012", 2: "0.765", 4: "0.765", 6: "0.765"}.items():
            grid.fix_width(column, widest)
        self.lay_out([self.errors], [self.keeps_earlier], [(self.chart, 1), self.notice])
        self.keeps_earlier.clicked.connect(self._keep_earlier)

    def stored(self) -> Draft:
        return Draft(typed_series.rows_of(self.own))

    def show_draft(self, draft: Draft) -> None:
        super().show_draft(draft)
        self.errors.forget()

    def apply(self, draft: Draft) -> None:
        before, name = self.own, self.place.name
        if before is None and not any(any(cells[1:]) for cells in draft.rows):
            return
        made = typed_series.with_rows(self.place, before, draft.rows)
        own = with_population(self.state.own_series, made)
        if made.within and made.yearly:
            own = with_every_area(own, made.within, yearly=True)
        put(self.state, f"editing {name}" if before else f"adding {name}", own)
        self.look_at_its_sex()

    def describe(self) -> None:
        state, own = self.state, self.own
        world = world_for(state, state.own_series)
        if own is None and world.row(self.place.key) is None:
            self.chart.clear(_NOTHING_YET)
        else:
            self.chart.set_figure(own_figure(self.place, own, world))
        if own is None:
            self.notice.show_text(_HOW)
        else:
            show_outcome(self.notice, own, world, state.settings)
        has_earlier = bool(own and not own.within and has_earlier_years(own, world, state.settings))
        self.keeps_earlier.setVisible(has_earlier)
        self.keeps_earlier.setChecked(bool(own and own.keeps_earlier))

    def _keep_earlier(self, keeps: bool) -> None:
        assert self.own is not None
        own = with_population(self.state.own_series, replace(self.own, keeps_earlier=keeps))
        put(self.state, f"editing {self.place.name}", own)

"""How many people a place has."""

from engine.analysis.editing import with_population
from engine.loading import typed_series
from lifegui.charts import Chart
from lifegui.tabs.country.entry_grid import EntryGrid
from lifegui.tabs.country.showing import size_figure
from lifegui.tabs.country.taking import put
from lifegui.tabs.country.typing_page import Draft, TypingPage
from lifegui.widgets import Notice
from lifegui.work.state import AppState

_NOTHING_YET = "Its population will be drawn here."
_WHY = (
    "The population is optional, and one year is enough. It weighs this place in a region, and an "
    "area in its nation. It runs straight between your years, and is held before and after them."
)


class SizePage(TypingPage):
    PAGE = ("size", "Population", "The number of its people, which weighs it among others.")
    TITLES = typed_series.SIZE_TITLES

    def __init__(self, state: AppState) -> None:
        about = "A year, and the number of people: by sex, or of both sexes together."
        grid = EntryGrid("Population", about, self.TITLES)
        super().__init__(state, grid, "The population of this place, or of its areas too.")
        self.chart, self.notice = Chart(_NOTHING_YET), Notice()
        self.lay_out([], [], [(self.chart, 1), self.notice])

    def stored(self) -> Draft:
        return Draft(typed_series.size_rows(self.own))

    def apply(self, draft: Draft) -> None:
        made = typed_series.with_size_rows(self.place, self.own, draft.rows)
        own = with_population(self.state.own_series, made)
        put(self.state, f"editing the population of {self.place.name}", own)

    def describe(self) -> None:
        self.notice.show_text(_WHY)
        if self.own and self.own.size:
            self.chart.set_figure(size_figure(self.own))
        else:
            self.chart.clear(_NOTHING_YET)

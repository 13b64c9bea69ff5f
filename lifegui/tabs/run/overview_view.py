"""The traces of all world parameters at a glance."""

from dataclasses import replace

import numpy as np

from engine.bayes.model.curve import WORLD_PARAMETERS
from engine.bayes.run import Fit, Run
from engine.data.location import SEX_LABELS
from lifegui.charts import Axis, Chart, Grid, trace_figure
from lifegui.tabs.run.fit_view import FitView, fit_cautions, fit_name
from lifegui.widgets import layouts

_MOST_POINTS = 200
_SYMBOLS = ("Δ1", "Δ2", "Δ3", "Δ4", "k", "z")
_TITLES = dict(
    zip(WORLD_PARAMETERS, (*_SYMBOLS, *(f"σ of {s}" for s in _SYMBOLS), "ω"), strict=True)
)


class OverviewView(FitView):
    PAGE = ("all_traces", "All traces", "The 13 world parameters side by side")

    def __init__(self) -> None:
        super().__init__()
        self.chart = Chart()
        self.setLayout(layouts.column(self.chart, margins=layouts.UNDER_TABS))

    def draw(self, run: Run, fit: Fit, live: bool) -> None:
        length = fit.world_draws.shape[1]
        if live or not length:
            self.chart.clear("All traces appear here when the run ends, or when you pause it.")
            return
        kept = np.arange(0, length, -(-length // _MOST_POINTS))
        scans = fit.thinning * (kept + 1)
        figures = [
            replace(trace_figure(fit.world_draws[:, kept, column], title, scans), y=Axis())
            for column, title in enumerate(_TITLES.values())
        ]
        title = f"World parameters, {SEX_LABELS[fit.sex].lower()}"
        grid = Grid(title, figures, 5, fit_name(run), fit_cautions(fit), source=run.world_credit)
        self.chart.set_figure(replace(grid, identity=("world-traces", "", fit.sex)))

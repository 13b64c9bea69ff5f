"""The gain curves that the priors imply, redrawn as they are edited."""

import numpy as np

from engine.arrays import Floats
from engine.bayes.model.priors import Priors
from engine.progress import Progress
from lifegui.charts import Axis, Band, Chart, Figure, Line
from lifegui.work.tasks import TaskRunner

_LEVELS = np.linspace(20, 100, 81)
_CURVES_DRAWN = 12


class PriorPreview(Chart):
    def __init__(self) -> None:
        super().__init__("Drawing curves from the priors…")
        self._priors: Priors | None = None
        self._runner = TaskRunner(self)

    def show_priors(self, priors: Priors) -> None:
        def work(_: Progress) -> Figure:
            from engine.bayes.fit.prior_preview import prior_fan  # slow to import

            return _figure(*prior_fan(priors, _LEVELS))

        if priors != self._priors:
            self._priors = priors
            self._runner.start(work, self.set_figure, on_error=lambda why: self.clear(str(why)))


def _figure(curves: Floats, lower: Floats, upper: Floats, centre: Floats) -> Figure:
    return Figure(
        "What the priors expect",
        Axis("Life expectancy at birth (years)"),
        Axis("Gain over five years"),
        [
            Band(_LEVELS, lower, upper, "80% of countries"),
            Line(_LEVELS, curves[:_CURVES_DRAWN], "Possible countries", "muted", 1, opacity=0.55),
            Line(_LEVELS, centre, "Central curve"),
        ],
        subtitle="Gain curves before any data are seen",
        identity=("priors", ""),
    )

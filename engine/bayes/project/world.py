"""What a fitted run gives to the projection of any one series."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from engine.arrays import Bools, Floats
from engine.bayes.fit.variance_fit import fit_variance_curve
from engine.bayes.model.curve import WHOLE_LEVELS
from engine.bayes.model.variance_curve import CONSTANT_VARIANCE, VarianceCurve
from engine.bayes.project.adaptive.constants import constants_for
from engine.bayes.project.adaptive.courses import Course
from engine.bayes.project.adaptive.simulating import Pool
from engine.bayes.project.adaptive.trends import Background, Trends
from engine.bayes.project.batch import Series
from engine.bayes.project.crises import panel_crises
from engine.bayes.run import GapModel, Run
from engine.bayes.selection import Selection
from engine.data.location import Sex

_FEWEST_CALM_GAINS = 100


@dataclass(frozen=True, eq=False)
class World:
    """Only the countries that inform the fit have a say in it."""

    selection: Selection
    series: Series
    gap_model: GapModel | None

    @classmethod
    def of(cls, run: Run, selection: Selection) -> "World":
        """The run needs its posteriors, and its gap model if males are wanted of it."""
        panel = selection.panel
        return cls(
            selection,
            Series(panel, run.posteriors, run.settings, panel.timeline.step),
            run.gap_model,
        )

    @cached_property
    def background(self) -> Background:
        step, fitted = self.series.step, self.series.posteriors
        courses = {
            sex: Course(
                self.series.mean_curves(sex)[self.selection.informing(sex)].mean(axis=0),
                partial(self._calm_sd, sex),
            )
            for sex in fitted
        }
        constants = {
            sex: constants_for(step, "level" if sex in fitted else "gap")
            for sex in self.selection.panel.sexes
        }
        return Background(courses, constants, self.gap_model)

    @cached_property
    def trends(self) -> Trends:
        return Trends(self.series, self.background)

    @cached_property
    def pools(self) -> Mapping[Sex, Pool]:
        return self.trends.pools(self.selection.informing)

    @cached_property
    def widening(self) -> Mapping[Sex, VarianceCurve]:
        """The factor by which the named crisis years raise each variance curve."""
        return {sex: self._widening(sex) for sex in self.series.posteriors}

    def _calm_sd(self, sex: Sex, level: Floats) -> Floats:
        posterior = self.series.posteriors[sex]
        sd = posterior.world[:, -1].mean() * posterior.variance_curve(level)
        return np.asarray(sd / self.widening[sex](level))

    def _widening(self, sex: Sex) -> VarianceCurve:
        settings, panel = self.series.settings, self.selection.panel
        rows = self.selection.informing(sex)
        levels, gains = (values[rows] for values in self.selection.gains(sex))
        crises = panel_crises(panel, settings)
        used: Bools = np.isfinite(gains)
        calm = used & ~(crises[rows, :-1] | crises[rows, 1:])
        if settings.variance != "estimated" or not _FEWEST_CALM_GAINS <= calm.sum() < used.sum():
            return CONSTANT_VARIANCE
        curves = zip(levels, self.series.mean_curves(sex)[rows], strict=True)
        residuals = gains - [np.interp(level, WHOLE_LEVELS, curve) for level, curve in curves]
        with_them, without = (fit_variance_curve(levels[k], residuals[k]) for k in (used, calm))
        grid = np.array(with_them.levels)
        return VarianceCurve(with_them.levels, tuple((with_them(grid) / without(grid)).tolist()))

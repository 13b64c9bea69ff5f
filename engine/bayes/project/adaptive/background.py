"""What the adaptive method takes from the world's fit, for the projection of any one series."""

from collections.abc import Mapping
from functools import partial

import numpy as np

from engine.arrays import Bools, Floats
from engine.bayes.fit.variance_fit import fit_variance_curve
from engine.bayes.model.curve import WHOLE_LEVELS
from engine.bayes.model.variance_curve import CONSTANT_VARIANCE, VarianceCurve
from engine.bayes.project.adaptive.constants import Constants, constants_for
from engine.bayes.project.adaptive.courses import Course
from engine.bayes.project.batch import Batch
from engine.bayes.run import Posterior
from engine.data.location import Sex

_FEWEST_CALM_GAINS = 100


class Background:
    """`widening` is the factor by which the named crisis years raise each variance curve."""

    def __init__(self, world: Batch) -> None:
        self.widening = {sex: _widening(world, sex) for sex in world.posteriors}
        self.courses = {
            sex: Course(
                world.mean_curves(sex)[world.selection.informing(sex)].mean(axis=0),
                partial(_calm_sd, posterior, self.widening[sex]),
            )
            for sex, posterior in world.posteriors.items()
        }
        self.constants: Mapping[Sex, Constants] = {
            sex: constants_for(world.step, "level" if sex in world.posteriors else "gap")
            for sex in world.values
        }


def _calm_sd(posterior: Posterior, widening: VarianceCurve, level: Floats) -> Floats:
    sd = posterior.world[:, -1].mean() * posterior.variance_curve(level)
    return np.asarray(sd / widening(level))


def _widening(world: Batch, sex: Sex) -> VarianceCurve:
    rows = world.selection.informing(sex)
    levels, gains = (values[rows] for values in world.selection.gains(sex))
    crises = world.crises()[rows]
    used: Bools = np.isfinite(gains)
    calm = used & ~(crises[:, :-1] | crises[:, 1:])
    if world.settings.variance != "estimated" or not _FEWEST_CALM_GAINS <= calm.sum() < used.sum():
        return CONSTANT_VARIANCE
    curves = zip(levels, world.mean_curves(sex)[rows], strict=True)
    residuals = gains - [np.interp(level, WHOLE_LEVELS, curve) for level, curve in curves]
    with_them, without = (fit_variance_curve(levels[k], residuals[k]) for k in (used, calm))
    grid = np.array(with_them.levels)
    return VarianceCurve(with_them.levels, tuple((with_them(grid) / without(grid)).tolist()))

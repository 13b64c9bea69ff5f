"""Countries slid along a line in their Δs, to keep pace with a change of the world parameters.

Along some lines the gain curve hardly changes, so the data barely object. On any line the prior is
a truncated normal, whose bounds come from those of the Δs and of their sum. A country keeps its
quantile in that distribution, so it can never be slid out of bounds.
"""

import numpy as np
from scipy.special import ndtr, ndtri

from engine.arrays import Floats
from engine.bayes.fit.moves.quantiles import LEAST_MASS
from engine.bayes.fit.target.model import Model
from engine.bayes.fit.target.truncated import draw


def slide(
    model: Model, deltas: Floats, line: Floats, means: Floats, sds: Floats
) -> tuple[Floats, Floats]:
    """The slid Δs, and for each chain the log ratio of the countries' priors, Jacobian included.

    `deltas` is (4, chains, countries) and `line` is (4,). `means` and `sds` are (6, 2, chains, 1):
    the present world parameters, then the proposed. The ratio lacks the truncations' normalising
    constants, and is NaN where quantiles would be imprecise.
    """
    least, most = _room(model, deltas, line)
    scores = (means[:4] - deltas[:, np.newaxis]) / sds[:4]
    slopes = line.reshape(4, 1, 1, 1) / sds[:4]
    root = np.sqrt((slopes**2).sum(axis=0))
    centre = (slopes * scores).sum(axis=0) / root
    below = ndtr(least * root - centre)
    mass = ndtr(most * root - centre) - below
    mass = np.where(mass > LEAST_MASS, mass, np.nan)
    quantiles = (ndtr(-centre[0]) - below[0]) / mass[0]
    steps = (centre[1] + ndtri(below[1] + quantiles * mass[1])) / root[1]
    on_line = (np.log(mass) + (centre**2 - (scores**2).sum(axis=0)) / 2).sum(axis=2)
    on_line -= deltas.shape[2] * np.log(root * sds[:4].prod(axis=0))[:, :, 0]
    slid = deltas + line.reshape(4, 1, 1) * np.fmin(np.fmax(steps, least), most)
    return slid, on_line[1] - on_line[0]


def redraw(
    model: Model, deltas: Floats, line: Floats, mean: Floats, sd: Floats, rng: np.random.Generator
) -> Floats:
    """Δs from the prior on the line through `deltas`, under a world (6, chains, 1)."""
    along = line.reshape(4, 1, 1)
    slopes = along / sd[:4]
    precision = (slopes**2).sum(axis=0)
    centre = (slopes * (mean[:4] - deltas) / sd[:4]).sum(axis=0) / precision
    steps = draw(rng, centre, precision**-0.5, *_room(model, deltas, line))
    return np.asarray(np.clip(deltas + along * steps, model.lower[:4], model.upper[:4]))


def _room(model: Model, deltas: Floats, line: Floats) -> tuple[Floats, Floats]:
    """How far each country may go along the line, backwards and forwards."""
    limits = [
        ((model.lower[i] - deltas[i]) / slope, (model.upper[i] - deltas[i]) / slope, slope)
        for i, slope in enumerate(line.tolist())
        if slope
    ]
    if (slope := line.sum()) and model.priors.sum_range is not None:
        total, (low, high) = deltas.sum(axis=0), model.priors.sum_range
        limits.append(((low - total) / slope, (high - total) / slope, slope))
    ends = np.array([(low, high) if slope > 0 else (high, low) for low, high, slope in limits])
    return ends[:, 0].max(axis=0), ends[:, 1].min(axis=0)

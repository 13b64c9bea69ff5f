"""Estimates the model of the gap between the sexes."""

import numpy as np
from scipy.special import gammaln

from engine.arrays import Floats
from engine.bayes.model.gap import FIRST_YEAR, NARROWING_FROM, first_level
from engine.bayes.run import GapModel
from engine.bayes.selection import Selection
from engine.errors import DataError

_FITTED_UP_TO = 83.0
_FEWEST_PAIRS = 20
_SMALLEST_SCALE = 1e-6


def gap_steps(selection: Selection) -> tuple[Floats, Floats, Floats, Floats]:
    """F₀, F(t), G(t − 1) and G(t) of the informing countries since 1950, if there are enough."""
    timeline, rows = selection.panel.timeline, selection.informing("female")
    females, males = (selection.panel.values[sex][rows] for sex in ("female", "male"))
    gaps = females - males
    used = np.isfinite(np.diff(gaps, axis=1)) & selection.usable_steps
    used &= timeline.starts[:-1] >= FIRST_YEAR
    firsts = np.array([first_level(series, timeline) for series in females])[used.nonzero()[0]]
    level, before, gap = females[:, 1:][used], gaps[:, :-1][used], gaps[:, 1:][used]
    low = level <= _FITTED_UP_TO
    if low.sum() < _FEWEST_PAIRS:
        raise DataError(
            f"{selection.panel.source}: the gap between the sexes can be followed over "
            f"{low.sum()} steps since {FIRST_YEAR} with female life expectancy up to "
            f"{_FITTED_UP_TO:g}, and its model needs {_FEWEST_PAIRS}. Widen the years, or fit "
            "each sex on its own."
        )
    return firsts, level, before, gap


def fit_gap_model(selection: Selection) -> GapModel:
    """By maximum likelihood."""
    firsts, level, before, gap = gap_steps(selection)
    low = level <= _FITTED_UP_TO
    coefficients, scale, freedom = _student_regression(
        _design(firsts, before, level)[low], gap[low]
    )
    # Older data seldom or never passes 83: the highest levels that it has stand in.
    highest = np.argsort(level)[-max(int((~low).sum()), _FEWEST_PAIRS) :]
    walk = float(np.sqrt(np.mean((gap - before)[highest] ** 2)))
    return GapModel(tuple(coefficients.tolist()), scale, freedom, max(walk, _SMALLEST_SCALE))


def _design(first: Floats, gap_before: Floats, level: Floats) -> Floats:
    narrowing = np.maximum(level - NARROWING_FROM, 0)
    return np.column_stack([np.ones_like(level), first, gap_before, level, narrowing])


def _student_regression(design: Floats, response: Floats) -> tuple[Floats, float, float]:
    """Coefficients, scale and degrees of freedom: EM for the first two, within a search."""
    from scipy.optimize import minimize_scalar

    def fit(freedom: float) -> tuple[Floats, float, float]:
        weights, scale = np.ones_like(response), np.inf
        for _ in range(500):
            weighted = design.T * weights
            coefficients = np.linalg.lstsq(weighted @ design, weighted @ response)[0]
            squares = (response - design @ coefficients) ** 2
            before, scale = scale, max(np.sqrt(weights @ squares / weights.sum()), _SMALLEST_SCALE)
            weights = (freedom + 1) / (freedom + squares / scale**2)
            if abs(scale - before) < 1e-8:
                break
        constant = gammaln((freedom + 1) / 2) - gammaln(freedom / 2) - np.log(freedom) / 2
        tails = (freedom + 1) / 2 * np.log1p(squares / scale**2 / freedom).mean()
        return coefficients, float(scale), float(tails + np.log(scale) - constant)

    search = minimize_scalar(
        lambda log_freedom: fit(np.exp(log_freedom))[2],
        bounds=(0.0, np.log(200)),
        method="bounded",
        options={"xatol": 1e-4},
    )
    freedom = float(np.exp(search.x))
    return (*fit(freedom)[:2], freedom)

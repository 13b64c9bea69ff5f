"""Males from females, by the gap between them (Raftery, Lalic and Gerland 2014)."""

import numpy as np
from scipy.special import gammaln

from engine.arrays import Floats
from engine.bayes.run import GapModel
from engine.bayes.selection import Selection
from engine.data.calendar import Timeline
from engine.errors import DataError

WIDEST_GAP = 18.0
RANDOM_WALK_FROM = 86.0
_FIRST_YEAR = 1950
_NARROWING_FROM = 75.0
_FITTED_UP_TO = 83.0
_FEWEST_PAIRS = 20
_SMALLEST_SCALE = 1e-6


def first_level(females: Floats, timeline: Timeline) -> float:
    """F₀: the first female value from 1950 on, or else the last before."""
    observed = np.isfinite(females)
    since = females[observed & (timeline.starts >= _FIRST_YEAR)]
    return float(since[0] if since.size else females[observed][-1])


def gap_steps(selection: Selection) -> tuple[Floats, Floats, Floats, Floats]:
    """F₀, F(t), G(t − 1) and G(t) of the informing countries since 1950, if there are enough."""
    timeline, rows = selection.panel.timeline, selection.informing("female")
    females, males = (selection.panel.values[sex][rows] for sex in ("female", "male"))
    gaps = females - males
    used = np.isfinite(np.diff(gaps, axis=1)) & selection.usable_steps
    used &= timeline.starts[:-1] >= _FIRST_YEAR
    firsts = np.array([first_level(series, timeline) for series in females])[used.nonzero()[0]]
    level, before, gap = females[:, 1:][used], gaps[:, :-1][used], gaps[:, 1:][used]
    low = level <= _FITTED_UP_TO
    if low.sum() < _FEWEST_PAIRS:
        raise DataError(
            f"{selection.panel.source}: the gap between the sexes can be followed over "
            f"{low.sum()} steps since {_FIRST_YEAR} with female life expectancy up to "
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


def expected_gap(model: GapModel, first: Floats | float, before: Floats, females: Floats) -> Floats:
    """The centre of the next gap, from the one `before` and the next female level."""
    regressed = regressed_gap(model, first, before, females)
    return np.where(females > RANDOM_WALK_FROM, before, regressed)


def regressed_gap(
    model: GapModel, first: Floats | float, before: Floats | float, females: Floats
) -> Floats:
    b0, b1, b2, b3, b4 = model.coefficients
    narrowing: Floats = b4 * np.maximum(females - _NARROWING_FROM, 0)
    return b0 + b1 * first + b2 * before + b3 * females + narrowing


def _design(first: Floats, gap_before: Floats, level: Floats) -> Floats:
    narrowing = np.maximum(level - _NARROWING_FROM, 0)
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

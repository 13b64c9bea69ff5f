"""The typical error of a series' last value: how far a later revision may move it.

`tests/benchmarks/real_time.py` estimates the constants, from the revisions that WPP 2024 made to
the last periods of WPP 2008 and WPP 2019. The line of sizes is about that of WPP 2008, and was
rounded with the scores of its forecasts in view.
"""

import numpy as np

from engine.arrays import Floats
from engine.bayes.methods import Paths
from engine.bayes.model.gap import WIDEST_GAP
from engine.bayes.project.batch import LOWEST_LEVEL, Batch
from engine.bayes.seeds import stream
from engine.bayes.settings import DataErrors
from engine.data.location import Sex
from engine.messages import Message

# The level only stands in for the quality of a country's statistics.
SLOPE = 0.13
EXACT_AT = 86.0  # the female life expectancy at which the line would reach no error
SMALLEST_SCALE = 0.2
LARGEST_ERROR = 17.0  # years
SHARED = 0.8  # the correlation of the sexes' errors
FADING_YEARS = 55.0
LASTING = 0.5  # assumed: no revision is old enough to tell
_BELOW_FEMALES: dict[Sex, float] = {"female": 0.0, "both": 2.5, "male": 5.0}


def described(kind: DataErrors) -> str:
    """For a report."""
    if kind == "none":
        return (
            "A last observed value that states no error was taken as exact, as the UN does, so the "
            "intervals do not allow for later revisions of it."
        )
    return Message(
        "To allow for later revisions of a last observed value that states no error, each "
        "trajectory was moved by a Laplace error, as in LifeGUI's manual. Its mean size is "
        "{at_55:.1f} years at a female life expectancy of 55, {at_70:.1f} at 70 and {at_82:.1f} at "
        "82, as in past revisions of the UN's estimates. The sexes share most of it, and half of "
        "it fades.",
        **{f"at_{level}": float(scale_at(level)) for level in (55, 70, 82)},
    )


def scale_at(female_level: Floats | float) -> Floats:
    """Of the error's Laplace distribution, which is also its mean absolute size, in years."""
    return np.asarray(np.maximum(SLOPE * (EXACT_AT - female_level), SMALLEST_SCALE))


def share_left(years: Floats) -> Floats:
    """A country that is further on than was thought has less to gain, so part of an error fades."""
    return np.asarray(LASTING + (1 - LASTING) * np.exp(-years / FADING_YEARS))


def with_typical_errors(batch: Batch, row: int, paths: Paths) -> Paths:
    """Each trajectory is moved by one error. A sex whose last value states its own is spared."""
    drawn, errors = _drawn(batch, row), {}
    for sex, future in paths.items():
        if not batch.states_its_error(sex):
            years = batch.timeline.step * np.arange(1.0, len(future) + 1)
            errors[sex] = np.outer(share_left(years).astype(np.float32), drawn[sex])
    if batch.follows(row) and {"female", "male"} <= set(errors):
        _keep_the_gap(paths, errors)
    return {
        sex: np.maximum(future + errors[sex], LOWEST_LEVEL) if sex in errors else future
        for sex, future in paths.items()
    }


def _drawn(batch: Batch, row: int) -> dict[Sex, Floats]:
    """A normal error whose variance is exponential is a Laplace error.

    Every error is also used with the other sign, so that chance moves no mean.
    """
    rng = np.random.default_rng(stream(batch.settings.seed, "data error", batch.locations[row].key))
    half = (batch.count + 1) // 2
    size = scale_at(_female_level(batch, row)) * np.sqrt(2 * rng.standard_exponential(half))
    common, *own = rng.standard_normal((1 + len(_BELOW_FEMALES), half))
    errors = size * (np.sqrt(SHARED) * common + np.sqrt(1 - SHARED) * np.array(own))
    errors = np.clip(np.hstack([errors, -errors]), -LARGEST_ERROR, LARGEST_ERROR)
    return dict(zip(_BELOW_FEMALES, errors[:, : batch.count].astype(np.float32), strict=True))


def _female_level(batch: Batch, row: int) -> float:
    return next(
        float(batch.history(row, sex)[-1]) + below
        for sex, below in _BELOW_FEMALES.items()
        if sex in batch.values and np.isfinite(batch.values[sex][row]).any()
    )


def _keep_the_gap(paths: Paths, errors: dict[Sex, Floats]) -> None:
    """Within the gap model's bounds. The limit is the same both ways, so that it adds no bias."""
    shared = min(len(paths["female"]), len(paths["male"]))
    gap = np.abs(paths["female"][-shared:] - paths["male"][-shared:])
    room = np.maximum(np.minimum(gap, WIDEST_GAP - gap) - 1e-4, 0)  # less what rounding may take
    females, males = errors["female"][-shared:], errors["male"][-shared:]
    np.clip(males, females - room, females + room, out=males)

"""Parts observed series into a trend and a passing deviation, all series at once."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from engine.arrays import Bools, Floats, Ints
from engine.bayes.project.adaptive.constants import NAMED_DEPTH, NAMED_PERSISTENCE, Constants

Gain = Callable[[Floats, int], Floats]
"""The expected gain over one step of the model, from these levels into that period."""
Scale = Callable[[Floats], Floats]
"""The standard deviation of the classic model's error over one step, from these levels."""

_MEAN_ERROR = 0.7  # of a usual series, in standard deviations
_MOST_VOLATILE = 6.0
_STEADIEST = 0.01  # an interpolated series must not divide by nothing
SHORT_SPAN = 2
"""Years. An observation so soon after the one before can be spared."""
_SHORTEST_SHARE_OF_A_STEP = 0.7
_LONGEST_FALL = 10  # years; of a shortfall over a longer span, only their share may be a crisis


@dataclass(frozen=True, eq=False)
class Observed:
    """`values` is (series, periods), NaN in gaps, and `crises` marks the named ones.

    Periods are `spacing` years apart, and the model's steps `step` years, which is no less.
    After a long span, a shortfall of up to `explained` years is wholly put down to a named crisis.
    """

    values: Floats
    crises: Bools
    spacing: int
    step: int
    explained: float = 0.0


@dataclass(frozen=True, eq=False)
class Filtered:
    """What is known of each series. The first five are (series, periods).

    Attributes:
        trend: As expected in the periods that do not inform it, and NaN before the first.
        deviations: From the trend, besides those of named crises.
        errors: Over single steps, in units of `usual_errors`; NaN elsewhere.
        anchor: The last period that informs the trend. The other four are of then.
        onset: The years that the deviation took to build up, had it come at an even pace.
        doubt: The standard deviation of a trend that a named crisis hides, and otherwise 0.
    """

    trend: Floats
    deviations: Floats
    errors: Floats
    usual_errors: Floats
    informs: Bools
    anchor: Ints
    momentum: Floats
    volatility: Floats
    onset: Floats
    doubt: Floats

    def line(self) -> Floats:
        """The trend, drawn straight between the periods that inform it."""
        line = self.trend.copy()
        for row in np.flatnonzero(self.informs.any(axis=1) & ~self.informs.all(axis=1)):
            known = np.flatnonzero(self.informs[row])
            line[row, : known[-1]] = np.interp(np.arange(known[-1]), known, line[row, known])
        return line


def filter_series(observed: Observed, gain: Gain, scale: Scale, constants: Constants) -> Filtered:
    values, part = observed.values, observed.spacing / observed.step
    count, periods = values.shape
    informs = _informing(observed)
    spans = _Spans(constants, int(periods * part) + 2)
    trend, deviations, errors, usual_errors = np.full((4, count, periods), np.nan)
    level, volatility = np.full(count, np.nan), np.ones(count)
    deviation, crisis, momentum, anchored_momentum, onset, doubt = np.zeros((6, count))
    anchor = np.zeros(count, dtype=int)
    for period, (value, named) in enumerate(zip(values.T, observed.crises.T, strict=True)):
        started = np.isfinite(level)
        known = np.where(started, level, 0)
        level = level + part * (gain(known, period) + momentum)
        momentum *= constants.momentum_kept**part
        deviation *= constants.persistence**part
        crisis *= NAMED_PERSISTENCE**observed.spacing
        used, steps = informs[:, period] & started, (period - anchor) * part
        reach, passing, momentum_gain = spans.over(steps)
        size = scale(known) * reach
        error = np.where(used, value - level - deviation - crisis, 0)
        ended = np.clip(error, np.minimum(-crisis, 0), np.maximum(-crisis, 0))
        crisis, error = crisis + ended, error - ended
        doubt[used] = (named * _hidden_sd(size * volatility))[used]
        kept = _trend_part(error, size * volatility, observed.explained)
        error = np.where(named & (error < 0), kept, error)
        bound = constants.threshold * size * volatility
        ordinary = np.clip(error, -bound, bound)
        excess = error - ordinary
        repaid = np.clip(np.minimum(excess, -deviation), 0, None)
        years = steps * observed.step
        fall = np.minimum(excess, 0) * _LONGEST_FALL / np.maximum(years, _LONGEST_FALL)
        change = fall + repaid + passing * ordinary
        level = np.where(informs[:, period] & ~started, value, level + error - change)
        onset[used] = _onset(onset, deviation, change, years)[used]
        deviation += change
        crisis = np.where(np.isfinite(value - level) & named, value - level - deviation, crisis)
        momentum += momentum_gain * ordinary / volatility
        usual = used & ~named
        single = usual & np.isclose(steps, 1)
        usual_errors[single, period] = (size * volatility)[single]
        errors[:, period] = (error - repaid) / usual_errors[:, period]
        latest = np.clip(np.abs(error) / (_MEAN_ERROR * size), _STEADIEST, _MOST_VOLATILE)
        volatility += usual * constants.volatility_gain * (latest - volatility)
        trend[:, period], deviations[:, period] = level, deviation
        anchor[informs[:, period]] = period
        anchored_momentum[used] = momentum[used]
    at_anchor = (anchored_momentum, volatility, onset, doubt)
    return Filtered(trend, deviations, errors, usual_errors, informs, anchor, *at_anchor)


def _onset(before: Floats, deviation: Floats, change: Floats, years: Floats) -> Floats:
    """Twice the mean age of the deviation's parts. A repayment takes from all of them alike."""
    kept = np.abs(deviation) * (deviation * (deviation + change) > 0)
    added = np.abs(change) * (change * (deviation + change) > 0)
    old_share = kept / np.maximum(kept + added, np.finfo(float).tiny)
    return np.asarray(years + old_share * (before + years))


def _trend_part(shortfall: Floats, usual_error: Floats, explained: float) -> Floats:
    """Of a shortfall in a named crisis: none, if it is no more than `explained`.

    Beyond that it soon becomes a share, which is the larger the less sure the trend is.
    """
    variance = usual_error**2
    shared = np.maximum(shortfall * variance / (variance + NAMED_DEPTH**2), -variance / NAMED_DEPTH)
    return np.asarray(np.maximum(shared, 2 * np.minimum(shortfall + explained, 0)))


def _hidden_sd(usual_error: Floats) -> Floats:
    """Of the trend, given a value that is the trend less a crisis of unknown depth."""
    return np.asarray(usual_error * NAMED_DEPTH / np.hypot(usual_error, NAMED_DEPTH))


def _informing(observed: Observed) -> Bools:
    """The observations that the trend learns from.

    A crisis year tells nothing of it. After a long span there is nothing else to go by, so there
    it is used. Values much closer together than the model's step are noisier than it expects, and
    are thinned, counting back from the last.
    """
    seen = np.isfinite(observed.values)
    soon = np.zeros_like(seen)
    for lag in range(1, SHORT_SPAN // observed.spacing + 1):
        soon[:, lag:] |= seen[:, :-lag]
    informs = seen & ~(observed.crises & soon)
    least = _SHORTEST_SHARE_OF_A_STEP * observed.step / observed.spacing
    if least > 1:
        for row in informs:
            row[:] = np.isin(np.arange(len(row)), _thinned(np.flatnonzero(row), observed, least))
    return informs


def _thinned(periods: Ints, observed: Observed, least: float) -> list[int]:
    kept: list[int] = periods[-1:].tolist()
    while kept and (earlier := periods[periods <= kept[-1] - least]).size:
        wanted = kept[-1] - observed.step / observed.spacing
        kept.append(int(earlier[np.argmin(np.abs(earlier - wanted))]))
    return kept


class _Spans:
    """An error after several unobserved steps is the sum of theirs, and is shared among them."""

    def __init__(self, constants: Constants, longest: int) -> None:
        since = np.arange(longest)
        passing = (1 - constants.lasting) * constants.persistence**since
        momentum = constants.momentum_gain * constants.momentum_kept**since
        effect = constants.lasting + passing + np.cumsum(momentum) - momentum
        variance = np.cumsum(effect**2)
        self._steps = since + 1
        self._tables = (
            np.sqrt(variance),
            np.cumsum(passing * effect) / variance,
            np.cumsum(momentum * effect) / variance,
        )

    def over(self, steps: Floats) -> list[Floats]:
        """Its size against one step's, and the shares that pass and that become momentum."""
        return [np.interp(steps, self._steps, table) for table in self._tables]

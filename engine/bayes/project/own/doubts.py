"""Whether an own series makes demographic sense. Typing errors show as values that do not."""

from collections.abc import Iterator, Sequence

import numpy as np

from engine.bayes.project.own.tracks import Track
from engine.cautions import Caution
from engine.data.location import SEX_LABELS

_LOWEST, _HIGHEST = 25.0, 92.0
_LARGEST_CHANGE = 4.0  # years, beside those below for each year that passes
_FASTEST_RISE, _FASTEST_FALL = 1.0, 0.3
_MOST_MALES_LEAD = 1.0
_BY_CHANCE = 3.0  # standard errors
_CHECK = "Check the values."


def doubts(track: Track, tracks: Sequence[Track]) -> Iterator[Caution]:
    """Those about the last value, from which the projection starts, have the scope "future"."""
    if not track.is_own:
        return
    series, whom = track.series, SEX_LABELS[track.sex].lower()
    last = series.periods[-1]
    if not _LOWEST <= series.value[-1] <= _HIGHEST + _BY_CHANCE * series.se[-1]:
        yield Caution(
            f"For {whom}, {series.value[-1]:.4g} in {last.label} is outside the range of life "
            "expectancy at birth in any country today.",
            short="Starts from an unlikely value.",
            cure=_CHECK,
            scope="future",
        )
    periods, values = series.periods[track.borrowed :], series.value[track.borrowed :]
    changes, years = np.diff(values), np.diff(series.dates[track.borrowed :])
    usual = _LARGEST_CHANGE + years * np.where(changes > 0, _FASTEST_RISE, _FASTEST_FALL)
    errors = series.se[track.borrowed :]
    usual += _BY_CHANCE * np.hypot(errors[:-1], errors[1:])
    for at in np.flatnonzero(np.abs(changes) > usual)[-1:]:
        yield Caution(
            f"For {whom}, it {'rises' if changes[at] > 0 else 'falls'} from {values[at]:.4g} in "
            f"{periods[at].label} to {values[at + 1]:.4g} in {periods[at + 1].label}. A crisis, or "
            "a typing error?",
            short="The own series ends in a jump.",
            scope="future" if periods[at + 1] == last else "everything",
        )
    female = next((other.series for other in tracks if other.sex == "female"), None)
    if track.sex == "male" and female and female.dates[0] <= series.dates[-1] <= female.dates[-1]:
        lead = series.value[-1] - np.interp(series.dates[-1], female.dates, female.value)
        if lead > _MOST_MALES_LEAD + _BY_CHANCE * np.hypot(series.se[-1], female.se[-1]):
            yield Caution(
                f"Males are {lead:.1f} years above females in {last.label}.",
                short="Males are above females.",
                cure="Check that the sexes are not swapped.",
                scope="future",
            )

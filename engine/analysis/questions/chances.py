"""Questions about the future, answered in a sentence by counting trajectories."""

from dataclasses import dataclass, replace

import numpy as np

from engine.analysis.alignment import future_index, paths_on
from engine.analysis.other_periods import coarsest, in_common, moved_note
from engine.analysis.places.regions import CORRELATED
from engine.cautions import about, has_kind
from engine.data.calendar import Period
from engine.data.location import SEX_LABELS
from engine.errors import SettingsError
from engine.projection import Forecast

_DRAWN_APART = (
    "A region with correlated changes is drawn apart from all other locations, its own members "
    "included, so this comparison leaves out what they share."
)


@dataclass(frozen=True)
class Answer:
    """`chance` (0 to 1) is the sentence's first figure; `cautions` are those of its forecasts."""

    sentence: str
    chance: float
    cautions: tuple[str, ...]


def chance_of_passing(forecast: Forecast, level: float, period: Period) -> Answer:
    """That life expectancy reaches `level` in or before `period`."""
    reached = forecast.trajectories[:, : future_index(forecast, period) + 1] >= level
    ever, at_end = float(reached.any(axis=1).mean()), float(reached[:, -1].mean())
    if forecast.history[-1] >= level:
        sentence = (
            f"{_already(forecast, level)} The chance that it is {level:g} or more in "
            f"{period.label} is {percent(at_end)}."
        )
        return Answer(sentence, at_end, forecast.cautions)
    sentence = (
        f"The chance that life expectancy in {_name(forecast)} reaches {level:g} years by "
        f"{period.label} is {percent(ever)}."
    )
    if percent(at_end) != percent(ever):
        sentence += f" It can fall back: the chance of {level:g} or more in that period itself is "
        sentence += f"{percent(at_end)}."
    return Answer(sentence, ever, forecast.cautions)


def when_reached(forecast: Forecast, level: float) -> Answer:
    """The median and 80% interval of the first period at or above `level`.

    `chance` is that of reaching it within the projection.
    """
    if forecast.history[-1] >= level:
        return Answer(_already(forecast, level), 1.0, forecast.cautions)
    reached = forecast.trajectories >= level
    ever = reached.any(axis=1)
    first = np.where(ever, reached.argmax(axis=1), len(forecast.future))
    last = forecast.future[-1].label
    labels = [*forecast.future.labels, f"after {last}"]
    early, middle, late = (
        labels[int(i)] for i in np.quantile(first, [0.1, 0.5, 0.9], method="inverted_cdf")
    )
    chance = float(ever.mean())
    if chance < 0.5:
        timing = f"more likely than not stays below {level:g} years through {last}"
    else:
        timing = (
            f"first reaches {level:g} years in {middle} in the median "
            f"(80% interval: {early} to {late})"
        )
    sentence = (
        f"Life expectancy in {_name(forecast)} {timing}. The chance of reaching it by {last} is "
        f"{percent(chance)}."
    )
    return Answer(sentence, chance, forecast.cautions)


def chance_of_overtaking(chaser: Forecast, leader: Forecast, period: Period) -> Answer:
    """That `chaser` rises above `leader` in or before `period`. Both come from one projection."""
    if (chaser.location.key, chaser.sex) == (leader.location.key, leader.sex):
        raise SettingsError("Choose two different locations, or two sexes, to compare.")
    moved = moved_note((chaser, leader), coarsest((chaser.timeline, leader.timeline)))
    chaser, leader = in_common((chaser, leader))
    if moved:
        shared = max(chaser.future, leader.future, key=lambda future: future.start)
        period = max((p for p in shared if p.end <= period.end), default=shared[0])
    for forecast in (chaser, leader):
        future_index(forecast, period)
    # From the last period that both have observed, as far as their series overlap.
    first_observed = (f.past[int(np.argmax(~np.isnan(f.history)))] for f in (chaser, leader))
    start = max(min(chaser.past[-1], leader.past[-1]), *first_observed)
    span = replace(chaser.timeline, start=start.start).through(period.end)
    ahead = paths_on(chaser, span) > paths_on(leader, span)
    ever, at_end = float(ahead.any(axis=1).mean()), float(ahead[:, -1].mean())
    cautions = tuple[str, ...](c for f in (chaser, leader) for c in about(_name(f), f.cautions))
    if has_kind(cautions, CORRELATED.kind):
        cautions += (_DRAWN_APART,)
    cautions += tuple(moved)
    if ahead[:, 0].all():
        sentence = (
            f"{_name(chaser)} was already ahead of {_name(leader)} in {start.label}. The chance "
            f"that it is ahead in {period.label} is {percent(at_end)}."
        )
        return Answer(sentence, at_end, cautions)
    sentence = (
        f"The chance that {_name(chaser)} overtakes {_name(leader)} at some time by "
        f"{period.label} is {percent(ever)}. The chance that it is ahead in that period is "
        f"{percent(at_end)}."
    )
    return Answer(sentence, ever, cautions)


def percent(chance: float) -> str:
    """In whole percent. A finite sample never shows that something is certain or impossible."""
    if chance < 0.01:
        return "less than 1%"
    return "more than 99%" if chance > 0.99 else f"{chance:.0%}"


def _name(forecast: Forecast) -> str:
    return f"{forecast.location.name} ({SEX_LABELS[forecast.sex].lower()})"


def _already(forecast: Forecast, level: float) -> str:
    return (
        f"Life expectancy in {_name(forecast)} has already reached {level:g} years: it was "
        f"{forecast.history[-1]:.1f} in {forecast.past[-1].label}."
    )

"""Death rates for any life expectancy: an age pattern of decline that rotates, shared by the sexes.

The rotation follows Li, Lee and Gerland (2013), but is applied to each further fall and not to the
whole fall so far, so that no rate rises as life expectancy does. That makes it weaker, so it begins
at 70, where theirs begins at 80.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Ints
from engine.data.calendar import Timeline
from engine.data.location import Sex
from engine.rates.parts import Curve, Form, Panel, Parameters
from engine.rates.patterns.world_pattern import WorldPattern, middle_ages
from engine.rates.tables.life_table import bounded_rates, life_expectancy
from engine.rates.tables.old_ages import rising

ROTATION_LEVELS = (70.0, 100.0)  # e0 of both sexes, where it begins and where it is complete
_ULTIMATE_AGES, _ULTIMATE_SHARES = (70, 107), (1.0, 0.1)
_TO_BOTH_SEXES: dict[Sex, float] = {"female": -2.5, "male": 2.5, "both": 0.0}
_LEVEL_ROUNDS = 3
# How much faster an age falls for each unit that its log rate lies above the usual one.
_PULL, _LARGEST_EXCESS = 0.6, 2.0
# Dense where forecasts lie, and reaching far beyond any of them.
_FALLS = 1.5 * np.sinh(np.arange(-150, 220) / 60)
_ORIGIN = int(np.argmin(np.abs(_FALLS)))
_GAP_SCALES = np.linspace(0, 1, 21)


class Schedule(NamedTuple):
    """`log_rates` is (ages, `falls`), each with its `e0`. A fall is the mean over all ages."""

    falls: Floats
    log_rates: Floats
    e0: Floats

    def fall_at(self, e0: Floats) -> Floats:
        return np.asarray(np.interp(e0, self.e0, self.falls))


@dataclass(frozen=True, eq=False)
class Rotating(Form):
    """log m(x, t) = schedule(x, fall(t)) + scale(t) gap(x): the Bayesian model's rates by age.

    Males share the females' `schedule`, and differ from them by the gap. A sex on its own has no
    gap. Falls and scales come for the fitted periods, the central forecast, and as (trajectories,
    future periods).

    Attributes:
        schedule: (ages, `falls`), the log rates; a fall of 0 is the jump-off.
        sex_gap: The log ratio of male to female rates at the jump-off, where the scale is 1.
        model: That of the projection whose e0 the rates have.
    """

    ages: Ints
    falls: Floats
    schedule: Floats
    fitted_falls: Floats
    central_falls: Floats
    fall_paths: Floats
    sex_gap: Floats | None = None
    fitted_scales: Floats | None = None
    central_scales: Floats | None = None
    scale_paths: Floats | None = None
    model: str = ""

    subtitle = "{fit.model}; {pattern}, ages {ages}"

    @property
    def trajectories(self) -> int:
        return len(self.fall_paths)

    def fitted(self) -> Floats:
        """(ages, fitted periods)."""
        return self.log_rates(self.fitted_falls, self.fitted_scales)

    def central(self) -> Floats:
        """(ages, future periods)."""
        return self.log_rates(self.central_falls, self.central_scales)

    def paths(self, seed: int, sex: Sex) -> Iterator[Floats]:
        """(ages, trajectories) for each future period in turn."""
        for step, falls in enumerate(self.fall_paths.T):
            scales = None if self.scale_paths is None else self.scale_paths[:, step]
            yield self.log_rates(falls, scales)

    def parameters(self, past: Timeline) -> Parameters:
        falls = np.append(self.fitted_falls, self.central_falls)
        by_age = {"a(x)": self.log_rates(np.zeros(1), np.ones(1))[:, 0]}
        by_age |= {"b(x)": self.decline(0), "b(x) at the end": self.decline(falls[-1])}
        by_period: dict[str, Floats] = {"k(t)": -len(self.ages) * falls}
        if self.fitted_scales is not None and self.central_scales is not None:
            by_period["sex gap"] = np.append(self.fitted_scales, self.central_scales)
        return by_age, by_period

    def panels(self, ages: Ints, past: Timeline, future: Timeline) -> list[Panel]:
        (ax, first, last), when = self.parameters(past)[0].values(), "At the jump-off"
        declines = [Curve(when, ages, first), Curve(f"In {future[-1].label}", ages, last, 1)]
        return [
            Panel("Age pattern", "a(x)", [Curve(when, ages, ax)]),
            Panel("Change by age", "b(x)", declines, signed=True),
        ]

    def decline(self, fall: float) -> Floats:
        """Lee-Carter's b(x) at that point of the schedule. It sums to 1."""
        before, after = self.log_rates(np.array([fall, fall + 0.01])).T
        return np.asarray((before - after) / (before - after).sum())

    def log_rates(self, falls: Floats, scales: Floats | None = None) -> Floats:
        """(ages, falls). A fall that is NaN gives NaN."""
        before, share = _cell(self.falls, falls)
        values: Floats = self.schedule.take(before, axis=1)
        values += share * np.diff(self.schedule).take(before, axis=1)
        if scales is None or self.sex_gap is None:
            return values
        # Where males now die less often than females, that advantage fades as mortality falls.
        parts = np.column_stack([self.sex_gap.clip(0), self.sex_gap.clip(max=0)])
        return rising(values + parts @ np.array([scales, np.exp(-falls.clip(0))]), self.ages)

    def of_males(self, female_falls: Floats, e0: Floats) -> tuple[Floats, Floats]:
        """The falls and scales that give males `e0`, where females stand at those falls.

        Males who catch up keep the females' fall, and their gap shrinks. Males who lose ground keep
        the gap, and lag on the schedule. So no rate sinks below the females' while they lead.
        """
        table = self._male_e0
        ahead, lagging = (np.interp(e0, table[:, side], self.falls) for side in (0, -1))
        falls = np.clip(female_falls, ahead, lagging)
        rows, share = _cell(self.falls, falls)
        scales, wider = np.zeros(falls.shape), None
        for column in table.T:
            narrower, wider = wider, column[rows] + share * np.diff(column)[rows]
            if narrower is not None:
                part = (narrower - e0) / np.maximum(narrower - wider, 1e-12)
                scales += part.clip(0, 1) / (len(_GAP_SCALES) - 1)
        return falls, scales

    @cached_property
    def _male_e0(self) -> Floats:
        """(falls, scales)."""
        falls, scales = np.meshgrid(self.falls, _GAP_SCALES, indexing="ij")
        rates = bounded_rates(self.log_rates(falls.ravel(), scales.ravel()))
        return life_expectancy(rates, self.ages, "male").reshape(falls.shape)


def rotating_schedule(
    jump_off: Floats, own_fall: Floats, ages: Ints, sex: Sex, world: WorldPattern
) -> Schedule:
    """`own_fall` is how far the population's log rates fell lately, by age; none is negative.

    It is added to a usual fall whose mean is 1. So the less a population has shown of its own
    pattern, the more it follows the world's.
    """
    ultimate = np.interp(middle_ages(ages), _ULTIMATE_AGES, _ULTIMATE_SHARES)
    e0: Floats = life_expectancy(np.exp(jump_off), ages, sex) + 6 * _FALLS
    for _ in range(_LEVEL_ROUNDS):  # the pattern depends on e0, and e0 on the pattern
        level = e0 + _TO_BOTH_SEXES[sex]
        shares = own_fall[:, None] + world.decline(level, ages)
        turned = np.sin(np.pi / 2 * np.interp(level, ROTATION_LEVELS, (0, 1)))
        shares = (1 - turned) * shares / shares.mean(axis=0)
        shares += np.outer(ultimate / ultimate.mean(), turned)
        usual = world.log_rates(sex, e0, ages)
        log_rates = rising(_fallen(jump_off, shares, usual, _PULL * (1 - turned)), ages)
        e0 = life_expectancy(bounded_rates(log_rates), ages, sex)
    return Schedule(_FALLS, log_rates, e0)


def _fallen(jump_off: Floats, shares: Floats, usual: Floats, pulls: Floats) -> Floats:
    """(ages, falls). Ages above the `usual` log rates take more than their share of each fall.

    So a hump wears away, and children cannot make up for adults who never gain.
    """
    widths = np.gradient(_FALLS)
    steps, current = (shares * widths).T.copy(), jump_off
    for column in _ORIGIN + 1 + np.flatnonzero(pulls[_ORIGIN + 1 :] > 0):
        excess = np.minimum(current - usual[:, column - 1], _LARGEST_EXCESS)
        weighted = steps[column] * np.exp(pulls[column] * np.maximum(excess, -_LARGEST_EXCESS))
        steps[column] = weighted * (widths[column] * len(weighted) / weighted.sum())
        current = current - steps[column]
    fallen = np.cumsum(steps, axis=0)
    log_rates: Floats = (jump_off - (fallen - fallen[_ORIGIN])).T
    return log_rates


def _cell(grid: Floats, values: Floats) -> tuple[Ints, Floats]:
    """The point of the grid before each value, and the share of the way to the next."""
    before = (np.searchsorted(grid, values, side="right") - 1).clip(0, len(grid) - 2)
    return before, (values - grid[before]) / np.diff(grid)[before]

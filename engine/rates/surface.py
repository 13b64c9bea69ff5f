"""Observed rates made complete, so that their logarithms can be taken."""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Bools, Floats
from engine.data.mortality import Mortality
from engine.errors import ModelError
from engine.rates.life_table import life_expectancy
from engine.rates.preparation import population_name

_MANY_REPLACED = 0.1


@dataclass(frozen=True, eq=False)
class Surface:
    """`data` with every rate positive. `replaced` marks those that were zero or undefined."""

    data: Mortality
    rates: Floats
    replaced: Bools

    @property
    def log_rates(self) -> Floats:
        return np.log(self.rates)

    @property
    def exposures(self) -> Floats:
        """Unknown exposures are taken from the neighbouring periods."""
        known = self.data.exposures
        if known is None:
            raise ValueError("These rates come without exposures.")
        return np.nan_to_num(_from_neighbours(known, np.isfinite(known)))

    @property
    def notes(self) -> tuple[str, ...]:
        count = int(self.replaced.sum())
        if not count:
            return ()
        return (
            f"{count:,} of {self.replaced.size:,} rates were zero or undefined. Where a logarithm "
            "is needed, each became the mean of the nearest non-zero rates before and after it.",
        )

    @property
    def cautions(self) -> tuple[str, ...]:
        found = []
        empty = np.flatnonzero(self.replaced.all(axis=0))
        if empty.size:
            labels = ", ".join(self.data.timeline[column].label for column in empty.tolist())
            found.append(f"There are no rates for {labels}: neighbouring periods stand in.")
        if self.data.timeline.width > self.data.timeline.step:
            found.append(
                "The periods overlap, which smooths the changes from one to the next, so the "
                "intervals are too narrow."
            )
        if self.replaced.mean() > _MANY_REPLACED:
            found.append(
                f"{self.replaced.mean():.0%} of the rates are zero or undefined, and replacing "
                "them overstates mortality. Poisson Lee-Carter or wider age groups suit such data."
            )
        return tuple(found)


def complete(data: Mortality) -> Surface:
    usable = data.rates > 0
    rows = usable.any(axis=1)
    if rows.mean() < 0.5:
        raise ModelError(
            f"{population_name(data)}: most ages have no deaths in any period. Use wider age "
            "groups or more years."
        )
    rates = _from_neighbours(data.rates, usable)
    if not rows.all():  # an age without a death in any period borrows from the ages beside it
        for column in rates.T:
            column[~rows] = np.exp(
                np.interp(data.ages[~rows], data.ages[rows], np.log(column[rows]))
            )
    return Surface(data, rates, ~usable)


def observed_life_expectancy(data: Mortality, age: int) -> Floats:
    """e(age) by period. Zeros count as observed; only undefined rates are replaced."""
    defined = np.isfinite(data.rates)
    defined[-1] &= data.rates[-1] > 0
    rates = np.where(defined, data.rates, complete(data).rates)
    values = life_expectancy(rates, data.ages, data.sex, age)
    return np.where(defined.any(axis=0), values, np.nan)


def _from_neighbours(values: Floats, usable: Bools) -> Floats:
    """Each unusable value as the mean of the nearest usable ones before and after it in its row."""
    count = values.shape[1]
    columns = np.arange(count)
    before = np.maximum.accumulate(np.where(usable, columns, -1), axis=1)
    after = np.minimum.accumulate(np.where(usable, columns, count)[:, ::-1], axis=1)[:, ::-1]
    sides = (np.where(before < 0, after, before), np.where(after == count, before, after))
    earlier, later = (np.take_along_axis(values, s.clip(0, count - 1), axis=1) for s in sides)
    return (earlier + later) / 2

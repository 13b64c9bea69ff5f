"""Observed rates made complete, so that their logarithms can be taken: what the models fit."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import compress
from typing import Literal

import numpy as np

from engine.arrays import Bools, Floats
from engine.cautions import Caution, note
from engine.data.mortality import Mortality
from engine.data.text import listing
from engine.errors import ModelError
from engine.rates.tables.gate import cut_years, population_name
from engine.rates.tables.graduation import Graduated, Graduator, graduate, reason_to_graduate
from engine.rates.tables.life_table import age_labels, life_expectancy, years_lost

Graduation = Literal["auto", "always", "never"]
GRADUATED = "graduated"
"""The kind of the note that says so."""
FEW_DATES = 8

_MANY_REPLACED = 0.1


@dataclass(frozen=True, eq=False)
class Surface:
    """`data` with every rate positive. `replaced` marks those that were zero or undefined.

    Between uneven dates the log rates run straight. If they are `graduated`, `reason` says why.
    """

    data: Mortality
    rates: Floats
    replaced: Bools
    graduated: Graduated | None = None
    reason: str = ""

    @property
    def log_rates(self) -> Floats:
        return np.log(self.rates)

    @property
    def observed(self) -> Bools:
        return self.data.observed_periods

    @property
    def exposures(self) -> Floats:
        """Unknown exposures are taken from the neighbouring periods."""
        known = self.data.exposures
        if known is None:
            raise ValueError("These rates come without exposures.")
        return np.nan_to_num(_from_neighbours(known, np.isfinite(known)))

    @property
    def level_weights(self) -> Floats:
        """Each age's share in what a common change of the last rates does to life expectancy."""
        lost = years_lost(self.rates[:, -1], self.data.ages, self.data.sex)
        weights: Floats = lost / lost.sum()
        return weights

    def since(self, first_year: int | None) -> "Surface":
        data = cut_years(self.data, first_year, None, fewest=2)
        if self.graduated is None:
            return complete(data)
        kept = np.s_[:, -len(data.timeline) :]
        return replace(self, data=data, rates=self.rates[kept], replaced=self.replaced[kept])

    @property
    def notes(self) -> tuple[str, ...]:
        notes, observed = [], self.observed
        if not observed.all():
            dates = list(compress(self.data.timeline.labels, observed))
            gaps = list(compress(self.data.timeline.labels, ~observed))
            which = f"only for {listing(dates, 12)}" if len(dates) < len(gaps) else ""
            notes.append(
                f"There are rates {which or 'for all periods but ' + listing(gaps, 12)}. The trend "
                "and its variance are taken over the gaps."
            )
        replaced = self.replaced[:, observed]
        if self.graduated is None and replaced.any():
            notes.append(
                f"{replaced.sum():,} of {replaced.size:,} rates were zero or undefined. Where a "
                "logarithm is needed, each became the mean of the nearest non-zero rates before "
                "and after it."
            )
        return tuple(notes)

    @property
    def cautions(self) -> tuple[str, ...]:
        found, observed, timeline = [], self.observed, self.data.timeline
        if self.graduated is not None:
            paired = ", together with the other sex's" * self.graduated.is_paired
            text = (
                f"{self.reason}, so the rates were smoothed over age and time{paired}, and their "
                "pace of decline was drawn towards the usual one."
            )
            found.append(note(text, short="Fitted to smoothed rates.", kind=GRADUATED))
        elif observed.sum() < FEW_DATES:
            found.append(
                Caution(
                    f"The intervals rest on only {observed.sum()} dates, so they are rough.",
                    short="The intervals rest on few dates.",
                    cure="Add earlier data, if there are any.",
                    scope="future",
                )
            )
        if timeline.width > timeline.step * np.diff(np.flatnonzero(observed)).min(initial=99):
            found.append(
                Caution(
                    "The periods overlap, which smooths the changes from one to the next, so the "
                    "intervals are too narrow.",
                    short="Overlapping periods make the intervals too narrow.",
                    cure="Use single years, or periods that do not overlap.",
                    scope="future",
                )
            )
        lacking = self.replaced if self.graduated is None else np.isnan(self.data.rates)
        if (share := lacking[self.data.ages < 90][:, observed].mean()) > _MANY_REPLACED:
            kind = "zero or undefined" if self.graduated is None else "undefined"
            found.append(
                Caution(
                    f"{share:.0%} of the rates are {kind}, and replacing them may overstate "
                    "mortality.",
                    short="Many rates were replaced.",
                    cure="Write 0 where nobody died, and let the rates be smoothed.",
                )
            )
        return (*found, *self._incomplete_end())

    def _incomplete_end(self) -> list[str]:
        unknown = np.isnan(self.data.rates[:, -1])
        if self.level_weights[unknown].sum() <= _MANY_REPLACED:
            return []
        labels = list(compress(age_labels(self.data.ages), unknown))
        return [
            Caution(
                f"In {self.data.timeline[-1].label}, from which the forecast starts, rates are "
                f"missing at ages {listing(labels)}. Earlier periods stand in.",
                short="The last period lacks ages.",
                cure="Add those ages, or end the fit earlier.",
            )
        ]


def surfaces_of(
    group: Sequence[Mortality], graduation: Graduation = "auto", graduator: Graduator | None = None
) -> list[Surface]:
    """Of populations that are fitted together: if one needs graduating, all are graduated."""
    reason = {"always": "You asked for it", "never": ""}.get(graduation)
    if reason is None:
        reason = next(filter(None, map(reason_to_graduate, group)), "")
    if not reason:
        return [complete(data) for data in group]
    return [
        Surface(data, _across_gaps(np.exp(fit.log_rates), data), ~(data.rates > 0), fit, reason)
        for data, fit in zip(group, map(graduator or graduate, group), strict=True)
    ]


def complete(data: Mortality) -> Surface:
    """As the published models have it: a zero or undefined rate comes from its neighbours."""
    observed = data.rates[:, data.observed_periods]
    usable = observed > 0
    rows = usable.any(axis=1)
    if rows.mean() < 0.5:
        raise ModelError(
            f"{population_name(data)}: most ages have no deaths in any period. Use wider age "
            "groups or more years."
        )
    rates = _from_neighbours(observed, usable)
    if not rows.all():  # an age without a death in any period borrows from the ages beside it
        for column in rates.T:
            column[~rows] = np.exp(
                np.interp(data.ages[~rows], data.ages[rows], np.log(column[rows]))
            )
    return Surface(data, _across_gaps(rates, data), ~(data.rates > 0))


def observed_life_expectancy(data: Mortality, age: int) -> Floats:
    """e(age) by period. Zeros count as observed; only undefined rates are replaced."""
    defined = np.isfinite(data.rates)
    defined[-1] &= data.rates[-1] > 0
    whole = defined[:, data.observed_periods].all()
    rates = data.rates if whole else np.where(defined, data.rates, complete(data).rates)
    values = life_expectancy(rates, data.ages, data.sex, age)
    return np.where(data.observed_periods, values, np.nan)


def _across_gaps(rates: Floats, data: Mortality) -> Floats:
    """Those of the observed periods, for all periods."""
    columns, observed = np.arange(len(data.timeline)), np.flatnonzero(data.observed_periods)
    if len(observed) == len(columns):
        return rates
    return np.exp([np.interp(columns, observed, row) for row in np.log(rates)])


def _from_neighbours(values: Floats, usable: Bools) -> Floats:
    """Each unusable value as the mean of the nearest usable ones before and after it in its row."""
    count = values.shape[1]
    columns = np.arange(count)
    before = np.maximum.accumulate(np.where(usable, columns, -1), axis=1)
    after = np.minimum.accumulate(np.where(usable, columns, count)[:, ::-1], axis=1)[:, ::-1]
    sides = (np.where(before < 0, after, before), np.where(after == count, before, after))
    earlier, later = (np.take_along_axis(values, s.clip(0, count - 1), axis=1) for s in sides)
    return (earlier + later) / 2

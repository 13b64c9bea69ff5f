"""Death rates along the lives of birth cohorts, from any model's past and future rates.

The cohort born in the year c meets the rate of age x in the year c + x. A wider age group gets
the mean over its years, and years between the model's periods are interpolated in the log rates.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.arrays import Floats, Ints
from engine.data.built_in.world_by_age import between_years
from engine.data.calendar import Timeline, interpolate
from engine.errors import SettingsError
from engine.progress import Progress, ignore_progress
from engine.rates.results import RatesResult
from engine.rates.tables.gate import population_name
from engine.rates.tables.life_table import age_row, bounded_rates
from engine.rates.tables.steady_rates import past_log_rates

LONGEST_CONTINUATION = 30  # years beyond the forecast
_PACE_YEARS = 10
_LONGEST_STAY = 15  # years in the open group, for placing its rate in time
_RATES_AT_ONCE = 12_000_000


@dataclass(frozen=True, eq=False)
class Cohorts:
    """Those who reach `age` within the result's years, and whose lives it follows far enough."""

    result: RatesResult
    age: int

    @property
    def ages(self) -> Ints:
        ages = self.result.data.ages
        return ages[age_row(ages, self.age) :]

    @cached_property
    def born(self) -> Ints:
        """Their years of birth."""
        result, end = self.result, self.result.future[-1]
        known = int(result.history.timeline.starts[result.history.observed_periods][0])
        # Rates that were derived for years before the data by age are too doubtful to live by.
        first = max(known, min(result.data.timeline.start, result.future.start)) - self.age
        last = min(end.end + LONGEST_CONTINUATION - int(self.ages[-1]), end.end - self.age)
        if last < first:
            raise SettingsError(
                f"{population_name(self.result.data)}: those aged {self.age} in the first year of "
                f"data are only {end.end - first} when the forecast ends in {end.end}. Forecast to "
                f"{end.end + first - last} or later, or choose a higher age."
            )
        return np.arange(first, last + 1)

    @property
    def timeline(self) -> Timeline:
        return Timeline(int(self.born[0]), 1, len(self.born))

    @property
    def notes(self) -> list[str]:
        naming = (
            "A cohort is named by its year of birth. It meets the death rate of age x in the year "
            "of birth + x: the past's, smoothed if deaths are few, then each trajectory's."
        )
        return [naming, *filter(None, [self.continuation])]

    @property
    def continuation(self) -> str:
        """What is assumed for those who outlive the forecast; empty if none does."""
        end = self.result.future[-1].end
        first = max(end - int(self.ages[-1]) + 1, int(self.born[0]))
        return (
            f"Those born from {first} on outlive the forecast. After {end}, each age's rate "
            f"goes on falling at its last pace, for at most {LONGEST_CONTINUATION} years."
        ) * bool(first <= self.born[-1])

    def period_medians(self) -> Floats:
        """For each cohort, the period life expectancy of the year in which it reaches the age."""
        period = self.result.life_expectancy(self.age)
        years = Timeline(int(self.born[0]) + self.age, 1, len(self.born))
        return interpolate(np.append(period.history, period.median), period.timeline, years)

    def central_rates(self, born: Ints) -> Floats:
        """(ages, cohorts). A group's rate is the mean over the years that are spent in it."""
        middles, widths = self._years(born), np.append(np.diff(self.ages), 1)[:, None]
        rates = np.zeros(middles.shape)
        for year in range(widths.max()):
            rates += (year < widths) / widths * self._central_in(middles + year - (widths - 1) / 2)
        return rates

    def rate_paths(self, born: Ints, progress: Progress = ignore_progress) -> Iterator[Floats]:
        """(ages, some cohorts, trajectories), until all of `born` have come."""
        size = max(_RATES_AT_ONCE // (len(self.ages) * self.result.fit.trajectories), 1)
        for first in range(0, len(born), size):
            progress(first / len(born), f"{self.result.title}: cohorts")
            part = born[first : first + size]
            paths = self._deviations(self._years(part))
            paths += np.log(self.central_rates(part))[..., None]
            yield bounded_rates(paths)

    def _deviations(self, years: Floats) -> Floats:
        """Of the trajectories' log rates from the central ones: (ages, cohorts, trajectories)."""
        result, future = self.result, self.result.future.middles
        times = np.concatenate([self._past[0][-1:], future])
        position = np.interp(years, times, np.arange(len(times)))
        # Beyond the forecast, they grow as a random walk's would.
        growth = np.sqrt(np.maximum((years - times[0]) / (times[-1] - times[0]), 1))
        found = np.zeros((*years.shape, result.fit.trajectories))
        steps = range(int(np.ceil(position.max())))
        for step, rates in zip(steps, result.rate_paths(), strict=False):
            weights = (1 - np.abs(position - (step + 1))).clip(0) * growth
            rows, columns = np.nonzero(weights)
            deviations = np.log(rates[-len(years) :][rows]) - self._central[rows, step, None]
            found[rows, columns] += weights[rows, columns, None] * deviations
        return found

    def _years(self, born: Ints) -> Floats:
        """(ages, cohorts): when each meets each age group."""
        middles = self.ages + np.append(np.diff(self.ages) - 1, 0) / 2
        years: Floats = middles[:, None] + born
        years[-1] += (1 / self._central_in(years)[-1] - 0.5).clip(0, _LONGEST_STAY)
        return years

    def _central_in(self, years: Floats) -> Floats:
        """Each age's central rates in its own row of `years`."""
        known, past = self._past
        times = np.concatenate([known, self.result.future.middles])
        log_rates = np.hstack([past, self._central])
        met = [between_years(row, times, own) for row, own in zip(log_rates, years, strict=True)]
        return bounded_rates(np.array(met) + self._pace[:, None] * (years - times[-1]).clip(0))

    @cached_property
    def _past(self) -> tuple[Floats, Floats]:
        """The middles of the periods that have rates, and their log rates."""
        history = self.result.history
        known = history.observed_periods
        # Rates that were derived from e0 have no noise, and must keep that e0.
        is_derived = self.result.settings.is_derived
        log_rates = np.log(history.rates[:, known]) if is_derived else past_log_rates(history)
        return history.timeline.middles[known], log_rates[-len(self.ages) :]

    @cached_property
    def _central(self) -> Floats:
        return np.log(self.result.central_rates()[-len(self.ages) :])

    @cached_property
    def _pace(self) -> Floats:
        """The yearly change of the central log rates at the end; never a rise."""
        future = self.result.future
        steps = min(max(_PACE_YEARS // future.step, 1), len(future) - 1)
        change = self._central[:, -1] - self._central[:, -1 - steps]
        return np.asarray(change.clip(max=0) / max(steps * future.step, 1))

"""One model's forecast for one population and sex: what is shown, exported and saved."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import islice

import numpy as np

from engine.arrays import Floats
from engine.data.calendar import Timeline
from engine.data.mortality import Mortality
from engine.errors import ModelError
from engine.progress import Progress, ignore_progress
from engine.projection import Forecast, Projection
from engine.rates.catalogue import JUMP_OFF_LABELS
from engine.rates.forms import Components, Trends
from engine.rates.patterns.built_in import whose_pattern
from engine.rates.patterns.rotation import Rotating
from engine.rates.settings import RatesSettings
from engine.rates.tables.gate import population_name
from engine.rates.tables.life_table import age_row, bounded_rates, life_expectancy
from engine.rates.tables.old_ages import rising
from engine.rates.tables.surface import complete, observed_life_expectancy

_SAME_FORECAST = 0.011  # years of e0
_RATES_AT_ONCE = 500_000


@dataclass(frozen=True, eq=False)
class RatesResult:
    """Trajectories of the rates follow from `fit` and the seed, and are drawn when asked for.

    Attributes:
        data: What was fitted.
        history: The rates that lead up to the forecast. They are `data`, except for a derived
            forecast, whose periods are its own, and where a last shock is left out of the fit.
        notes: How the result was made.
        cautions: What is doubtful about it. They go on every chart and export.
    """

    settings: RatesSettings
    data: Mortality
    history: Mortality
    fit: Components | Trends | Rotating
    notes: tuple[str, ...] = ()
    cautions: tuple[str, ...] = ()
    _simulated: dict[str, tuple[int, Forecast]] = field(
        default_factory=dict, init=False, repr=False
    )

    @property
    def title(self) -> str:
        return self.settings.title

    @property
    def first_age(self) -> int:
        return int(self.data.ages[0])

    @property
    def fitted_periods(self) -> Timeline:
        count = len(self.data.timeline)
        return self.data.timeline.part(count - self.fit.fitted().shape[1], count)

    @property
    def future(self) -> Timeline:
        past = self.history.timeline
        return past.part(len(past), len(past) + self.fit.central().shape[1])

    @property
    def fitted_years(self) -> str:
        return f"{self.fitted_periods[0].start}–{self.fitted_periods[-1].end}"

    @property
    def description(self) -> str:
        """The variant, the years, the ages and the jump-off, in one line."""
        ages = f"{self.first_age}–{self.data.ages[-1]}+"
        start, pattern = JUMP_OFF_LABELS[self.settings.start], whose_pattern(self.data)
        return self.fit.subtitle.format(
            title=self.title,
            years=self.fitted_years,
            ages=ages,
            start=start,
            pattern=pattern,
            fit=self.fit,
        )

    def is_outdated(self, projection: Projection | None) -> bool:
        """Whether it was derived from another Bayesian forecast than the one in `projection`."""
        found = projection and projection.find(self.data.location.key, self.data.sex)
        if not self.settings.is_derived or not found:
            return False
        steps = len(self.future)
        if found.future.part(0, min(steps, len(found.future))) != self.future:
            return True
        return not np.allclose(found.median[:steps], self.central(), 0, _SAME_FORECAST)

    def central_rates(self) -> Floats:
        """(ages, future periods): the deterministic forecast."""
        return self._rates(self.fit.central())

    def rate_paths(self) -> Iterator[Floats]:
        """(ages, trajectories) for each future period in turn."""
        return map(self._rates, self.fit.paths(self.settings.seed, self.data.sex))

    def residuals(self) -> Floats:
        """(ages, fitted periods): observed less fitted log rates, NaN where either is lacking."""
        fitted = self.fit.fitted()
        surface = complete(self.data)
        observed = np.where(surface.replaced, np.nan, surface.log_rates)
        return observed[:, -fitted.shape[1] :] - fitted

    def central(self, age: int = 0) -> Floats:
        """The deterministic forecast of e(age)."""
        return self._life_expectancy(self.central_rates(), age)

    def variants(self, age: int = 0) -> dict[str, Floats]:
        """The `high` and `low` variants of e(age), for a model that has them."""
        variants = self.fit.variants().items()
        return {name: self._life_expectancy(self._rates(logs), age) for name, logs in variants}

    def life_expectancy(self, age: int = 0, progress: Progress = ignore_progress) -> Forecast:
        """Kept for the first age and the one last asked for, since each takes megabytes."""
        slot = "first" if age == self.first_age else "other"
        kept = self._simulated.get(slot)
        if kept is None or kept[0] != age:
            kept = self._simulated[slot] = (age, self._simulate_life_expectancy(age, progress))
        return kept[1]

    def death_rate(self, age: int, progress: Progress = ignore_progress) -> Forecast:
        """The rate of the group that starts at `age`."""
        row, steps = age_row(self.data.ages, age), len(self.future)
        columns = []
        for step, rates in enumerate(self.rate_paths()):
            progress(step / steps, f"{self.title}: death rates")
            columns.append(rates[row].copy())
        return self._forecast(self.history.rates[row], np.column_stack(columns))

    def _simulate_life_expectancy(self, age: int, progress: Progress) -> Forecast:
        history = observed_life_expectancy(self.history, age)
        paths, steps = self.rate_paths(), len(self.future)
        batch = max(_RATES_AT_ONCE // (len(self.data.ages) * self.fit.trajectories), 1)
        parts: list[Floats] = []
        while rates := list(islice(paths, batch)):
            progress(len(parts) * batch / steps, f"{self.title}: life tables")
            parts.append(self._life_expectancy(np.stack(rates, axis=1), age))
        return self._forecast(history, np.concatenate(parts).T)

    def _rates(self, log_rates: Floats) -> Floats:
        smooths = self.settings.smooth_old_ages and not self.settings.is_derived
        return bounded_rates(rising(log_rates, self.data.ages) if smooths else log_rates)

    def _life_expectancy(self, rates: Floats, age: int) -> Floats:
        return life_expectancy(rates, self.data.ages, self.data.sex, age)

    def _forecast(self, history: Floats, trajectories: Floats) -> Forecast:
        timeline = replace(self.history.timeline, count=len(history) + trajectories.shape[1])
        place = self.data.location
        return Forecast(place, self.data.sex, timeline, history, trajectories, self.cautions)


def life_expectancy_name(age: int) -> str:
    return f"Life expectancy at age {age}" if age else "Life expectancy at birth"


def residual_reach(residuals: Floats) -> float:
    """The size that all but a few of them stay within."""
    return max(float(np.nanpercentile(np.abs(residuals), 98)), 0.001)


def bayesian_forecast(projection: Projection | None, data: Mortality, end_year: int) -> Forecast:
    """That of the same population and sex, through `end_year`, with all its cautions."""
    if projection is None:
        raise ModelError("There is no Bayesian projection yet. The Run tab makes one.")
    found = projection.find(data.location.key, data.sex)
    if found is None:
        raise ModelError(
            f"The Bayesian projection does not include {population_name(data)}. Run it on data "
            "that do, or add them as your own country."
        )
    steps = min(len(found.future.through(end_year)), len(found.future))
    if not steps:
        raise ModelError(
            f"The Bayesian projection starts with {found.future[0].label}, after the end year "
            f"{end_year}. Choose a later end year."
        )
    timeline, paths = (
        found.timeline.part(0, len(found.history) + steps),
        found.trajectories[:, :steps],
    )
    cautions = (*projection.cautions, *found.cautions)
    return replace(found, timeline=timeline, trajectories=paths, cautions=cautions)

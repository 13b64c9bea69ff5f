"""The forms that an extrapolation takes, and in which it is stored. Both give log death rates."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import islice, repeat
from typing import NamedTuple

import numpy as np

from engine.arrays import Floats, Ints
from engine.data.calendar import Timeline
from engine.data.location import SEXES, Sex
from engine.rates.parts import Curve, Form, Panel, Parameters

_COMPONENTS_DRAWN = 3
# Ediev's section 5: the standard error of the long-run slopes, as a share of the deviations'.
_VARIANT_SHARE = 0.7


def random_stream(seed: int, purpose: str, sex: Sex | None = None) -> np.random.Generator:
    """Independent for each purpose and sex. Without a sex, it is the stream that both share."""
    return np.random.default_rng(
        [seed, 0 if sex is None else 1 + SEXES.index(sex), *purpose.encode()]
    )


@dataclass(frozen=True, eq=False, kw_only=True)
class LevelError(Form):
    """An error that moves the log rates of all ages alike, beside a model's own.

    It is the sum of one at the jump-off, a random walk, and an error in that walk's drift. These
    are their standard deviations, for one period. The sexes share the last two.
    """

    jump_off_sd: float = 0.0
    walk_sd: float = 0.0
    drift_sd: float = 0.0

    def level_errors(self, seed: int, sex: Sex, trajectories: int) -> Iterator[Floats | float]:
        """(trajectories) for each future period in turn."""
        if not (self.jump_off_sd or self.walk_sd or self.drift_sd):
            yield from repeat(0.0)
        shared, own = random_stream(seed, "level"), random_stream(seed, "level", sex)
        level = self.jump_off_sd * own.standard_normal(trajectories)
        drift = self.drift_sd * shared.standard_normal(trajectories)
        while True:
            level = level + drift + self.walk_sd * shared.standard_normal(trajectories)
            yield level


@dataclass(frozen=True, eq=False)
class Components(LevelError):
    """log m(x, t) = a(x) + Σ b(x, j) k(j, t): the Lee-Carter and Hyndman-Ullah families.

    Attributes:
        bx: (ages, components).
        kt: (components, periods), for the last periods of the data.
        origin: Takes the place of `ax` in the forecast, and so sets its jump-off.
        future_kt: (components, future periods), the central forecast.
        kt_paths: (components, trajectories, future periods).
        noise: By age, the standard deviation of what the components leave unexplained.
    """

    ax: Floats
    bx: Floats
    kt: Floats
    origin: Floats
    future_kt: Floats
    kt_paths: Floats
    noise: Floats

    @property
    def trajectories(self) -> int:
        return int(self.kt_paths.shape[1])

    def fitted(self) -> Floats:
        """(ages, fitted periods)."""
        return self.ax[:, None] + self.bx @ self.kt

    def central(self) -> Floats:
        """(ages, future periods)."""
        return self.origin[:, None] + self.bx @ self.future_kt

    def paths(self, seed: int, sex: Sex) -> Iterator[Floats]:
        """(ages, trajectories) for each future period in turn."""
        random = random_stream(seed, "noise", sex)
        levels = self.level_errors(seed, sex, self.trajectories)
        for step in range(self.kt_paths.shape[2]):
            log_rates = self.origin[:, None] + np.dot(self.bx, self.kt_paths[:, :, step])
            log_rates += next(levels)
            if self.noise.any():
                log_rates += self.noise[:, None] * random.standard_normal(log_rates.shape)
            yield log_rates

    def without_first(self, periods: int) -> "Components":
        """The forecast from a later period on."""
        later = np.s_[..., periods:]
        return replace(self, future_kt=self.future_kt[later], kt_paths=self.kt_paths[later])

    def straying(self) -> Floats:
        """Where b(x) changes sign, a large change of k(t) either way lowers life expectancy."""
        return self.origin[:, None] + self.bx @ self.kt_paths[:, :, -1]

    def parameters(self, past: Timeline) -> Parameters:
        numbered = list(enumerate(self._numbers))
        by_age = {"a(x)": self.ax} | {f"b{n}(x)": self.bx[:, j] for j, n in numbered}
        return by_age, {f"k{n}(t)": np.append(self.kt[j], self.future_kt[j]) for j, n in numbered}

    def panels(self, ages: Ints, past: Timeline, future: Timeline) -> list[Panel]:
        by_age, by_year = [Panel("Age pattern", "a(x)", [Curve("Fitted", ages, self.ax)])], []
        for j, n in enumerate(self._numbers[:_COMPONENTS_DRAWN]):
            response = Curve("Fitted", ages, self.bx[:, j])
            by_age.append(Panel(f"Change by age {n}".strip(), f"b{n}(x)", [response], signed=True))
            lower, upper = np.quantile(self.kt_paths[j], [0.1, 0.9], axis=0)
            index = [
                Curve("Fitted", past.middles, self.kt[j]),
                Curve(
                    "Forecast", future.middles, self.future_kt[j], 1, ("80% interval", lower, upper)
                ),
            ]
            by_year.append(
                Panel(f"Index {n}" if n else "Level of mortality", f"k{n}(t)", index, "Year")
            )
        if (count := len(self.kt)) > 1:
            note = f"The table holds all {count} components." * (count > _COMPONENTS_DRAWN)
            noise = Curve("Fitted", ages, self.noise)
            by_age.append(Panel("Unexplained", "Standard deviation", [noise], note=note))
        return by_age + by_year

    @property
    def _numbers(self) -> list[str]:
        return [str(j + 1) for j in range(len(self.kt))] if len(self.kt) > 1 else [""]


@dataclass(frozen=True, eq=False)
class Trends(LevelError):
    """A straight line for each age, whose slope converges: Ediev's equations (20) to (27).

    Arrays are by age, and slopes are for one period.

    Attributes:
        spans: How many periods before the last one each trend starts.
        level: The trend in the last period.
        slopes: As estimated, b(x).
        long_run_slopes: The plausible schedule b*(x).
        origin: The forecast's trend in the last period, and `jump` the distance from it.
        first_slopes: Those with which the forecast starts, on its way to `final_slopes`.
        noise: The standard deviation around the trend, with the autocorrelation `rho`.
        change_probability: π, the chance in each period that the slopes change.
        deviation_sd: Of b(x) - b*(x).
        deviation_factor: (ages, ages of all sexes); turns standard normals into such deviations.
        slope_errors: (ages, rounds); simulated estimates of b*(x), less the b*(x) behind them.
        skipped: How many of the `steps` are left out at the start of the forecast.
    """

    spans: Ints
    level: Floats
    slopes: Floats
    long_run_slopes: Floats
    origin: Floats
    jump: Floats
    first_slopes: Floats
    final_slopes: Floats
    noise: Floats
    rho: float
    change_probability: float
    deviation_sd: float
    deviation_factor: Floats
    slope_errors: Floats
    steps: int
    trajectories: int
    skipped: int = 0

    def fitted(self) -> Floats:
        """(ages, fitted periods), NaN before an age's trend starts."""
        times = np.arange(-self.spans.max(), 1)
        lines = self.level[:, None] + self.slopes[:, None] * times
        return np.where(times >= -self.spans[:, None], lines, np.nan)

    def central(self, slope_shift: float = 0.0) -> Floats:
        """(ages, future periods). `slope_shift` moves the final slopes, for a variant."""
        steps = np.arange(1, self.steps + 1)
        unchanged = np.cumsum((1 - self.change_probability) ** (steps - 1))
        log_rates: Floats = (
            self.origin[:, None]
            + np.outer(self.first_slopes, unchanged)
            + np.outer(self.final_slopes + slope_shift, steps - unchanged)
            + np.outer(self.jump, self.rho**steps)
        )
        return log_rates[:, self.skipped :]

    def paths(self, seed: int, sex: Sex) -> Iterator[Floats]:
        """(ages, trajectories) for each future period in turn."""
        return islice(self._all_paths(seed, sex), self.skipped, None)

    def without_first(self, periods: int) -> "Trends":
        """The forecast from a later period on."""
        return replace(self, skipped=periods)

    def variants(self) -> dict[str, Floats]:
        shift = _VARIANT_SHARE * self.deviation_sd
        return {"high": self.central(-shift), "low": self.central(shift)}

    def parameters(self, past: Timeline) -> Parameters:
        """Slopes are changes of the log rate in one year."""
        slopes = {"slope": self.slopes, "long-run slope": self.long_run_slopes}
        if self.slope_errors.size:
            slopes["long-run slope, standard error"] = self.slope_errors.std(axis=1)
            slopes["long-run slope, bias"] = self.slope_errors.mean(axis=1)
        starts: dict[str, Floats] = {"start year": past.starts[-1 - self.spans].astype(float)}
        return starts | {name: values / past.step for name, values in slopes.items()}, {}

    def panels(self, ages: Ints, past: Timeline, future: Timeline) -> list[Panel]:
        percent, band = 100 / past.step, None
        schedule = percent * self.long_run_slopes
        if self.slope_errors.size:
            error = percent * self.slope_errors.std(axis=1)
            band = ("± 1 standard error", schedule - error, schedule + error)
        recent = Curve("Recent slope", ages, percent * self.slopes, dots=True)
        slopes = [recent, Curve("Long-run slope", ages, schedule, 1, band)]
        starts = Curve("Start year", ages, past.starts[-1 - self.spans], 2)
        return [
            Panel("Change in the death rate", "Percent a year", slopes, signed=True),
            Panel("Start of the recent straight trend", "Year", [starts], whole=True),
        ]

    def _all_paths(self, seed: int, sex: Sex) -> Iterator[Floats]:
        levels = self.level_errors(seed, sex, self.trajectories)
        shared, own = random_stream(seed, "slopes"), random_stream(seed, "noise", sex)
        trend, slopes, residual, final = (
            np.repeat(values[:, None], self.trajectories, axis=1)
            for values in (self.origin, self.first_slopes, self.jump, self.final_slopes)
        )
        if rounds := self.slope_errors.shape[1]:
            errors = self.slope_errors - self.slope_errors.mean(axis=1, keepdims=True)
            final -= errors[:, np.arange(self.trajectories) % rounds]
        innovation_sd = np.sqrt(1 - self.rho**2) * self.noise[:, None]
        for _ in range(self.steps):
            trend += slopes
            residual = self.rho * residual + innovation_sd * own.standard_normal(trend.shape)
            yield trend + residual + next(levels)
            changed = np.flatnonzero(shared.random(self.trajectories) < self.change_probability)
            normals = shared.standard_normal((self.deviation_factor.shape[1], len(changed)))
            slopes[:, changed] = final[:, changed] + self.deviation_factor @ normals


class Fitted(NamedTuple):
    """What a model hands back for one sex: the fit, how it was made, and what is wrong with it."""

    fit: Components | Trends
    notes: tuple[str, ...] = ()
    cautions: tuple[str, ...] = ()

"""Every choice that decides a run's numbers, as one frozen, validated value."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, fields, replace
from typing import Any, Literal, get_args

from engine.bayes.methods import METHODS, PUBLISHED
from engine.bayes.model.priors import PRESET_PRIORS, Preset, Priors, check_bounds
from engine.bayes.model.variance_curve import VarianceCurve
from engine.data.location import SEXES, Sex
from engine.errors import SettingsError

DataErrors = Literal["none", "typical"]
MaleMethod = Literal["preset", "gap", "separate"]
Variance = Literal["estimated", "constant"] | VarianceCurve
Outliers = Literal["preset", "keep"] | tuple[float, float]

PROJECTION_FIELDS = (
    "method",
    "data_error",
    "crisis_years",
    "local_crises",
    "end_year",
    "trajectories",
)
"""The settings that leave the fit as it is, so that changing them never samples again."""

LIMITS = {
    "first_year": (1500, 2200),
    "last_year": (1500, 2200),
    "end_year": (1600, 2300),
    "chains": (2, 32),
    "warm_up": (100, 1_000_000),
    "max_scans": (100, 10_000_000),
    "trajectories": (100, 20_000),
    "seed": (0, 2**31 - 1),
}
_UN_GAIN_RANGES = {1: (-5.0, 5.0), 5: (-5.0, 10.0), 10: (-10.0, 20.0)}


@dataclass(frozen=True)
class CountryBounds:
    """Bounds that replace the general ones for the location with the key `location`."""

    location: str
    lower: tuple[float, ...]
    upper: tuple[float, ...]


@dataclass(frozen=True)
class LocalCrisis:
    """Crisis years of the location with the key `location`, besides those of all locations."""

    location: str
    years: tuple[int, ...]


@dataclass(frozen=True)
class Settings:
    """What to fit and project. A field left at "preset" or None follows the preset or the data.

    Attributes:
        sexes: Those to project; none means females and males if there, else both together.
        male_method: Males from females by the gap model, or each sex on its own.
        first_year: Keeps periods that start in or after it.
        last_year: Keeps periods that end in or before it.
        five_year_means: Averages annual data into five-year periods first.
        skipped_years: Gains into or out of these years stay out of the likelihood.
        outliers: Gains outside this range, over one time step, stay out of the likelihood.
        warm_up: The most scans in which the sampler tunes itself. Their draws are dropped.
        max_scans: Where a chain ends, after its warm-up, if it has not converged before.
        method: A name in `METHODS`.
        crisis_years: Those of all locations. A method may take their falls as passing.
        data_error: Whether the last observed level is exact, or off as later revisions have shown.
    """

    preset: Preset = "un"
    sexes: tuple[Sex, ...] = ()
    male_method: MaleMethod = "preset"
    first_year: int = 1870
    last_year: int | None = None
    end_year: int = 2100
    five_year_means: bool = False
    skipped_years: tuple[int, ...] = ()
    priors: Priors | None = None
    country_bounds: tuple[CountryBounds, ...] = ()
    outliers: Outliers = "preset"
    variance: Variance = "estimated"
    chains: int = 4
    warm_up: int = 1500
    max_scans: int = 200_000
    trajectories: int = 2000
    seed: int = 1
    method: str = PUBLISHED
    crisis_years: tuple[int, ...] = (2020, 2021, 2022)
    local_crises: tuple[LocalCrisis, ...] = ()
    data_error: DataErrors = "none"

    def __post_init__(self) -> None:
        _check_choice("preset", self.preset, get_args(Preset))
        _check_choice("male_method", self.male_method, get_args(MaleMethod))
        METHODS.check(self.method)
        _check_choice("data_error", self.data_error, get_args(DataErrors))
        for sex in self.sexes:
            _check_choice("sex", sex, SEXES)
        if not isinstance(self.variance, VarianceCurve):
            _check_choice("variance", self.variance, ("estimated", "constant"))
        for name, limits in LIMITS.items():
            if name != "last_year" or self.last_year is not None:
                _check_whole_number(name, getattr(self, name), limits)
        for year in self.skipped_years:
            _check_whole_number("skipped_year", year, LIMITS["last_year"])
        self._check_order_of_years()
        self._check_outliers()
        self._check_country_bounds()
        self._check_crises()

    @property
    def fit_key(self) -> "Settings":
        """Equal for all settings that give the same fit: `PROJECTION_FIELDS` at fixed values."""
        usual: dict[str, Any] = {
            field.name: field.default for field in fields(self) if field.name in PROJECTION_FIELDS
        }
        usual["end_year"] = LIMITS["end_year"][1]
        return replace(self, **usual)

    def projected_like(self, other: "Settings") -> "Settings":
        """The same fit, with the `PROJECTION_FIELDS` of `other`."""
        return replace(self, **{name: getattr(other, name) for name in PROJECTION_FIELDS})

    def crisis_years_of(self, key: str) -> tuple[int, ...]:
        """Those of all locations and those of the location with this key, in order."""
        return tuple(sorted({*self.crisis_years, *self.local_crisis_years(key)}))

    def local_crisis_years(self, key: str) -> tuple[int, ...]:
        return next((crisis.years for crisis in self.local_crises if crisis.location == key), ())

    def with_local_crisis(self, key: str, years: Iterable[int]) -> "Settings":
        """With these as that location's own crisis years. No years remove its entry."""
        crises = {crisis.location: crisis.years for crisis in self.local_crises}
        crises[key] = tuple(sorted(set(years)))
        kept = (LocalCrisis(place, own) for place, own in sorted(crises.items()) if own)
        return replace(self, local_crises=tuple(kept))

    @property
    def active_priors(self) -> Priors:
        """The user's own, or else the preset's. For five-year steps."""
        return self.priors or PRESET_PRIORS[self.preset]

    @property
    def uses_gap_model(self) -> bool:
        """Whether males follow from females, when both are projected."""
        return self.preset == "un" if self.male_method == "preset" else self.male_method == "gap"

    def gain_range(self, step: int) -> tuple[float, float]:
        """The gains over `step` years that enter the likelihood."""
        if isinstance(self.outliers, tuple):
            return self.outliers
        if self.outliers == "preset" and self.preset == "un":
            return _UN_GAIN_RANGES.get(step, (-max(5.0, step), max(5.0, 2.0 * step)))
        return (-math.inf, math.inf)

    def _check_order_of_years(self) -> None:
        years = {"first": self.first_year, "last": self.last_year, "end": self.end_year}
        for earlier, later in (("first", "last"), ("last", "end"), ("first", "end")):
            before, after = years[earlier], years[later]
            if before is not None and after is not None and after <= before:
                raise SettingsError(
                    f"The {later} year ({after}) must come after the {earlier} year ({before})."
                )

    def _check_outliers(self) -> None:
        if not isinstance(self.outliers, tuple):
            _check_choice("outliers", self.outliers, ("preset", "keep"))
        elif not self.outliers[0] < self.outliers[1]:
            raise SettingsError(
                f"The largest gain kept ({self.outliers[1]:g}) must lie above the smallest "
                f"({self.outliers[0]:g})."
            )

    def _check_country_bounds(self) -> None:
        keys = [bounds.location for bounds in self.country_bounds]
        for bounds in self.country_bounds:
            name = f"location {bounds.location.removeprefix('name:')}"
            if keys.count(bounds.location) > 1:
                raise SettingsError(f"The bounds for {name} are given twice. Remove one set.")
            check_bounds(f" for {name}", bounds.lower, bounds.upper, self.active_priors.sum_range)

    def _check_crises(self) -> None:
        keys = [crisis.location for crisis in self.local_crises]
        for key in keys:
            if keys.count(key) > 1:
                raise SettingsError(
                    f"The crisis years of location {key.removeprefix('name:')} are given twice. "
                    "Put them in one list."
                )
        for years in (self.crisis_years, *(crisis.years for crisis in self.local_crises)):
            for year in years:
                _check_whole_number("crisis_year", year, LIMITS["last_year"])


def _check_choice(name: str, value: object, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise SettingsError(
            f"The setting “{name.replace('_', ' ')}” is {value!r}. Choose {' or '.join(choices)}."
        )


def _check_whole_number(name: str, value: object, limits: tuple[int, int]) -> None:
    if isinstance(value, bool) or not isinstance(value, int) or not limits[0] <= value <= limits[1]:
        raise SettingsError(
            f"The setting “{name.replace('_', ' ')}” is {value!r}. It must be a whole number "
            f"from {limits[0]} to {limits[1]}."
        )

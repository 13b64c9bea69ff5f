"""The priors and bounds of the model, and the two published sets of them."""

import math
from dataclasses import dataclass, replace
from typing import Literal

from engine.bayes.model.curve import CURVE_PARAMETERS, PARAMETER_LABELS
from engine.errors import SettingsError

Preset = Literal["un", "raftery2013"]
PRESET_LABELS: dict[Preset, str] = {
    "un": "UN practice (bayesLife 5.3)",
    "raftery2013": "Raftery et al. (2013)",
}
LARGEST_PRIOR_VALUE = 1000.0
SMALLEST_PRIOR_WIDTH = 0.001


@dataclass(frozen=True)
class Priors:
    """Six values a row, in the order of `CURVE_PARAMETERS`, with k and z as five-year gains.

    A world mean is Normal(`centre`, `centre_sd`²) between `lower` and `upper`, and 1/σ² is
    Gamma(shape 2, rate `spread`²). `sum_range` bounds Δ1+Δ2+Δ3+Δ4. ω is Uniform(0, `omega_upper`).
    """

    centre: tuple[float, ...]
    centre_sd: tuple[float, ...]
    spread: tuple[float, ...]
    lower: tuple[float, ...]
    upper: tuple[float, ...]
    sum_range: tuple[float, float] | None = None
    omega_upper: float = 10.0

    def __post_init__(self) -> None:
        rows = {
            "centre": (self.centre, -LARGEST_PRIOR_VALUE),
            "centre_sd": (self.centre_sd, SMALLEST_PRIOR_WIDTH),
            "spread": (self.spread, SMALLEST_PRIOR_WIDTH),
        }
        for row, (values, least) in rows.items():
            _check_row(f"prior's {row}", values, (least,) * 6)
        check_bounds("", self.lower, self.upper, self.sum_range)
        if not SMALLEST_PRIOR_WIDTH <= self.omega_upper <= LARGEST_PRIOR_VALUE:
            raise SettingsError(
                f"The upper bound of ω is {self.omega_upper:g}. It must lie between "
                f"{SMALLEST_PRIOR_WIDTH:g} and {LARGEST_PRIOR_VALUE:g}."
            )

    def for_step(self, step: int) -> "Priors":
        """With everything about k and z as gains over `step` years."""
        return replace(
            self,
            centre=scale_paces(self.centre, step),
            centre_sd=scale_paces(self.centre_sd, step),
            spread=scale_paces(self.spread, step),
            lower=scale_paces(self.lower, step),
            upper=scale_paces(self.upper, step),
        )


def scale_paces(values: tuple[float, ...], step: int) -> tuple[float, ...]:
    """A row of six, with k and z turned from five-year gains into gains over `step` years."""
    return (*values[:4], *(value * step / 5 for value in values[4:]))


def check_bounds(
    whose: str,
    lower: tuple[float, ...],
    upper: tuple[float, ...],
    sum_range: tuple[float, float] | None,
) -> None:
    """Refuses bounds that leave no curve. `whose` is empty, or such as " for Chile"."""
    anywhere = -LARGEST_PRIOR_VALUE
    _check_row(f"lower bound{whose}", lower, (anywhere, 0, anywhere, 0, anywhere, anywhere))
    _check_row(f"upper bound{whose}", upper, (anywhere,) * 6)
    for name, low, high in zip(CURVE_PARAMETERS, lower, upper, strict=True):
        if high <= low:
            raise SettingsError(
                f"{PARAMETER_LABELS[name]}: the upper bound{whose} ({high:g}) must lie above "
                f"the lower bound ({low:g})."
            )
    if sum_range is None:
        return
    least, most = sum(lower[:4]), sum(upper[:4])
    finite = all(math.isfinite(value) for value in sum_range)
    if not finite or max(least, sum_range[0]) >= min(most, sum_range[1]):
        raise SettingsError(
            f"Δ1+Δ2+Δ3+Δ4 is to lie between {sum_range[0]:g} and {sum_range[1]:g}, but the bounds"
            f"{whose} allow sums from {least:g} to {most:g}. The two ranges must overlap."
        )


def _check_row(what: str, values: tuple[float, ...], least: tuple[float, ...]) -> None:
    if len(values) != len(CURVE_PARAMETERS):
        raise SettingsError(f"The {what} needs six values (Δ1 to Δ4, k, z), not {len(values)}.")
    for name, value, floor in zip(CURVE_PARAMETERS, values, least, strict=True):
        if not floor <= value <= LARGEST_PRIOR_VALUE:
            raise SettingsError(
                f"{PARAMETER_LABELS[name]}: the {what} is {value:g}. It must lie between "
                f"{floor:g} and {LARGEST_PRIOR_VALUE:g}."
            )


PRESET_PRIORS: dict[Preset, Priors] = {
    "un": Priors(
        centre=(13.2183, 40.9121, 9.4620, 22.1044, 2.7478, 0.6270),
        centre_sd=(12.2311, 7.8385, 13.7835, 5.6280, 2.7677, 0.0714),
        spread=(19.1568, 22.4103, 14.8666, 21.5181, 2.7678, 0.2650),
        lower=(0.0,) * 6,
        upper=(100.0, 100.0, 50.0, 100.0, 10.0, 0.653),
        sum_range=(30.0, 86.0),
    ),
    "raftery2013": Priors(
        centre=(15.77, 40.97, 0.21, 19.82, 2.93, 0.40),
        centre_sd=(1.887, 1.982, 1.99, 1.949, 0.995, 0.4),
        spread=(15.6, 23.5, 14.5, 14.7, 3.5, 0.6),
        lower=(0.0,) * 6,
        upper=(100.0, 100.0, 100.0, 100.0, 10.0, 1.15),
    ),
}

"""The user's changes to a projection: for each period, one shift of all trajectories.

An adjustment records what was asked, not the shift that this came to. A median that was set so
stays where it was set when an earlier adjustment is taken back, or the model is run again.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from engine.analysis.alignment import future_index
from engine.analysis.cache import remembered
from engine.arrays import Floats
from engine.cautions import Caution, as_caution, has_kind
from engine.data.calendar import Period, interpolate
from engine.data.location import SEX_LABELS, Location, Sex
from engine.data.panel import HIGHEST_LIFE_EXPECTANCY, Panel
from engine.errors import DataError, SettingsError
from engine.messages import Message, field_of, join
from engine.projection import Forecast, Projection

LARGEST_SHIFT = 30.0
ADJUSTED = "Adjusted by the user"
ADJUSTED_KIND = "adjusted"


@dataclass(frozen=True, eq=False)
class Adjustment:
    """In each of `periods`, a shift in years or the wanted median.

    A `gradual` one grows in a straight line from the last observation through those periods, and
    is held after them. Any other leaves the remaining periods alone.
    """

    location: Location
    sex: Sex
    kind: Literal["shift", "median"]
    periods: tuple[Period, ...]
    values: tuple[float, ...]
    gradual: bool
    description: str

    def concerns(self, forecast: Forecast) -> bool:
        """False too for a later run in which none of its periods is projected."""
        same = (self.location.key, self.sex) == (forecast.location.key, forecast.sex)
        return same and any(forecast.future.index(p) is not None for p in self.periods)


def shift(
    forecast: Forecast, years: float, first: Period, last: Period, *, gradual: bool = False
) -> Adjustment:
    """Adds `years` in the periods from `first` to `last`."""
    if not abs(years) <= LARGEST_SHIFT:
        raise SettingsError(
            f"A shift of {years:g} years is out of range. Give one between "
            f"{-LARGEST_SHIFT:g} and {LARGEST_SHIFT:g}."
        )
    periods = tuple(
        forecast.future.part(future_index(forecast, first), future_index(forecast, last) + 1)
    )
    if not periods:
        raise SettingsError(
            f"The last period ({last.label}) lies before the first ({first.label})."
        )
    said = Message(
        "shifted by {years:+g} years in {first}"
        if first == last
        else "shifted by {years:+g} years from {first} to {last}",
        years=years,
        first=first.label,
        last=last.label,
    )
    description = _phased(said) if gradual else said
    values = (years,) * len(periods)
    return Adjustment(
        forecast.location, forecast.sex, "shift", periods, values, gradual, description
    )


def set_median(
    forecast: Forecast, period: Period, median: float, *, gradual: bool = True
) -> Adjustment:
    """Moves all trajectories so that their median in `period` is `median`."""
    present = forecast.median[future_index(forecast, period)]
    if not (0 < median <= HIGHEST_LIFE_EXPECTANCY and abs(median - present) <= LARGEST_SHIFT):
        raise SettingsError(
            f"A median of {median:g} years is out of range. Give a life expectancy within "
            f"{LARGEST_SHIFT:g} years of the present median, {present:.1f}."
        )
    said = Message("median set to {median:g} in {period}", median=median, period=period.label)
    description = _phased(said) if gradual else said
    return Adjustment(
        forecast.location, forecast.sex, "median", (period,), (median,), gradual, description
    )


def imported_values(forecast: Forecast, imported: Panel) -> Floats | None:
    """An imported projection in the forecast's future periods (NaN where it does not reach)."""
    row = imported.row(forecast.location.key)
    if row is None or forecast.sex not in imported.values:
        return None
    values = interpolate(imported.values[forecast.sex][row], imported.timeline, forecast.future)
    return None if np.isnan(values).all() else values


def align(forecast: Forecast, imported: Panel) -> Adjustment:
    """Puts the median on an imported projection, such as the UN's own."""
    values = imported_values(forecast, imported)
    if values is None:
        raise DataError(
            f"{imported.source} has no values for {forecast.location.name} "
            f"({SEX_LABELS[forecast.sex].lower()}) in the projected periods. "
            "Open a file that holds its projection."
        )
    known = [
        (p, float(v)) for p, v in zip(forecast.future, values, strict=True) if not math.isnan(v)
    ]
    periods, medians = zip(*known, strict=True)
    description = Message("median aligned with {source}", source=imported.source)
    return Adjustment(
        forecast.location, forecast.sex, "median", periods, medians, True, description
    )


def align_all(projection: Projection, imported: Panel) -> tuple[Adjustment, ...]:
    """`align` for every country that the imported projection holds. Regions follow them."""
    forecasts = [f for f in projection.forecasts if imported_values(f, imported) is not None]
    if not forecasts:
        raise DataError(
            f"{imported.source} has no values for this run's locations and sexes in the projected "
            "periods. Open a file that holds a projection of them."
        )
    return tuple(align(forecast, imported) for forecast in forecasts)


def total_shifts(forecast: Forecast, adjustments: Sequence[Adjustment]) -> Floats:
    """What those that concern the unadjusted forecast add to it, by future period."""
    future = forecast.future
    total = np.zeros(len(future))
    for adjustment in adjustments:
        if not adjustment.concerns(forecast):
            continue
        places = map(future.index, adjustment.periods)
        wanted = {i: v for i, v in zip(places, adjustment.values, strict=True) if i is not None}
        columns, steps = np.array(list(wanted)), np.array(list(wanted.values()))
        if adjustment.kind == "median":
            steps = steps - (forecast.median + total)[columns]
        if adjustment.gradual:
            total += np.interp(np.arange(len(future)), [-1, *columns], [0, *steps])
        else:
            between = np.arange(columns[0], columns[-1] + 1)  # the series may have become yearly
            total[between] += np.interp(between, columns, steps)
    return total


def adjust(forecast: Forecast, adjustments: Sequence[Adjustment]) -> Forecast:
    """The forecast after those that concern it, in their order, and with a caution that says so."""
    own = [adjustment for adjustment in adjustments if adjustment.concerns(forecast)]
    if not own:
        return forecast
    how = join((adjustment.description for adjustment in own), "; ")
    caution = Message("Adjusted by the user: {how}.", how=how)
    return remembered(
        own[-1],
        "adjusted",
        (forecast, *own[:-1]),
        lambda: shifted(forecast, total_shifts(forecast, own), caution),
    )


def shifted(forecast: Forecast, shifts: Floats, how: str) -> Forecast:
    caution = adjustment_caution(how)
    trajectories = forecast.trajectories + shifts.astype(forecast.trajectories.dtype)
    return replace(forecast, trajectories=trajectories, cautions=(*forecast.cautions, caution))


def adjustment_caution(how: str) -> Caution:
    return Caution(how, short=Message("Adjusted by the user."), scope="future", kind=ADJUSTED_KIND)


def inherited_from(name: str, text: str) -> Caution:
    """A caution of the place of that name, as one that follows it must say it."""
    caution = as_caution(text)
    if caution.kind != ADJUSTED_KIND or not (how := field_of(caution.finding, "how")):
        return caution.about(name)
    finding = Message("Adjusted by the user in {name}: {how}.", name=name, how=how)
    return caution.but(finding=finding)


def is_adjusted(forecast: Forecast) -> bool:
    """Whether it, or a forecast that it was made from, carries an adjustment."""
    return has_kind(forecast.cautions, ADJUSTED_KIND)


def crossing_cautions(projection: Projection, forecasts: Iterable[Forecast]) -> list[str]:
    """One for each location of `forecasts` whose adjusted males lie above its females."""
    cautions: list[str] = []
    for key in dict.fromkeys(forecast.location.key for forecast in forecasts):
        female, male = (projection.find(key, sex) for sex in ("female", "male"))
        if female is None or male is None or not (is_adjusted(female) or is_adjusted(male)):
            continue
        of_females = dict(zip(female.future, female.median, strict=True))
        medians = zip(male.future, male.median, strict=True)
        if first := next((p for p, m in medians if m > of_females.get(p, np.inf)), None):
            cautions.append(
                Caution(
                    Message(
                        "The sexes cross in {name}: as adjusted, the median of males is above "
                        "that of females, first in {period}.",
                        name=male.location.name,
                        period=first.label,
                    ),
                    short="As adjusted, males come to outlive females.",
                    cure="Adjust both sexes alike.",
                    scope="future",
                )
            )
    return cautions


def _phased(change: str) -> Message:
    return Message("{change}, phased in and held afterwards", change=change)

"""Areas within a country, from its national trajectories (Ševčíková and Raftery 2021)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from engine.analysis.adjustments import ADJUSTED
from engine.analysis.alignment import interpolate, paths_on
from engine.arrays import Floats
from engine.bayes.seeds import stream
from engine.cautions import Caution, as_caution, note
from engine.data.built_in.locations import by_code
from engine.data.calendar import Timeline
from engine.data.location import Location
from engine.data.panel import Panel
from engine.data.text import listing
from engine.errors import DataError
from engine.projection import Forecast

Method = Literal["ar1", "difference", "ratio"]
METHOD_LABELS: dict[Method, str] = {
    "ar1": "Difference that slowly fades, with random changes",
    "difference": "Constant difference",
    "ratio": "Constant ratio",
}

# For five-year steps.
_PERSISTENCE = 0.95
_LEAST_VARIANCE = 0.0482
_VARIANCE_SLOPE = -0.0154
_LEVEL_OF_LEAST_VARIANCE = 82.5


@dataclass(frozen=True, eq=False)
class Subdivision:
    """The areas of one country, with what was observed of them."""

    country: Location
    areas: Panel
    method: Method = "ar1"


def subdivisions_in(
    panel: Panel, projected: Sequence[Location]
) -> tuple[list[Subdivision], list[str]]:
    """One for each projected country that has areas in the panel, and the names of the others."""
    parents = list(dict.fromkeys(p.parent for p in panel.locations if p.parent is not None))
    in_run = {place.code: place for place in projected}
    missing = (code for code in parents if code not in in_run)
    skipped = [place.name if (place := by_code(code)) else str(code) for code in missing]
    found = [subdivide(in_run[code], panel) for code in parents if code in in_run]
    if not found:
        raise DataError(
            f"{panel.source}: its areas lie in {listing(skipped)}, which "
            "this run does not project. Run the model with that country first."
        )
    return found, skipped


def subdivide(country: Location, panel: Panel, method: Method = "ar1") -> Subdivision:
    """The panel's areas of that country, or, if it names no countries, all its locations."""
    assigned = any(place.parent is not None for place in panel.locations)
    rows = [
        row
        for row, place in enumerate(panel.locations)
        if (place.parent == country.code if assigned else place.key != country.key)
        and any(not np.isnan(values[row]).all() for values in panel.values.values())
    ]
    if not rows:
        raise DataError(f"{panel.source} has no values for areas of {country.name}.")
    areas = panel.with_rows(rows)
    locations = tuple(
        Location(place.name, place.code if place.kind == "area" else None, "area", country.code)
        for place in areas.locations
    )
    return Subdivision(country, replace(areas, locations=locations), method)


def project_areas(subdivision: Subdivision, national: Forecast, seed: int) -> tuple[Forecast, ...]:
    """Those areas that have an observation of the national forecast's sex within its timeline."""
    areas = subdivision.areas
    forecasts = []
    for location, values in zip(areas.locations, areas.values[national.sex], strict=True):
        history = _history(values, areas.timeline, national)
        if not len(history):
            continue
        # The same numbers for both sexes: what befalls an area befalls its women and its men.
        random = np.random.default_rng(stream(seed, "area", location.key))
        forecasts.append(
            Forecast(
                location,
                national.sex,
                national.timeline,
                history,
                _trajectories(subdivision.method, history, national, random),
                _cautions(subdivision, national, len(history)),
            )
        )
    return tuple(forecasts)


def _central(national: Forecast) -> Floats:
    return np.concatenate([national.history, national.median])


def _history(values: Floats, observed_in: Timeline, national: Forecast) -> Floats:
    """An area's observations in the nation's periods, through the last of them.

    Where the periods differ, each difference from the nation goes to the nearest period.
    """
    timeline, central = national.timeline, _central(national)
    levels = interpolate(central, timeline, timeline)
    differences = values - interpolate(central, timeline, observed_in)
    # Half up: 2020 belongs to 2020-2025, which it begins.
    columns = np.floor((observed_in.middles - timeline[0].middle) / timeline.step + 0.5).astype(int)
    usable = ~np.isnan(differences) & (columns < len(timeline) - 1)
    counts = np.bincount(columns[usable])
    sums = np.bincount(columns[usable], differences[usable])
    history: Floats = levels[: len(counts)] + sums / np.where(counts, counts, np.nan)
    return history


def _trajectories(
    method: Method, history: Floats, national: Forecast, random: np.random.Generator
) -> Floats:
    timeline = national.timeline
    nation = paths_on(national, timeline.part(len(history), len(timeline)))
    start = interpolate(_central(national), timeline, timeline)[len(history) - 1]
    if method == "ratio":
        return nation * float(history[-1] / start)
    difference = float(history[-1] - start)
    if method == "difference":
        return nation + difference
    persistence = _PERSISTENCE ** (timeline.step / 5)
    variance = _LEAST_VARIANCE + _VARIANCE_SLOPE * np.minimum(nation - _LEVEL_OF_LEAST_VARIANCE, 0)
    variance *= (1 - persistence**2) / (1 - _PERSISTENCE**2)
    # Drawn from the last period backwards, so that sexes whose series end apart still share them.
    changes = np.sqrt(variance).T * random.standard_normal(nation.shape[::-1])[::-1]
    differences = np.empty_like(changes)
    for column, change in enumerate(changes):
        differences[column] = persistence * (differences[column - 1] if column else difference)
        differences[column] += change
    return np.asarray(nation + differences.T, dtype=nation.dtype)


def _cautions(subdivision: Subdivision, national: Forecast, observed: int) -> tuple[str, ...]:
    name, last = national.location.name, national.timeline[observed - 1].label
    cautions = [note(f"Follows {name}: {METHOD_LABELS[subdivision.method].lower()}.")]
    if not subdivision.areas.timeline.aligns_with(national.timeline):
        cautions.append(
            note(
                "The area's periods differ from the run's: its difference from the nation was "
                "carried to the nearest period.",
                short="Its periods differ from the run's.",
            )
        )
    if observed > len(national.history):
        cautions.append(
            Caution(
                f"{name} is not observed in {last}, so the area's difference is from the projected "
                "median, and includes any shock of that time.",
                short=f"{name} is not observed as late as its areas.",
                cure=f"Add the latest figures of {name} as an own series.",
            )
        )
    for caution in map(as_caution, national.cautions):
        finding = caution.finding.replace(ADJUSTED, f"{ADJUSTED} in {name}", 1)
        cautions.append(
            caution.about(name) if finding == caution.finding else caution.but(finding=finding)
        )
    return tuple(cautions)

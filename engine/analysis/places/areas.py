"""Areas within a country, from its national trajectories (Ševčíková and Raftery 2021)."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from engine.analysis.adjustments import inherited_from
from engine.analysis.alignment import paths_on
from engine.analysis.questions.sexes import average_of_sexes
from engine.arrays import Floats
from engine.bayes.seeds import stream
from engine.cautions import Caution, note
from engine.data.built_in.locations import by_code
from engine.data.calendar import interpolate, values_at
from engine.data.location import SEX_LABELS, Location
from engine.data.panel import Inclusion, Panel
from engine.data.population import Population, Relation, series_in
from engine.data.series import Series
from engine.data.sources import source_name
from engine.data.text import listing
from engine.errors import DataError
from engine.projection import Forecast

RELATION_LABELS: dict[Relation, str] = {
    "ar1": "Difference that slowly fades, with random changes",
    "difference": "Constant difference",
    "ratio": "Constant ratio",
}

# For five-year steps.
_PERSISTENCE = 0.95
_LEAST_VARIANCE = 0.0482
_VARIANCE_SLOPE = -0.0154
_LEVEL_OF_LEAST_VARIANCE = 82.5


def areas_in(panel: Panel, projected: Sequence[Location]) -> tuple[list[Population], list[str]]:
    """Those of the projected countries, and the names of the other countries."""
    parents = dict.fromkeys(p.parent for p in panel.locations if p.parent is not None)
    in_run = {place.code: place for place in projected}
    missing = (code for code in parents if code not in in_run)
    skipped = [place.name if (place := by_code(code)) else str(code) for code in missing]
    found = [area for code in parents if code in in_run for area in subdivide(in_run[code], panel)]
    if not found:
        raise DataError(
            f"{panel.source}: its areas lie in {listing(skipped)}, which "
            "this run does not project. Run the model with that country first."
        )
    return found, skipped


def subdivide(country: Location, panel: Panel, code: int | None = None) -> tuple[Population, ...]:
    """The panel's areas of that country, or, if it names no countries, all its locations.

    `code` is that of the run, for a country that has none of its own.
    """
    assigned = any(place.parent is not None for place in panel.locations)
    used = (Inclusion.DEFAULT,) * len(panel.locations)
    areas = []
    for each in series_in(replace(panel, inclusions=used, source=source_name(panel))):
        place = each.location
        if place.parent == country.code if assigned else place.key != country.key:
            own_code = place.code if place.kind == "area" else None
            area = Location(place.name, own_code, "area", country.code or code)
            areas.append(replace(each.at(area), within=country, yearly=False))
    if not areas:
        raise DataError(f"{panel.source} has no values for areas of {country.name}.")
    return tuple(areas)


def project_areas(
    areas: Sequence[Population], nation: Sequence[Forecast], seed: int
) -> tuple[Forecast, ...]:
    """For each sex, those areas that have an observation within the nation's timeline."""
    name, source = nation[0].location.name, areas[0].source
    by_sex = {forecast.sex: forecast for forecast in nation}
    sexes = dict.fromkeys(sex for area in areas for sex in area.sexes)
    matching = [forecast for forecast in nation if forecast.sex in sexes]
    if not matching and "both" in sexes and by_sex.keys() >= {"female", "male"}:
        matching = [average_of_sexes(by_sex["female"], by_sex["male"])]
    if not matching:
        have, need = (", ".join(SEX_LABELS[s].lower() for s in g) for g in (sexes, by_sex))
        raise DataError(
            f"{source} holds {have}, but the run projects {name} for {need}. "
            "The areas and the run need a sex in common."
        )
    forecasts = tuple(f for national in matching for f in _following(areas, national, seed))
    if not forecasts:
        timeline = matching[0].timeline
        raise DataError(
            f"{source} has no observation between {timeline[0].label} and "
            f"{timeline[-2].label}, where it could be compared with {name}."
        )
    return forecasts


def _following(areas: Sequence[Population], national: Forecast, seed: int) -> Iterator[Forecast]:
    for area in areas:
        series = area.by_sex.get(national.sex)
        if series is None or not len(history := _history(series, national)):
            continue
        # The same numbers for both sexes: what befalls an area befalls its women and its men.
        random = np.random.default_rng(stream(seed, "area", area.location.key))
        paths = _trajectories(area.follows, history, national, random)
        cautions = _cautions(area, national, len(history))
        yield Forecast(area.location, national.sex, national.timeline, history, paths, cautions)


def _central(national: Forecast) -> Floats:
    return np.concatenate([national.history, national.median])


def _history(series: Series, national: Forecast) -> Floats:
    """An area's observations in the nation's periods, through the last of them.

    Where the periods differ, each difference from the nation goes to the nearest period.
    """
    timeline, central = national.timeline, _central(national)
    levels = interpolate(central, timeline, timeline)
    differences = series.value - values_at(central, timeline, series.dates)
    columns = timeline.nearest(series.dates)
    usable = ~np.isnan(differences) & (columns < len(timeline) - 1)
    counts = np.bincount(columns[usable])
    sums = np.bincount(columns[usable], differences[usable])
    history: Floats = levels[: len(counts)] + sums / np.where(counts, counts, np.nan)
    return history


def _trajectories(
    method: Relation, history: Floats, national: Forecast, random: np.random.Generator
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


def _cautions(area: Population, national: Forecast, observed: int) -> tuple[str, ...]:
    name, last = national.location.name, national.timeline[observed - 1].label
    cautions = [note(f"Follows {name}: {RELATION_LABELS[area.follows].lower()}.")]
    if not area.is_given_in(national.timeline):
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
    return (*cautions, *(inherited_from(name, caution) for caution in national.cautions))

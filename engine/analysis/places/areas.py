"""Areas within a country, from its national trajectories (Ševčíková and Raftery 2021)."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from engine.analysis.adjustments import inherited_from
from engine.analysis.alignment import paths_on
from engine.analysis.places.relations import RELATION_LABELS, central, following
from engine.analysis.places.scaling import against_nation
from engine.analysis.places.yearly_areas import Nation, yearly_areas
from engine.analysis.questions.sexes import average_of_sexes
from engine.arrays import Floats
from engine.bayes.project.caveats import WITH_ERRORS
from engine.cautions import Caution, note
from engine.data.calendar import interpolate, values_at
from engine.data.location import SEX_LABELS, Location
from engine.data.panel import Inclusion, Panel
from engine.data.population import Population, series_in
from engine.data.series import Series
from engine.data.sources import source_name
from engine.data.text import plain
from engine.errors import DataError
from engine.messages import Message
from engine.projection import Forecast


def subdivide(country: Location, panel: Panel) -> tuple[Population, ...]:
    """The locations of a panel `as_areas`, to be projected in the nation's periods."""
    used = (Inclusion.DEFAULT,) * len(panel.locations)
    found = series_in(replace(panel, inclusions=used, source=source_name(panel)))
    return tuple(replace(area, yearly=False) for area in as_areas(found, country))


def as_areas(
    found: Sequence[Population], nation: Location, code: int | None = None
) -> tuple[Population, ...]:
    """All but the nation itself, and those that their file puts in another country.

    `code` is the nation's `Population.code`, if it has none of its own.
    """
    parents, areas = {each.location.parent for each in found}, []
    for each in found:
        place = each.location
        is_nation = place.key == nation.key or plain(place.name) == plain(nation.name)
        if place.parent is None:
            belongs = not is_nation and not (nation.code and nation.code in parents)
        else:
            belongs = nation.code in (None, place.parent)
        if belongs:
            own_code = place.code if place.kind == "area" else None
            area = Location(place.name, own_code, "area", nation.code or code)
            areas.append(replace(each.at(area), within=nation))
    if not areas:
        source = found[0].source if found else nation.name
        raise DataError(f"{source} has no values for areas of {nation.name}.")
    return tuple(areas)


def project_areas(
    areas: Sequence[Population],
    nation: Sequence[Forecast],
    own: Population | None,
    seed: int,
    sure: Sequence[Forecast] = (),
) -> tuple[Forecast, ...]:
    """For each sex, those areas that have an observation within the nation's timeline.

    `own` is the nation, if it is the user's own. If its starting level is in doubt, `sure` are its
    forecasts without that doubt.
    """
    name, source = nation[0].location.name, areas[0].source
    by_sex = {forecast.sex: forecast for forecast in nation}
    sure_by_sex = {forecast.sex: forecast for forecast in sure}
    sexes = dict.fromkeys(sex for area in areas for sex in area.sexes)
    matching = [forecast for forecast in nation if forecast.sex in sexes]
    if not matching and "both" in sexes and by_sex.keys() >= {"female", "male"}:
        matching = [average_of_sexes(by_sex["female"], by_sex["male"])]
        if sure:
            sure_by_sex["both"] = average_of_sexes(sure_by_sex["female"], sure_by_sex["male"])
    if not matching:
        have, need = (", ".join(SEX_LABELS[s].lower() for s in g) for g in (sexes, by_sex))
        raise DataError(
            f"{source} holds {have}, but the run projects {name} for {need}. "
            "The areas and the run need a sex in common."
        )
    nations = (Nation(f, sure_by_sex.get(f.sex, f), seed) for f in matching)
    forecasts = tuple(f for each in nations for f in _following(areas, each, own))
    if not forecasts:
        timeline = matching[0].timeline
        raise DataError(
            f"{source} has no observation between {timeline[0].label} and "
            f"{timeline[-2].label}, where it could be compared with {name}."
        )
    return forecasts


def _following(
    areas: Sequence[Population], nation: Nation, own: Population | None
) -> list[Forecast]:
    national, is_yearly = nation.given, any(area.yearly for area in areas)
    made = dict(
        yearly_areas(areas, nation) if is_yearly else _in_its_periods(areas, national, nation.seed)
    )
    made = {a: replace(f, cautions=_cautions(a, f, nation)) for a, f in made.items()}
    return against_nation(made, nation.yearly if is_yearly else national, own) if made else []


def _in_its_periods(
    areas: Sequence[Population], national: Forecast, seed: int
) -> Iterator[tuple[Population, Forecast]]:
    """As releases up to 1.1 projected all areas, whose run files keep their numbers."""
    timeline = national.timeline
    for area in areas:
        series = area.by_sex.get(national.sex)
        if series is not None and len(history := _history(series, national)):
            nation = paths_on(national, timeline.part(len(history), len(timeline)))
            level = float(interpolate(central(national), timeline, timeline)[len(history) - 1])
            paths = following(area, float(history[-1]) - level, level, nation, timeline.step, seed)
            yield area, Forecast(area.location, national.sex, timeline, history, paths)


def _history(series: Series, national: Forecast) -> Floats:
    """An area's observations in the nation's periods, through the last of them.

    Where the periods differ, each difference from the nation goes to the nearest period.
    """
    timeline, line = national.timeline, central(national)
    levels = interpolate(line, timeline, timeline)
    differences = series.value - values_at(line, timeline, series.dates)
    columns = timeline.nearest(series.dates)
    usable = ~np.isnan(differences) & (columns < len(timeline) - 1)
    counts = np.bincount(columns[usable])
    sums = np.bincount(columns[usable], differences[usable])
    history: Floats = levels[: len(counts)] + sums / np.where(counts, counts, np.nan)
    return history


def _cautions(area: Population, forecast: Forecast, nation: Nation) -> tuple[str, ...]:
    national = nation.given
    name, last = national.location.name, forecast.past[-1].label
    cautions = [note(f"Follows {name}: {RELATION_LABELS[area.follows].lower()}.")]
    if forecast.se is not None:
        cautions.append(WITH_ERRORS)
    if not (area.yearly or area.is_given_in(national.timeline)):
        cautions.append(
            note(
                "The area's periods differ from the run's: its difference from the nation was "
                "carried to the nearest period.",
                short="Its periods differ from the run's.",
            )
        )
    if area.yearly and area.by_sex[forecast.sex].end[0] < nation.first_date:
        text = Message(
            "The figures of {nation} begin in {first}, so an area's earlier ones are shown, but "
            "not used.",
            nation=name,
            first=int(nation.first_date),
        )
        cautions.append(note(text, short=Message("Its earliest figures are not used.")))
    if forecast.past[-1].end > national.past[-1].end:
        cautions.append(
            Caution(
                f"{name} is not observed in {last}, so the area's difference is from the projected "
                "median, and includes any shock of that time.",
                short=f"{name} is not observed as late as its areas.",
                cure=f"Add the latest figures of {name} as an own series.",
            )
        )
    return (*cautions, *(inherited_from(name, caution) for caution in national.cautions))

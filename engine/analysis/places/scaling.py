"""Whether a nation's areas average to it, and the common shift that makes them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from engine.analysis.alignment import paths_on
from engine.analysis.places.relations import central
from engine.arrays import Floats
from engine.cautions import Caution, Gravity, as_caution, note
from engine.data.built_in import world
from engine.data.calendar import Period, values_at
from engine.data.location import SEX_LABELS, Location
from engine.data.population import Population
from engine.data.series import Series
from engine.data.text import listing
from engine.errors import DataError
from engine.messages import Message, field_of, flag, join, parts_of
from engine.projection import Forecast

Areas = Mapping[Population, Forecast]
"""Of one sex, in the periods of their nation's forecast."""
MEAN_KIND = "areas-mean"
_NOTABLE = 0.5  # years
_WHOLE, _TOO_MANY = 0.9, 1.5  # of a nation's people


def against_nation(areas: Areas, nation: Forecast, own: Population | None) -> list[Forecast]:
    """Each with what must be said of their mean, and scaled if they are to be."""
    forecasts = list(areas.values())
    last = max(forecast.past[-1] for forecast in forecasts)
    date = np.array([last.middle])
    *levels, level = (values_at(central(f), f.timeline, date)[0] for f in (*forecasts, nation))
    said = _compared(dict(zip(areas, levels, strict=True)), nation, level, last, own)
    if any(area.scaled for area in areas):
        future = nation.timeline.part(len(nation.timeline.through(last.end)), len(nation.timeline))
        sizes = np.array([area.people(nation.sex, future.middles) for area in areas])
        shares = (sizes / sizes.sum(axis=0)).astype(np.float32)
        shift = paths_on(nation, future).astype(np.float32)
        for forecast, share in zip(forecasts, shares, strict=True):
            shift -= share * paths_on(forecast, future)
        forecasts = [_shifted(forecast, shift) for forecast in forecasts]
    return [replace(forecast, cautions=(*forecast.cautions, *said)) for forecast in forecasts]


def as_observed(
    areas: Sequence[Population], nation: Series, own: Population | None
) -> list[Caution]:
    """What is said of their mean without a run: at the last date that all of them have."""
    values = {area: area.values[nation.sex] for area in areas if nation.sex in area.sexes}
    periods = {period for each in values.values() for period in each}
    shared = (period for period in periods if all(period in each for each in values.values()))
    last = max((p for p in shared if nation.dates[0] <= p.middle <= nation.dates[-1]), default=None)
    if last is None:
        return []
    level = float(np.interp(last.middle, nation.dates, nation.value))
    return _compared({area: each[last] for area, each in values.items()}, nation, level, last, own)


def means_among(forecasts: Iterable[Forecast]) -> list[Caution]:
    """What was said of the mean of those areas, for each sex."""
    said = (as_caution(text) for forecast in forecasts for text in forecast.cautions)
    return list(dict.fromkeys(each for each in said if each.kind == MEAN_KIND))


def told_together(means: Iterable[Caution]) -> str:
    """Each sex's difference, and then once what holds for all."""
    sentences = [s for mean in means for part in parts_of(mean.finding) for s in parts_of(part)]
    return join(sorted(dict.fromkeys(sentences), key=lambda text: not field_of(text, "sex")))


def check_sizes(areas: Iterable[Population], nation: Location) -> None:
    """Refuses areas that cannot be scaled."""
    if unsized := [area.location.name for area in areas if not area.size]:
        raise DataError(
            Message(
                "The areas cannot be scaled to {nation} without the population of {areas}. Give "
                "it, or do not scale them.",
                nation=nation.name,
                areas=listing(unsized),
            )
        )


def _compared(
    levels: Mapping[Population, float],
    nation: Forecast | Series,
    level: float,
    when: Period,
    own: Population | None,
) -> list[Caution]:
    """Nothing is said of a single area, unless it is scaled."""
    if is_scaled := any(area.scaled for area in levels):
        check_sizes(levels, nation.location)
    elif len(levels) < 2:
        return []
    date, is_plain = np.array([when.middle]), not all(area.size for area in levels)
    sizes = np.array([1 if is_plain else area.people(nation.sex, date)[0] for area in levels])
    excess = float(np.average(list(levels.values()), weights=sizes)) - level
    whole = None if is_plain else _people(nation, own, date)
    covered = None if whole is None else float(sizes.sum() / whole)
    said = [_finding(nation, when.label, excess, is_plain, covered, is_scaled)]
    if covered is not None and covered > _TOO_MANY:
        text = "The areas hold {times:.1f} times as many people as {nation}."
        finding = Message(text, times=covered, nation=nation.location.name)
        cure = Message("Check the nation, the populations' units, and that no area holds others.")
        said.append(Caution(finding, cure=cure, kind=MEAN_KIND))
    return said


def _shifted(forecast: Forecast, shift: Floats) -> Forecast:
    """An area whose figures end sooner than the others' takes the first shift from the start."""
    earlier = forecast.trajectories.shape[1] - shift.shape[1]
    moved = forecast.trajectories + np.pad(shift, ((0, 0), (earlier, 0)), mode="edge")
    return replace(forecast, trajectories=moved)


def _people(nation: Forecast | Series, own: Population | None, date: Floats) -> float | None:
    if own is not None and own.size:
        return float(own.people(nation.sex, date)[0])
    if (code := nation.location.code) is None or code not in world.population_codes():
        return None
    return float(np.asarray(world.population(code, nation.sex, date))[0])


def _finding(
    nation: Forecast | Series,
    when: str,
    excess: float,
    plain: bool,
    covered: float | None,
    scaled: bool,
) -> Caution:
    name, is_part = nation.location.name, covered is not None and covered < _WHOLE
    text: str = Message(
        "For {sex}, in {when} the areas average {years:.1f} years more than {nation}."
        if excess >= 0
        else "For {sex}, in {when} the areas average {years:.1f} years less than {nation}.",
        sex=SEX_LABELS[nation.sex].lower(),
        when=when,
        years=float(abs(excess)),
        nation=name,
    )
    unweighted = Message("Their populations are not known, so all count the same.")
    part = Message("They hold only {share:.0%} of its people.", share=covered or 0)
    text = join([text, unweighted if plain else "", part if is_part else ""])
    if scaled:
        done = Message("Their projections are shifted alike, so that they average to it.")
        short = Message("Scaled to {nation}.", nation=name)
        gravity = Gravity.WARNING if is_part else Gravity.NOTE
        return Caution(join([text, done]), short=short, gravity=gravity, kind=MEAN_KIND)
    if abs(excess) < _NOTABLE or is_part:
        return note(text, kind=MEAN_KIND).but(gravity=Gravity.DETAIL)
    cure = Message(
        "If they make up the nation, give their populations and scale them to it{flag}."
        if plain
        else "If they make up the nation, scale them to it{flag}.",
        flag=flag("--scale-to-nation"),
    )
    short = Message("The areas do not average to {nation}.", nation=name)
    gravity = Gravity.NOTE if plain else Gravity.WARNING
    return Caution(text, short=short, cure=cure, gravity=gravity, kind=MEAN_KIND)

"""What an own series becomes in a world: for each sex, its dated values and how they go on."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from engine.arrays import Floats, Ints
from engine.bayes.model.gap import first_level
from engine.bayes.selection import Selection
from engine.data.calendar import Period, Timeline
from engine.data.location import SEX_LABELS, Sex
from engine.data.population import Population, values_in, year_of
from engine.data.text import listing
from engine.errors import DataError

Basis = Literal["curve", "gap", "stand-in"]
"""The world's curves of its own sex; the females, by the gap model; or the curves of females."""
_LAST_EARLY_YEAR = 1955


@dataclass(frozen=True, eq=False)
class Track:
    """One sex of a location that has an own series.

    Attributes:
        borrowed: How many of the first values are the world data's. It may be all of them.
        seam: What the own values lie above those, where the two meet.
        lift: For a stand-in, the years by which females usually live longer.
    """

    sex: Sex
    periods: tuple[Period, ...]
    values: Floats
    borrowed: int = 0
    seam: float = 0.0
    basis: Basis = "curve"
    lift: float = 0.0

    @property
    def years(self) -> Ints:
        return np.array([year_of(period) for period in self.periods])

    @property
    def is_own(self) -> bool:
        return self.borrowed < len(self.periods)

    @property
    def fitted_sex(self) -> Sex:
        return self.sex if self.basis == "curve" else "female"

    @property
    def modelled(self) -> Floats:
        """The values as the model sees them. A step between two sources is no gain."""
        return self.values + self.seam * (np.arange(len(self.values)) < self.borrowed) + self.lift


def tracks_of(series: Population, world: Selection) -> tuple[Track, ...]:
    """Refuses a series that this world cannot project.

    A sex that only the world data have comes along, so that the sexes stay related.
    """
    panel, own = world.panel, series.values
    row = panel.row(series.location.key)
    theirs = {} if row is None else values_in(panel, row)
    tracks = {}
    for sex in _sexes(series, world):
        earlier = theirs.get(sex, {}) if series.keeps_earlier or sex not in own else {}
        if sex in own or earlier:
            tracks[sex] = _stacked(sex, earlier, own.get(sex, {}))
    last = max((track.periods[-1] for track in tracks.values()), key=year_of)
    if timeline_for(series, world)[-1].end <= max(last.end, year_of(last)):
        raise DataError(
            f"{series.location.name} has a value for {last.label}, so nothing is left to project "
            f"by the end year {world.settings.end_year}. Choose a later end year."
        )
    return tuple(_with_basis(track, tracks.get("female"), world) for track in tracks.values())


def timeline_for(series: Population, world: Selection) -> Timeline:
    """The periods in which it is projected, from before any value to the end year."""
    theirs = world.panel.timeline
    is_yearly = series.yearly or not series.is_given_in(theirs)
    start = min(theirs.start, *(period.start for period in series.periods))
    pattern = Timeline(start, 1, 1) if is_yearly else replace(theirs, start=start)
    return pattern.through(max(world.settings.end_year, pattern[0].end))


def early_level(key: str, female: Track, world: Selection) -> float | None:
    """The gap model's F₀, which is about 1950, for a series that begins later than the world.

    Its first value would be far too high, and keep the gap too wide. So this is the world data's
    for that country, or else the usual one of countries at its level when it begins.
    """
    timeline, values = world.panel.timeline, world.panel.values["female"]
    years = np.array([year_of(period) for period in timeline])
    if female.years[0] <= max(years[0], _LAST_EARLY_YEAR):
        return None
    if (row := world.panel.row(key)) is not None and np.isfinite(values[row]).any():
        return first_level(values[row], timeline)
    values = values[world.informing("female")]
    counts = np.isfinite(values).sum(axis=0)
    usable = np.flatnonzero(counts >= counts.max() / 2)
    then = values[:, usable[np.abs(years[usable] - female.years[0]).argmin()]]
    seen = np.isfinite(then)
    firsts = [first_level(series, timeline) for series in values[seen]]
    return float(np.polyval(np.polyfit(then[seen], firsts, 1), female.values[0]))


def _sexes(series: Population, world: Selection) -> tuple[Sex, ...]:
    theirs = world.panel.sexes
    if set(series.sexes) & set(theirs):
        return theirs
    if "both" in series.sexes and {"female", "male"} <= set(theirs):
        return ("both",)
    yours, others = (listing([SEX_LABELS[s].lower() for s in g]) for g in (series.sexes, theirs))
    raise DataError(
        f"The series of {series.location.name} is about {yours}, but the world is fitted for "
        f"{others}. Run the model on world data for {yours}."
    )


def _stacked(sex: Sex, theirs: Mapping[Period, float], own: Mapping[Period, float]) -> Track:
    first = next(iter(own), None)
    earlier = {p: v for p, v in theirs.items() if not first or (p < first and p.end <= first.start)}
    both = {**earlier, **own}
    seam = own[first] - _level_in(year_of(first), theirs) if first and earlier else 0.0
    return Track(sex, tuple(both), np.array(list(both.values())), len(earlier), seam)


def _level_in(year: int, series: Mapping[Period, float]) -> float:
    """Between its values, or beyond them at the mean pace of its last four."""
    years, values = [year_of(period) for period in series], list(series.values())
    span = years[-1] - years[-4:][0]
    pace = (values[-1] - values[-4:][0]) / span if span else 0.0
    return float(np.interp(year, years, values)) + pace * max(year - years[-1], 0)


def _with_basis(track: Track, female: Track | None, world: Selection) -> Track:
    if track.sex in world.fitted_sexes:
        return track
    if track.sex == "male" and female is not None and female.years[0] <= track.years[-1]:
        return replace(track, basis="gap")
    females, males = (world.panel.values[sex][world.informs] for sex in ("female", "male"))
    gaps = females - males
    latest = gaps[:, np.isfinite(gaps).any(axis=0)][:, -3:]
    lift = float(np.nanmedian(latest)) / (2 if track.sex == "both" else 1)
    return replace(track, basis="stand-in", lift=lift)

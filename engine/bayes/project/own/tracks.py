"""What an own series becomes in a world: for each sex, its dated values and how they go on."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from engine.arrays import Floats
from engine.bayes.model.curve import expected_gain
from engine.bayes.model.gap import first_level
from engine.bayes.project.batch import LOWEST_LEVEL
from engine.bayes.selection import Selection
from engine.data.calendar import Timeline
from engine.data.location import SEX_LABELS, Sex
from engine.data.panel import HIGHEST_LIFE_EXPECTANCY
from engine.data.population import Population
from engine.data.series import Series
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
        to_rows: What is gained from each value's date to the year in whose row it is listed.
    """

    series: Series
    borrowed: int = 0
    seam: float = 0.0
    basis: Basis = "curve"
    lift: float = 0.0
    to_rows: Floats | float = 0.0

    @property
    def sex(self) -> Sex:
        return self.series.sex

    @property
    def is_own(self) -> bool:
        return self.borrowed < len(self.series)

    @property
    def fitted_sex(self) -> Sex:
        return self.sex if self.basis == "curve" else "female"

    @cached_property
    def modelled(self) -> Series:
        """As the model sees it. A step between two sources is no gain."""
        seam = self.seam * (np.arange(len(self.series)) < self.borrowed)
        levels = self.series.value + seam + self.lift + self.to_rows
        return replace(self.series, value=np.clip(levels, LOWEST_LEVEL, HIGHEST_LIFE_EXPECTANCY))


def tracks_of(series: Population, world: Selection) -> tuple[Track, ...]:
    """Refuses a series that this world cannot project.

    A sex that only the world data have comes along, so that the sexes stay related.
    """
    own, theirs = series.by_sex, world.panel.series(series.location.key)
    tracks, timeline = {}, timeline_for(series, world)
    for sex in _sexes(series, world):
        if sex in own:
            tracks[sex] = _stacked(theirs.get(sex) if series.keeps_earlier else None, own[sex])
        elif sex in theirs:
            tracks[sex] = Track(replace(theirs[sex], location=series.location), len(theirs[sex]))
    last = max((track.series.periods[-1] for track in tracks.values()), key=lambda p: p.middle)
    if timeline[-1].end <= last.end:
        raise DataError(
            f"{series.location.name} has a value for {last.label}, so nothing is left to project "
            f"by the end year {world.settings.end_year}. Choose a later end year."
        )
    based = (_with_basis(track, tracks.get("female"), world) for track in tracks.values())
    return tuple(track if timeline.width else _in_rows(track, world) for track in based)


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
    years, begins = np.array([period.row_year for period in timeline]), female.series.years[0]
    if begins <= max(years[0], _LAST_EARLY_YEAR):
        return None
    if (row := world.panel.row(key)) is not None and np.isfinite(values[row]).any():
        return first_level(values[row], timeline)
    values = values[world.informing("female")]
    counts = np.isfinite(values).sum(axis=0)
    usable = np.flatnonzero(counts >= counts.max() / 2)
    then = values[:, usable[np.abs(years[usable] - begins).argmin()]]
    seen = np.isfinite(then)
    firsts = [first_level(series, timeline) for series in values[seen]]
    return float(np.polyval(np.polyfit(then[seen], firsts, 1), female.series.value[0]))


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


def _stacked(theirs: Series | None, own: Series) -> Track:
    if theirs is None:
        return Track(own)
    earlier = theirs.where((theirs.end <= own.start[0]) & (theirs.dates < own.dates[0]))
    seam = own.value[0] - _level_at(own.dates[0], theirs) if earlier else 0.0
    return Track(own.after(earlier), len(earlier), seam)


def _level_at(date: float, series: Series) -> float:
    """Between its values, or beyond them at the mean pace of its last four."""
    dates, values = series.dates, series.value
    span = dates[-1] - dates[-4:][0]
    pace = (values[-1] - values[-4:][0]) / span if span else 0.0
    return float(np.interp(date, dates, values) + pace * max(date - dates[-1], 0))


def _in_rows(track: Track, world: Selection) -> Track:
    """2015-2020 stands at 2017.5, and a yearly projection from it starts in the row of 2017."""
    series, usual = track.series, np.array(world.settings.active_priors.for_step(1).centre)
    return replace(
        track, to_rows=(series.years - series.dates) * expected_gain(series.value, usual)
    )


def _with_basis(track: Track, female: Track | None, world: Selection) -> Track:
    if track.sex in world.fitted_sexes:
        return track
    if track.sex == "male" and female and female.series.years[0] <= track.series.years[-1]:
        return replace(track, basis="gap")
    females, males = (world.panel.values[sex][world.informs] for sex in ("female", "male"))
    gaps = females - males
    latest = gaps[:, np.isfinite(gaps).any(axis=0)][:, -3:]
    lift = float(np.nanmedian(latest)) / (2 if track.sex == "both" else 1)
    return replace(track, basis="stand-in", lift=lift)

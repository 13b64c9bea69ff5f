"""Combines a region's members, with their adjustments, by mean or by life table."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from engine.analysis.adjustments import ADJUSTED, Adjustment, shifted, total_shifts
from engine.analysis.cache import remembered
from engine.analysis.other_periods import on_periods
from engine.analysis.places.regions import (
    CORRELATED,
    INDEPENDENT,
    Membership,
    Region,
    list_names,
    membership,
    weighted_mean,
)
from engine.arrays import Floats
from engine.bayes.run import Run
from engine.cautions import Caution
from engine.data.location import Location, Sex
from engine.errors import DataError
from engine.messages import Message, join
from engine.progress import Progress, part_of
from engine.projection import Forecast

BySeries = Mapping[tuple[str, Sex], Sequence[Adjustment]]
_OF_AREAS = Message("Areas share the random changes of their nation.")


def combined(
    run: Run, region: Region, adjustments: BySeries, progress: Progress
) -> tuple[Forecast, ...]:
    """One for each sex. The run must be projected."""
    return (_life_tables if region.life_table else _means)(run, region, adjustments, progress)


def _means(
    run: Run, region: Region, adjustments: BySeries, progress: Progress
) -> tuple[Forecast, ...]:
    def unadjusted() -> list[tuple[Forecast, Membership]]:
        return [
            (weighted_mean(region, parts, members, errors), parts)
            for parts, members, errors in _members(run, region, progress)
        ]

    means = remembered(region, "means", (run.projection and run.projection.forecasts,), unadjusted)
    return tuple(_follow(mean, parts, adjustments) for mean, parts in means)


def _life_tables(
    run: Run, region: Region, adjustments: BySeries, progress: Progress
) -> tuple[Forecast, ...]:
    from engine.analysis.places.pooling import by_life_table  # the life tables are slow to import

    by_sex, pooled = _members(run, region, part_of(progress, 0, 0.3)), []
    for number, (parts, members, errors) in enumerate(by_sex):
        moved = []
        for row, member in enumerate(parts.members):
            own = adjustments[member.location.key, member.sex]
            if any(adjustment.concerns(member) for adjustment in own):
                members[row] = shifted(members[row], total_shifts(member, own), ADJUSTED)
                moved.append(member.location)
        share = part_of(progress, *(0.3 + 0.7 * n / len(by_sex) for n in (number, number + 1)))
        whole = by_life_table(region, parts, members, errors, run.own, share)
        pooled.append(_moved(whole, np.zeros(len(parts.future)), moved))
    return tuple(pooled)


def _members(
    run: Run, region: Region, progress: Progress
) -> list[tuple[Membership, list[Forecast], Caution]]:
    """For each sex: who counts, the forecasts to combine, and how those relate."""
    projection = run.projection
    assert projection is not None
    if any(place.key == region.location.key for place in projection.locations):
        raise DataError(f"The run has a location called {region.name}. Rename the region.")
    sexes = [s for s in projection.sexes if any(projection.find(m.key, s) for m in region.members)]
    if len(sexes) > 1 and not all(projection.find(m.key, "both") for m in region.members):
        # An own series of both sexes together brings that sex into a run, but not into its regions.
        sexes = [s for s in sexes if s != "both" or s in run.posteriors]
    parts = [membership(region, projection, sex) for sex in sexes or projection.sexes]
    places = dict.fromkeys(f.location for part in parts for f in part.members)
    keys = [place.key for place in places if not run.is_area(place.key)]
    source, errors = projection, INDEPENDENT
    if region.correlated and len(keys) > 1:
        from engine.analysis.places.correlation import correlated_projection

        source = correlated_projection(run, keys, progress)
        errors = CORRELATED
    if len(keys) < len(places):
        errors = errors.but(finding=join([errors.finding if len(keys) > 1 else "", _OF_AREAS]))
    return [
        (part, [source.find(f.location.key, f.sex) or f for f in part.members], errors)
        for part in parts
    ]


def _follow(mean: Forecast, parts: Membership, adjustments: BySeries) -> Forecast:
    """A mean moves by the mean of its members' shifts, so nothing need be simulated again."""
    shifts, moved = np.zeros(len(parts.timeline)), []
    for member, shares in zip(parts.members, parts.shares, strict=True):
        own = adjustments[member.location.key, member.sex]
        if any(adjustment.concerns(member) for adjustment in own):
            added = total_shifts(member, own)[np.newaxis]
            change = replace(member, history=0 * member.history, trajectories=added)
            change = on_periods(change, parts.timeline)
            first = (change.future.start - parts.timeline.start) // parts.timeline.step
            shifts[first:] += shares[first:] * change.median[: len(shifts) - first]
            moved.append(member.location)
    return _moved(mean, shifts[parts.observed :], moved)


def _moved(region: Forecast, shifts: Floats, members: Sequence[Location]) -> Forecast:
    how = Message("Adjusted by the user in {members}.", members=list_names(members))
    return shifted(region, shifts, how) if members else region

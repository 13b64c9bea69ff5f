"""A region's life expectancy by life table: from the pooled death rates of its members."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from engine.analysis.alignment import history_on, paths_on
from engine.analysis.other_periods import in_common
from engine.analysis.places.age_patterns import abridged_log_rates, pattern_of
from engine.analysis.places.member_ages import age_structure, brings_ages
from engine.analysis.places.regions import Membership, Region, as_forecast, list_names
from engine.arrays import Floats
from engine.cautions import Caution, Gravity, note
from engine.data.built_in.world_by_age import ABRIDGED_AGES, RATES_SOURCE, between_years
from engine.data.calendar import Timeline
from engine.data.location import Sex
from engine.data.mortality import Mortality
from engine.data.population import Population
from engine.data.sources import without_files
from engine.data.text import listing
from engine.messages import Message, join
from engine.progress import Progress
from engine.projection import Forecast
from engine.rates.patterns.rotation import rotating_schedule
from engine.rates.patterns.world_pattern import WorldPattern, world_pattern
from engine.rates.tables.life_table import life_expectancy

_RESOLUTION = 0.02  # years of a member's e0
_TELLING = 0.1  # of the region's weight


def by_life_table(
    region: Region,
    parts: Membership,
    forecasts: Sequence[Forecast],
    errors: Caution,
    own: Sequence[Population],
    progress: Progress,
) -> Forecast:
    """The region from `forecasts`, one for each member. `errors` says how they relate."""
    past = parts.timeline.part(0, parts.observed)
    patterns = [pattern_of(each.location, each.sex, own) for each in forecasts]
    history, trajectories = _pooled(
        in_common(forecasts), patterns, parts.shares, past, parts.future, region, progress
    )
    method = [
        note(
            "From the region's own life table: the members' death rates by age are pooled. "
            f"{errors}",
            short=f"By life table. {errors}",
            kind=errors.kind,
        ),
        Caution(_sources(region, patterns), gravity=Gravity.DETAIL),
    ]
    if borrowers := [data.location for data in patterns if data.lender]:
        lenders = listing(list(dict.fromkeys(data.lender for data in patterns if data.lender)))
        key = "Age patterns are borrowed for {borrowers}, from {lenders}."
        text = Message(key, borrowers=list_names(borrowers), lenders=lenders)
        share = parts.shares[[bool(data.lender) for data in patterns], parts.observed].sum()
        method.append(Caution(text, gravity=Gravity.NOTE if share > _TELLING else Gravity.DETAIL))
    return as_forecast(region, parts, history, trajectories, *method)


def _sources(region: Region, members: Sequence[Mortality]) -> str:
    others = [d.location for d in members if not brings_ages(region.weights, d.location, d.sex)]
    patterns = join(dict.fromkeys(without_files(data.source) for data in members), "; ")
    if region.weights is None or len(others) == len(members):
        if all(data.built_in for data in members):
            return Message("Age patterns and age structures: {source}.", source=RATES_SOURCE)
        others, structures = [], RATES_SOURCE
    else:
        structures = region.weights.source
    key = (
        "Age patterns: {patterns}. Age structures: {structures}, but built in for {others}."
        if others
        else "Age patterns: {patterns}. Age structures: {structures}."
    )
    return Message(key, patterns=patterns, structures=structures, others=list_names(others))


def _pooled(
    members: Sequence[Forecast],
    patterns: Sequence[Mortality],
    shares: Floats,
    past: Timeline,
    future: Timeline,
    region: Region,
    progress: Progress,
) -> tuple[Floats, Floats]:
    """The region's history and trajectories. `shares` is (members, past and future periods).

    Each member's e0 becomes death rates by age. At each age these are averaged by the members'
    numbers at that age: their share of the region, spread over the ages as in each period, or in
    the year at which the weights are fixed.
    """
    sex, world, count = members[0].sex, world_pattern(np.inf), len(members[0].trajectories)
    years = np.concatenate([past.middles, future.middles])
    held = years if region.weights_year is None else np.full(len(years), region.weights_year)
    weights = np.array([age_structure(m.location, sex, held, region.weights) for m in members])
    weights *= shares[:, None]
    weights /= weights.sum(axis=0)
    history = np.zeros((len(ABRIDGED_AGES), len(past)))
    # Single precision, with age last, makes the many look-ups several times quicker.
    paths = np.zeros((len(future), count, len(ABRIDGED_AGES)), dtype=np.float32)
    for number, (member, own) in enumerate(zip(members, weights, strict=True)):
        progress(number / len(members), f"Pooling death rates: {member.location.name}")
        log_rates = _observed(member, patterns[number], past, world)
        history += own[:, : len(past)] * np.exp(log_rates)
        table, rows = _tabulated(paths_on(member, future), log_rates[:, -1], sex, world)
        for step, by_age in enumerate(own[:, len(past) :].T.astype(np.float32)):
            rates = table.take(rows[step], axis=0)
            rates *= by_age
            paths[step] += rates
    trajectories = [life_expectancy(rates.T.astype(float), ABRIDGED_AGES, sex) for rates in paths]
    return life_expectancy(history, ABRIDGED_AGES, sex), np.column_stack(trajectories)


def _observed(member: Forecast, data: Mortality, past: Timeline, world: WorldPattern) -> Floats:
    """(ages, past periods): log rates that have the member's observed e0."""
    log_rates = abridged_log_rates(data, past.middles)
    return world.matched(log_rates, history_on(member, past), ABRIDGED_AGES, member.sex)


def _tabulated(
    e0: Floats, jump_off: Floats, sex: Sex, world: WorldPattern
) -> tuple[NDArray[np.float32], NDArray[np.intp]]:
    """Rates as (levels of e0, ages), and the level of each (period, trajectory)."""
    schedule = rotating_schedule(jump_off, np.zeros(len(jump_off)), ABRIDGED_AGES, sex, world)
    lowest = float(e0.min())
    rows = np.rint((np.ascontiguousarray(e0.T) - lowest) / _RESOLUTION).astype(np.intp)
    levels = lowest + _RESOLUTION * np.arange(rows.max() + 1)
    log_rates = between_years(schedule.log_rates, schedule.e0, levels)
    return np.exp(log_rates.T, dtype=np.float32, order="C"), rows

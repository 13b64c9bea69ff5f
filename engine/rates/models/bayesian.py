"""The recommended forecast: death rates by age whose e0 is that of the Bayesian projection."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine.arrays import Bools, Floats
from engine.cautions import Caution
from engine.data.built_in.world_by_age import between_years
from engine.data.calendar import Period, interpolate
from engine.data.location import Sex
from engine.data.mortality import Mortality
from engine.errors import ModelError
from engine.messages import Message, join
from engine.projection import Forecast, Projection
from engine.rates.catalogue import Derivation
from engine.rates.patterns.rotation import ROTATION_LEVELS, Rotating, Schedule, rotating_schedule
from engine.rates.patterns.world_pattern import WorldPattern, middle_ages, world_pattern
from engine.rates.results import RatesResult, bayesian_forecast
from engine.rates.settings import RatesSettings
from engine.rates.tables.gate import population_name
from engine.rates.tables.shocks import last_shock
from engine.rates.tables.steady_rates import is_firm, past_log_rates, steady_log_rates
from engine.rates.tables.surface import observed_life_expectancy

_POOLED_YEARS = 5
_TREND_YEARS = 25
_TREND_SMOOTHING = 8.0  # years of age
_LEAST_GAP = 0.01  # of the log rates, where males begin above females
_BEYOND_CHANCE = 3.5  # standard errors
_OTHER_POPULATION = 2.5  # years of e0


class _Periods(NamedTuple):
    """Those of the data that give the jump-off, and those that the own decline is measured from.

    If `exact`, the jump-off is the last of the recent life tables, as it is.
    """

    recent: Bools
    earlier: Bools
    exact: bool

    @property
    def last(self) -> int:
        return int(np.flatnonzero(self.recent)[-1])

    def start(self, data: Mortality, world: WorldPattern) -> Floats:
        if self.exact:
            return np.log(data.rates[:, self.last])
        return steady_log_rates(data, self.recent, world)


def _derive(
    group: Sequence[Mortality],
    sexes: Collection[Sex],
    projection: Projection | None,
    settings: RatesSettings,
) -> list[RatesResult]:
    """A result for those of `group` that are among `sexes`. A group of two is females and males."""
    if group[0].ages[0] != 0:
        raise ModelError(
            f"{population_name(group[0])}: life expectancy at birth needs rates from age 0, and "
            f"these start at {group[0].ages[0]}."
        )
    wanted = [
        (d, bayesian_forecast(projection, d, settings.end_year)) for d in group if d.sex in sexes
    ]
    assert projection is not None
    periods = _periods(group, projection, settings)
    world = world_pattern(group[0].timeline.ends[periods.recent][-1])
    results = []
    for data, forecast in wanted:
        females = _females_beside(forecast, projection) if len(group) > 1 else None
        if females is None:
            fit = _alone(data, forecast, _schedule(group, data, periods, world))
        else:
            fit = _beside_females(group, forecast, females, periods, world)
        fit = replace(fit, model=projection.model)
        filtered = forecast.se is not None and (data.is_stand_in or not periods.exact)
        notes = _notes(data, periods, coherent=len(group) > 1, filtered=filtered)
        notes += _later_years(forecast, settings)
        cautions = (*forecast.cautions, *_other_population(data, forecast))
        history = _history(data, _without_chance(forecast) if filtered else forecast, world)
        results.append(RatesResult(settings, data, history, fit, notes, cautions))
    return results


def _periods(
    group: Sequence[Mortality], projection: Projection, settings: RatesSettings
) -> _Periods:
    """None lies after the projection's jump-off, unless all do. A pooled one leaves out a shock."""
    timeline, key, pooled = (
        group[0].timeline,
        group[0].location.key,
        settings.jump_off != "observed",
    )
    middles, known = timeline.middles, np.any([data.observed_periods for data in group], axis=0)
    forecasts = filter(None, (projection.find(key, data.sex) for data in group))
    reach = max(forecast.past[-1].middle for forecast in forecasts) + timeline.step / 2
    shocks = filter(None, map(last_shock, group)) if pooled and not group[0].built_in else ()
    reach = min([reach, *(shock.last_year for shock in shocks)])
    seen = middles[known & (middles <= max(reach, middles[known][0]))]
    start = seen[np.abs(seen - (seen[-1] - _TREND_YEARS - _POOLED_YEARS + 1)).argmin()]
    usable = known & (middles <= seen[-1])
    last = int(np.flatnonzero(usable)[-1])
    return _Periods(
        usable & (middles > seen[-1] - (_POOLED_YEARS if pooled else 0.1)),
        usable & (start <= middles) & (middles < start + _POOLED_YEARS),
        settings.jump_off != "fitted" and all(is_firm(data, last) for data in group),
    )


def _schedule(
    group: Sequence[Mortality], leading: Mortality, periods: _Periods, world: WorldPattern
) -> Schedule:
    """The sexes share their mean decline, smoothed over all ages but infancy."""
    recent, earlier = ({d.sex: steady_log_rates(d, p, world) for d in group} for p in periods[:2])
    fall = np.mean([earlier[sex] - recent[sex] for sex in recent], axis=0)
    ages = middle_ages(leading.ages)[1:]
    weights = np.exp(-(((ages[:, None] - ages) / _TREND_SMOOTHING) ** 2) / 2)
    fall[1:] = weights @ fall[1:] / weights.sum(axis=1)
    return rotating_schedule(
        periods.start(leading, world), fall.clip(0), leading.ages, leading.sex, world
    )


def _alone(data: Mortality, forecast: Forecast, schedule: Schedule) -> Rotating:
    levels = (observed_life_expectancy(data, 0), forecast.median, forecast.trajectories)
    fitted, central, paths = map(schedule.fall_at, levels)
    return Rotating(data.ages, schedule.falls, schedule.log_rates, fitted, central, paths)


def _beside_females(
    group: Sequence[Mortality],
    males: Forecast,
    females: Forecast,
    periods: _Periods,
    world: WorldPattern,
) -> Rotating:
    female, male = group
    last = [periods.last, -1]  # before any shock, and in it
    gap = periods.start(male, world) - periods.start(female, world)
    fit = replace(_alone(female, females, _schedule(group, female, periods, world)), sex_gap=gap)
    # A male rate that begins above the female one, as last observed or first forecast, stays so.
    first = fit.central_falls[:1]
    above = (fit.log_rates(*fit.of_males(first, males.median[:1])) > fit.log_rates(first))[:, 0]
    above |= (male.rates > female.rates)[:, last].any(axis=1)
    fit = replace(fit, sex_gap=np.where(above, gap.clip(_LEAST_GAP), gap))
    fitted = fit.of_males(fit.fitted_falls, observed_life_expectancy(male, 0))
    central = fit.of_males(fit.central_falls, males.median)
    paths = fit.of_males(fit.fall_paths, males.trajectories)
    return Rotating(
        fit.ages,
        fit.falls,
        fit.schedule,
        *(fitted[0], central[0], paths[0]),
        fit.sex_gap,
        *(fitted[1], central[1], paths[1]),
    )


def _females_beside(males: Forecast, projection: Projection) -> Forecast | None:
    """The females' trajectories in the periods of the males' own. Observations begin them."""
    females = projection.find(males.location.key, "female") if males.sex == "male" else None
    if females is None or len(females.trajectories) != len(males.trajectories):
        return None
    first, last = (females.timeline.index(males.future[end]) for end in (0, -1))
    if first is None or last is None:
        return None
    known, past = np.isfinite(females.history), females.past.middles
    observed = np.interp(past[first:], past[known], females.history[known])
    future = females.trajectories[:, max(first - len(past), 0) :]
    paths = np.hstack([np.tile(observed, (len(future), 1)), future])
    return replace(males, sex="female", trajectories=paths[:, : len(males.future)])


def _without_chance(forecast: Forecast) -> Forecast:
    """With its history at the filtered level. A crisis that no error explains stays in it."""
    history, trend = forecast.history, forecast.trend
    if forecast.se is None or trend is None:
        return forecast
    is_chance = np.abs(history - trend) < _BEYOND_CHANCE * forecast.se
    return replace(forecast, history=np.where(is_chance, trend, history))


def _history(data: Mortality, forecast: Forecast, world: WorldPattern) -> Mortality:
    years = data.timeline.middles[data.observed_periods]
    log_rates = between_years(past_log_rates(data), years, forecast.past.middles)
    rates = np.exp(world.matched(log_rates, forecast.history, data.ages, data.sex))
    return Mortality(data.location, data.sex, forecast.past, data.ages, rates, source=data.source)


def _notes(
    data: Mortality, periods: _Periods, *, coherent: bool, filtered: bool
) -> tuple[str, ...]:
    timeline, (begins, ends) = data.timeline, ROTATION_LEVELS
    recent = Period(timeline[int(periods.recent.argmax())].start, timeline[periods.last].end)
    if periods.exact:
        text = "The age pattern starts as the life table of {period}."
        start = Message(text, period=timeline[periods.last].label)
    elif data.nation is None:
        text = "The age pattern starts from the rates of {period}, smoothed where deaths are few."
        start = Message(text, period=recent.label)
    else:
        text = (
            "The age pattern starts from the rates of {period}, drawn towards those of {nation} "
            "where deaths are few."
        )
        start = Message(text, period=recent.label, nation=data.nation.location.name)
    decline = Message(
        "Its decline blends that of those rates since {year} with the world's, is faster at ages "
        "whose rates are unusually high, and rotates from young to old ages as e0 rises from "
        "{begins:g} to {ends:g}."
        if (periods.recent != periods.earlier).any()
        else "Its decline is the world's, is faster at ages whose rates are unusually high, and "
        "rotates from young to old ages as e0 rises from {begins:g} to {ends:g}.",
        year=timeline[int(periods.earlier.argmax())].start,
        begins=begins,
        ends=ends,
    )
    return (
        "Life expectancy at birth is that of the Bayesian projection, in every trajectory. The "
        "central forecast is its median.",
        join([start, decline, "Females and males share it." * coherent]),
        "Past rates are those of the data, moved until they have the projection's observed e0.",
        *["That is first freed of its errors, as for the projection."] * filtered,
        "Intervals at other ages reflect the uncertainty of e0 only, not that of the age pattern.",
    )


def _later_years(forecast: Forecast, settings: RatesSettings) -> tuple[str, ...]:
    """A run that was made from other data than these rates does not end where they are cut."""
    if settings.last_year is None or forecast.past[-1].end <= settings.last_year:
        return ()
    text = (
        "The last year, {year}, limits only the age pattern. Life expectancy is projected from "
        "the run's data, which reach {period}."
    )
    return (Message(text, year=settings.last_year, period=forecast.past[-1].label),)


def _other_population(data: Mortality, forecast: Forecast) -> list[Caution]:
    """A user's rates and the projection's data should tell of the same people."""
    if data.is_stand_in:
        return []
    own = observed_life_expectancy(data, 0)
    theirs = interpolate(forecast.history, forecast.past, data.timeline)
    gaps = (own - theirs)[np.isfinite(own - theirs)][-_POOLED_YEARS:]
    if not gaps.size or abs(gaps.mean()) < _OTHER_POPULATION:
        return []
    return [
        Caution(
            f"These rates give a life expectancy {abs(gaps.mean()):.1f} years "
            f"{'above' if gaps.mean() > 0 else 'below'} that in the projection's data, which the "
            "forecast follows.",
            short="The rates and the projection's data disagree.",
            cure="Add these rates' life expectancy to the run as your own series.",
            kind="other-population",
        )
    ]


BAYESIAN = Derivation(
    "Recommended forecast",
    "Life expectancy at birth comes from the Bayesian projection, and the death rates from an age "
    "pattern that the sexes share, and that rotates to older ages.",
    "Raftery et al. 2013; after Li, Lee and Gerland 2013",
    derive=_derive,
    jump_off="observed",
    joint=True,
)

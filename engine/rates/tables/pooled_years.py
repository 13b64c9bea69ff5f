"""Joins several years of data by age into one period, which has more deaths and a smaller error."""

from dataclasses import replace

import numpy as np

from engine.arrays import Bools, Floats
from engine.data.calendar import Period, Timeline
from engine.data.mortality import Mortality
from engine.errors import SettingsError
from engine.messages import Message
from engine.rates.tables.gate import population_name

MOST_YEARS = 50
_MEAN_RATES = Message("Without counts, the pooled rates are the plain means of their years.")


def pooled_years(data: Mortality, years: int) -> tuple[Mortality, list[Period]]:
    """In spans of that many years, counted back from the last; and the years with data in each.

    Deaths and exposures are summed. So the first span may hold fewer years than the others.
    """
    timeline = data.timeline
    if not 1 <= years <= MOST_YEARS:
        text = "{years} years cannot be pooled. Choose a number from 1 to {most}."
        raise SettingsError(Message(text, years=years, most=MOST_YEARS))
    if years in (1, timeline.years_covered):
        return data, list(timeline)
    observed = np.flatnonzero(data.observed_periods)
    _check(data, years, int(np.diff(timeline.starts[observed]).min(initial=MOST_YEARS)))
    back = (timeline.starts[observed[-1]] - timeline.starts[observed]) // years
    spans = back[0] - back
    member = np.zeros((len(timeline), back[0] + 1))
    member[observed, spans] = 1
    pooled = Timeline(timeline.start, years, member.shape[1], years - 1)
    pooled = replace(pooled, start=timeline[int(observed[-1])].end + 1 - years * len(pooled))
    periods = list(pooled)
    for span in np.unique(spans):
        first, last = (timeline[int(column)] for column in observed[spans == span][[0, -1]])
        periods[span] = Period(first.start, last.end)

    def summed(values: Floats, known: Bools) -> Floats:
        return np.where(known @ member > 0, np.where(known, values, 0) @ member, np.nan)

    if data.exposures is None:
        known = np.isfinite(data.rates)
        rates = summed(data.rates, known) / summed(np.ones(known.shape), known)
        notes = (*data.notes, _MEAN_RATES)
        return replace(data, timeline=pooled, rates=rates, deaths=None, notes=notes), periods
    died = data.rates * data.exposures if data.deaths is None else data.deaths
    died = np.where(data.exposures == 0, np.nan_to_num(died), died)
    deaths, exposures = (
        summed(counts, np.isfinite(died + data.exposures)) for counts in (died, data.exposures)
    )
    rates = deaths / np.where(exposures > 0, exposures, np.nan)
    return replace(data, timeline=pooled, rates=rates, deaths=deaths, exposures=exposures), periods


def _check(data: Mortality, years: int, closest: int) -> None:
    covered = data.timeline.years_covered
    if closest < covered:
        text = "{whose}: the periods overlap, so pooling them would count deaths twice."
    elif years % covered:
        text = "{whose}: each period holds {covered} years, so only a multiple of that is pooled."
    else:
        return
    raise SettingsError(Message(text, whose=population_name(data), covered=covered))

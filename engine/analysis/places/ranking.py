"""A nation's areas in order of their observed life expectancy, with its errors. It needs no run."""

import math
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from engine.analysis.places.age_patterns import credited_rates
from engine.cautions import Caution, named, note, warnings_among
from engine.data.calendar import Period, values_at
from engine.data.location import Location, Sex
from engine.data.panel import Panel
from engine.data.population import Population
from engine.data.series import Series
from engine.data.sources import source_name
from engine.data.text import listing
from engine.errors import LifeGUIError
from engine.messages import Message
from engine.rates.tables.observed import observed_tables


class Measurement(NamedTuple):
    """Life expectancy at birth. `se` is NaN if it is not known."""

    location: Location
    period: Period
    value: float
    se: float
    is_stated: bool
    source: str
    cautions: tuple[str, ...] = ()


class Ranking(NamedTuple):
    """`areas` are in order, the longest-lived first."""

    areas: list[Measurement]
    nation: Measurement | None
    cautions: list[Caution]


def measurements(own: Population, sex: Sex, pool: int = 1) -> dict[Period, Measurement]:
    """From its life tables and its stated figures, with that many years pooled.

    A stated figure counts before the life table of its year, but not before a pooled one.
    """
    found: dict[int, Measurement] = {}
    for data in (data for data in credited_rates(own) if data.sex == sex):
        with suppress(LifeGUIError):  # the ranking names those who have no figure
            tables = observed_tables(data, pool)
            for period, e0, se in zip(
                tables.periods, tables.table.ex[0], tables.errors[0], strict=True
            ):
                said = tuple(warnings_among(tables.cautions(period)))
                made = Measurement(own.location, period, e0, se, False, data.source, said)
                found[period.row_year] = made
    for series in (each for each in own.series if each.sex == sex):
        for stated in _stated(series, pool, own.source):
            period, computed = stated.period, found.get(stated.period.row_year)
            if pool > 1 and any(period.row_year in m.period.years for m in found.values()):
                continue
            se = computed.se if computed and math.isnan(stated.se) else stated.se
            found[period.row_year] = stated._replace(se=se)
    return {each.period: each for _, each in sorted(found.items())}


def in_world(panel: Panel, place: Location, sex: Sex, period: Period) -> Measurement | None:
    """The world data's value at the middle of that period."""
    row = panel.row(place.key)
    if row is None or sex not in panel.values:
        return None
    (value,) = values_at(panel.values[sex][row], panel.timeline, np.array([period.middle]))
    source = source_name(panel, place.key, sex)
    return None if np.isnan(value) else Measurement(place, period, value, math.nan, True, source)


def of_period(known: Mapping[Period, Measurement], period: Period) -> Measurement | None:
    """That period's, or else the latest one whose middle year it holds or that holds its own."""
    near = [
        each
        for other, each in known.items()
        if other.row_year in period.years or period.row_year in other.years
    ]
    return known.get(period) or (near[-1] if near else None)


def ranking(
    areas: Mapping[Location, Mapping[Period, Measurement]],
    nation: Measurement | None,
    period: Period,
) -> Ranking:
    """Of the areas' `measurements`."""
    found = {place: of_period(known, period) for place, known in areas.items()}
    ranked = sorted(filter(None, found.values()), key=lambda each: -each.value)
    cautions = named((each.location.name, each.cautions) for each in ranked)
    remarks: dict[str, Sequence[Location]] = {
        "Left out, for lack of a figure of {period}: {names}.": [
            place for place, each in found.items() if each is None
        ],
        "Of other years than {period}: {names}.": [
            each.location for each in filter(None, (*ranked, nation)) if each.period != period
        ],
        "No error is known for {names}.": [m.location for m in ranked if math.isnan(m.se)],
    }
    for text, places in remarks.items():
        names = listing([place.name for place in places])
        cautions += [note(Message(text, period=period.label, names=names))] * bool(places)
    return Ranking(ranked, nation, cautions)


def _stated(series: Series, pool: int, source: str) -> list[Measurement]:
    """The mean of each span of years, counted back from the last. Its errors are independent."""
    spans, made = (series.years[-1] - series.years) // pool, []
    for span in np.unique(spans):
        part = series.where(spans == span)
        se = float(np.linalg.norm(part.se)) / len(part) if part.se.all() else math.nan
        period = Period(int(part.start[0]), int(part.end[-1]))
        made.append(Measurement(series.location, period, part.value.mean(), se, True, source))
    return made

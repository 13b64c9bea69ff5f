"""A population's life table of one period as rows of text, and back."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any, Literal

import numpy as np

from engine.analysis.life_tables import series_of
from engine.arrays import Floats, Ints
from engine.data.calendar import Period, Timeline
from engine.data.location import SEX_LABELS, SEXES, Location, Sex
from engine.data.mortality import Mortality
from engine.data.observed.observations import OPEN_END
from engine.data.population import Population
from engine.data.series import Series
from engine.data.text import quoted
from engine.errors import DataError
from engine.loading.typed_cells import Cells, Quantity, Rows, Stored
from engine.loading.typed_series import TYPED_IN, with_errors_of
from engine.messages import Message, join
from engine.rates.tables.life_table import age_labels, rates_from_probabilities
from engine.reading.labels.ages import ALL_AGES, ages_of

Measure = Literal["mx", "per 1000", "qx", "lx", "counts"]
MEASURE_LABELS: dict[Measure, str] = {
    "mx": "Death rates, m(x)",
    "per 1000": "Death rates per 1,000",
    "qx": "Probabilities of dying, q(x)",
    "lx": "Survivors, l(x)",
    "counts": "Deaths and person-years",
}
TITLES = ("Age", *(t for s in SEXES for t in (SEX_LABELS[s], f"{SEX_LABELS[s]}, person-years")))
_COUNT = Quantity("1250", 0, math.inf, "{text} cannot be a number of people.", is_count=True)
_QUANTITIES: dict[Measure, Quantity] = {
    "mx": Quantity("0.0045", 0, 6, "{text} cannot be a death rate. Check what the figures are."),
    "per 1000": Quantity("4.5", 0, 6000, "{text} cannot be a death rate per 1,000."),
    "qx": Quantity("0.0045", 0, 1, "{text} cannot be a probability, which lies between 0 and 1."),
    "lx": _COUNT,
    "counts": _COUNT,
}
_USUAL_AGES = np.array([0, 1, *range(5, 85, 5)])
_PLAUSIBLE = (15, 100)  # years of life expectancy
_UNKNOWN = "–"
_MATRICES = ("rates", "deaths", "exposures")


def periods_of(own: Population | None) -> list[Period]:
    """Those that it has a table of."""
    return sorted(
        {table.timeline[0] for data in (own.rates if own else ()) for table in _split(data)}
    )


def rows_of(own: Population | None, period: Period | None) -> tuple[list[list[str]], Measure]:
    """By `TITLES`. For a period without a table, the ages alone."""
    rates = own.rates if own else ()
    tables = [table for data in rates for table in _split(data) if table.timeline[0] == period]
    are_counts = bool(rates) and all(data.exposures is not None for data in tables or rates)
    labels = {
        (int(age), label): None
        for ages in [data.ages for data in tables or rates[:1]] or [_USUAL_AGES]
        for age, label in zip(ages, age_labels(ages), strict=True)
    }
    rows = {label: [label, *[""] * (len(TITLES) - 1)] for _, label in sorted(labels)}
    for table in tables:
        matrices = (table.deaths, table.exposures) if are_counts else (table.rates,)
        for column, matrix in enumerate(matrices, start=1 + 2 * SEXES.index(table.sex)):
            assert matrix is not None
            for label, value in zip(age_labels(table.ages), matrix[:, 0], strict=True):
                shown = Stored(value, ".9g" if are_counts and value >= 1e6 else ".6g")
                rows[label][column] = _UNKNOWN if math.isnan(value) else shown
    return list(rows.values()), "counts" if are_counts else "mx"


def tables_in(place: Location, period: Period, measure: Measure, rows: Rows) -> list[Mortality]:
    """One for each sex that has a figure. The last group is open, unless its label ends it.

    A dash stands for a figure that is unknown. An empty cell is one that is still to be typed.
    """
    cells, tables = Cells(TITLES, rows), []
    timeline = Timeline(period.start, _usual_step(period), 1, period.end - period.start)
    for number, sex in enumerate(SEXES):
        column = 1 + 2 * number
        if not (used := [row for row in range(len(rows)) if rows[row][column].strip()]):
            continue
        ages = _ages(cells, used, column)
        values = np.full((2, len(ages), 1), np.nan)
        for position, row in enumerate(used):
            values[0, position] = cells.number(row, column, _QUANTITIES[measure])
            if measure == "counts":
                if not rows[row][column + 1].strip():
                    raise cells.refusal(row, column + 1, "The person-years are missing.")
                values[1, position] = cells.number(row, column + 1, _COUNT)
        if measure == "lx" and (rises := np.flatnonzero(np.diff(values[0, :, 0]) > 0)).size:
            raise cells.refusal(used[rises[0] + 1], column, "Survivors cannot rise with age.")
        counts = values if measure == "counts" else ()
        rates = _rates(measure, values, ages, sex)
        tables.append(Mortality(place, sex, timeline, ages, rates, *counts))
    return tables


def with_tables(
    place: Location, own: Population | None, replaced: Period | None, tables: Sequence[Mortality]
) -> Population:
    """`own` with those tables, and without the ones of the period `replaced`."""
    if tables and (period := tables[0].timeline[0]) != replaced and period in periods_of(own):
        key = "There is a table of {period} already. Give this one another year."
        raise DataError(Message(key, period=period.label))
    source, earlier = (
        own.source if own else TYPED_IN,
        {d.sex: d for d in (own.rates if own else ())},
    )
    rates = []
    for sex in SEXES:
        kept = (
            [t for t in _split(earlier[sex]) if t.timeline[0] != replaced] if sex in earlier else []
        )
        if columns := [*kept, *(table for table in tables if table.sex == sex)]:
            rates.append(_together(columns, earlier.get(sex, replace(columns[0], source=source))))
    computed = _life_expectancies(rates, own)
    for series in computed:
        for value in (series.by_period.get(t.timeline[0]) for t in tables if t.sex == series.sex):
            if value is not None and not _PLAUSIBLE[0] <= value <= _PLAUSIBLE[1]:
                key = "These figures give a life expectancy of {years:.1f}. Check what they are."
                raise DataError(Message(key, years=value))
    if own is None:
        return Population(place, (), source, rates=tuple(rates), computed=computed)
    return replace(own, rates=tuple(rates), computed=computed, yearly=True)


def with_earlier_tables(own: Population, old: Population) -> Population:
    """With the tables of `old` for the periods that it lacks."""
    known, rates = periods_of(own), []
    if set(periods_of(old)) <= set(known):
        return own
    for data in own.rates:
        earlier = (table for each in old.rates if each.sex == data.sex for table in _split(each))
        lacking = [table for table in earlier if table.timeline[0] not in known]
        source = join(dict.fromkeys(each.source for each in (*lacking, data)), "; ")
        rates.append(_together([*lacking, *_split(data)], replace(data, source=source)))
    return replace(own, rates=tuple(rates), computed=_life_expectancies(rates, old))


def _ages(cells: Cells, used: list[int], column: int) -> Ints:
    """The first of each group, with that of an unknown open group if the last is closed."""
    labels = {row: cells.rows[row][0].strip() for row in range(len(cells.rows))}
    known, ages = ages_of(labels.values()), {}
    for row in used:
        if (age := known.get(labels[row], ALL_AGES)) == ALL_AGES:
            key = "{text} is no age. Type one such as 0, 1-4 or 80+."
            raise cells.refusal(row, 0, Message(key, text=quoted(labels[row])))
        ages[row] = age
    last = ages[used[-1]]
    for row, label in labels.items():
        is_beside = label in known and known[label].last >= OPEN_END  # another sex's open group
        is_needed = not is_beside if row < used[-1] else last.last < OPEN_END
        if label and row not in ages and is_needed:
            raise cells.refusal(row, column, "A figure is missing. Type it, or clear the age.")
    has_ends = any(age.first < age.last < OPEN_END for age in ages.values())
    for (_, above), (row, age) in pairwise(ages.items()):
        if age.first <= above.last or (has_ends and age.first > above.last + 1):
            key = "The group {text} does not begin where the one above it ends."
            raise cells.refusal(row, 0, Message(key, text=quoted(labels[row])))
    is_closed = last.first < last.last < OPEN_END
    return np.array([age.first for age in ages.values()] + [last.last + 1] * is_closed)


def _rates(measure: Measure, values: Floats, ages: Ints, sex: Sex) -> Floats:
    figures, exposures = values
    if measure in ("mx", "per 1000"):
        return np.asarray(figures / (1 if measure == "mx" else 1000))
    if measure == "counts":
        return np.asarray(figures / np.where(exposures > 0, exposures, np.nan))
    if measure == "lx":
        figures = 1 - np.append(figures[1:], [[0]], axis=0) / np.where(figures > 0, figures, np.nan)
    return rates_from_probabilities(figures, ages, sex) if len(ages) > 1 else figures


def _usual_step(period: Period) -> int:
    """As the reader takes a single period: 2010-2015 is one of the UN's, and 2010-2012 a mean."""
    return width if (width := period.end - period.start) > 3 else 1


def _split(data: Mortality) -> Iterator[Mortality]:
    """A table for each period that it has."""
    for column in np.flatnonzero(data.observed_periods).tolist():
        parts = {n: m[:, [column]] for n in _MATRICES if (m := getattr(data, n)) is not None}
        yield replace(data, timeline=data.timeline.part(column, column + 1), **parts)


def _together(tables: Sequence[Mortality], like: Mortality) -> Mortality:
    """The last must suit the others. `like` gives the source and the notes."""
    first, last = tables[0], tables[-1]
    differing = {
        "{new} must have the same age groups as {old}.": not np.array_equal(first.ages, last.ages),
        "{new} must span as many years as {old}.": first.timeline.width != last.timeline.width,
        "{new} and {old} must both have deaths and person-years, or neither.": (
            (first.exposures is None) != (last.exposures is None)
        ),
    }
    for key in filter(differing.get, differing):
        raise DataError(Message(key, new=last.timeline[0].label, old=first.timeline[0].label))
    starts = np.array([table.timeline.start for table in tables])
    start, step = int(starts.min()), int(np.gcd.reduce(starts - starts.min())) or last.timeline.step
    timeline = Timeline(start, step, int(starts.max() - start) // step + 1, last.timeline.width)
    matrices: dict[str, Any] = dict.fromkeys(_MATRICES)
    for name in _MATRICES[: 1 if last.exposures is None else None]:
        matrix = matrices[name] = np.full((len(last.ages), len(timeline)), np.nan)
        matrix[:, (starts - start) // step] = np.hstack([getattr(table, name) for table in tables])
    return replace(like, timeline=timeline, ages=last.ages, **matrices)


def _life_expectancies(rates: Sequence[Mortality], own: Population | None) -> tuple[Series, ...]:
    """Rates without counts keep the errors that were typed for them."""
    from_birth = [data for data in rates if data.ages[0] == 0 or own is None]
    typed = {
        each.sex: dict(zip(each.periods, each.se.tolist(), strict=True))
        for each in (own.computed if own else ())
    }
    return tuple(
        each if each.has_errors else with_errors_of(each, typed.get(each.sex, {}))
        for each in (series_of(from_birth).computed if from_birth else ())
    )

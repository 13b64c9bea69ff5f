"""Observations as one long table: `location,code,sex,age,period,measure,value`."""

from collections.abc import Iterator

import numpy as np

from engine.data.observations import MEASURES, NONE, Observations, Records
from engine.data.periods import Period
from engine.data.population import SEXES, Location
from engine.data.text import plain

HEADINGS = ("location", "code", "sex", "age", "period", "measure", "value")

_ROWS_AT_A_TIME = 50_000


def row_of(observations: Observations, index: int) -> tuple[str, ...]:
    record = observations.records[index]
    return (
        *_place(observations.locations[record["location"]]),
        SEXES[record["sex"]],
        _age(record["age"]),
        _period(record["start"], record["end"]),
        MEASURES[record["measure"]],
        f"{record['value']:.15g}",
    )


def csv_lines(observations: Observations) -> Iterator[str]:
    """In the order of the locations' names, so that the order of a file's rows does not show."""
    yield ",".join(HEADINGS) + "\n"
    places, records = observations.locations, observations.records
    edges = np.searchsorted(records["location"], np.arange(len(places) + 1))
    for index in sorted(range(len(places)), key=lambda i: (plain(places[i].name), places[i].key)):
        name, code = _place(places[index])
        if any(character in name for character in ',"\n'):
            name = '"' + name.replace('"', '""') + '"'
        for first in range(edges[index], edges[index + 1], _ROWS_AT_A_TIME):
            stop = min(first + _ROWS_AT_A_TIME, edges[index + 1])
            yield _lines(f"{name},{code}", records[first:stop])


def _lines(place: str, records: Records) -> str:
    spans = list(zip(records["start"].tolist(), records["end"].tolist(), strict=True))
    periods = {span: _period(*span) for span in set(spans)}
    sexes, ages, measures, values = (
        records[f].tolist() for f in ("sex", "age", "measure", "value")
    )
    return "".join(
        [
            f"{place},{SEXES[sex]},{'' if age == NONE else age},{periods[span]},"
            f"{MEASURES[measure]},{value:.15g}\n"
            for sex, age, span, measure, value in zip(
                sexes, ages, spans, measures, values, strict=True
            )
        ]
    )


def _place(place: Location) -> tuple[str, str]:
    """An area's code is its file's own, and no M49 number."""
    return place.name, "" if place.code is None or place.kind == "area" else str(place.code)


def _age(age: int) -> str:
    return "" if age == NONE else str(age)


def _period(start: int, end: int) -> str:
    return "" if start == NONE else Period(int(start), int(end)).label

"""Data as plain tables: observations in long form, and a panel in wide form."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from engine.data.observations import MEASURES, NONE, Observations, Records
from engine.data.panel import Panel
from engine.data.periods import Period
from engine.data.population import SEXES, Location
from engine.data.text import plain

_HEADINGS = ("location", "code", "sex", "age", "period", "measure", "value")

_ROWS_AT_A_TIME = 50_000


def labels_of(observations: Observations, index: int) -> tuple[str, ...]:
    """The location, code, sex, age and period of one value."""
    record = observations.records[index]
    place = _place(observations.locations[record["location"]])
    period = _period(record["start"], record["end"])
    return (*place, SEXES[record["sex"]], _age(record["age"]), period)


def wide_table(panel: Panel) -> pd.DataFrame:
    """A row for each location and sex, in a layout that reads back as the same panel."""
    keys = {
        "name": [place.name for place in panel.locations],
        "country_code": pd.array([p.parent or p.code for p in panel.locations], dtype="Int64"),
        "indicator": "Life expectancy at birth",
        "include_code": [int(inclusion) for inclusion in panel.inclusions],
    }
    if any(place.kind == "area" for place in panel.locations):
        keys["reg_code"] = pd.array([p.parent and p.code for p in panel.locations], dtype="Int64")
    parts = [
        pd.DataFrame(
            {**keys, "sex": sex, **dict(zip(panel.timeline.labels, values.T, strict=True))}
        )
        for sex, values in panel.values.items()
    ]
    return pd.concat(parts, ignore_index=True)


def csv_lines(observations: Observations) -> Iterator[str]:
    """In the order of the locations' names, so that the order of a file's rows does not show."""
    yield ",".join(_HEADINGS) + "\n"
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

"""Data as plain tables: observations in long form, and a panel in wide form."""

from collections.abc import Callable, Iterator
from itertools import chain

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from engine.arrays import Ints
from engine.data.calendar import Period
from engine.data.location import SEXES, Location
from engine.data.observed.observations import MEASURES, NONE, Observations, Records
from engine.data.panel import Panel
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


def csv_lines(
    observations: Observations, written: Callable[[str], str] = str, with_errors: bool = False
) -> Iterator[str]:
    """In the order of the locations' names, so that the order of a file's rows does not show.

    `written` turns a name into the text of its cell. `se` is empty for a value without an error.
    """
    yield ",".join(_HEADINGS) + ",se" * with_errors + "\n"
    places, records = observations.locations, observations.records
    edges = np.searchsorted(records["location"], np.arange(len(places) + 1))
    kinds, forms = _row_forms(records)
    for index in sorted(range(len(places)), key=lambda i: (plain(places[i].name), places[i].key)):
        name, code = _place(places[index])
        name = written(name)
        if any(character in name for character in ',"\n'):
            name = '"' + name.replace('"', '""') + '"'
        start = f"{name},{code},".replace("%", "%%")
        for first in range(edges[index], edges[index + 1], _ROWS_AT_A_TIME):
            rows = slice(first, min(first + _ROWS_AT_A_TIME, edges[index + 1]))
            form = start + start.join(forms[kinds[rows]])
            if with_errors:
                errors = (f"{se:.6g}" if se else "" for se in records["se"][rows].tolist())
                pairs = zip(records["value"][rows].tolist(), errors, strict=True)
                yield form.replace("%.15g\n", "%.15g,%s\n") % tuple(chain.from_iterable(pairs))
            else:
                yield form % tuple(records["value"][rows].tolist())


def _row_forms(records: Records) -> tuple[Ints, NDArray[np.object_]]:
    """Rows that differ only in place and value share a form, which makes printing quick."""
    fields = ("sex", "age", "start", "end", "measure")
    key = np.zeros(len(records), dtype=np.int64)
    for name in fields:
        key = key * 4096 + records[name] + 1
    kinds, distinct = pd.factorize(key)
    examples = np.empty(len(distinct), dtype=int)
    examples[kinds] = np.arange(len(kinds))
    forms = [
        f"{SEXES[sex]},{_age(age)},{_period(start, end)},{MEASURES[measure]},%.15g\n"
        for sex, age, start, end, measure in records[examples][list(fields)].tolist()
    ]
    return kinds, np.array(forms, dtype=object)


def _place(place: Location) -> tuple[str, str]:
    """An area's code is its file's own, and no M49 number."""
    return place.name, "" if place.code is None or place.kind == "area" else str(place.code)


def _age(age: int) -> str:
    return "" if age == NONE else str(age)


def _period(start: int, end: int) -> str:
    return "" if start == NONE else Period(int(start), int(end)).label

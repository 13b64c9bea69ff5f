"""Converts the stated units: rates per 1,000 to rates per person, thousands to persons."""

import numpy as np

from engine.data.observed.findings import Finding
from engine.data.observed.observations import COUNTS, Records, is_measure
from engine.reading.records.row_meanings import ASPECTS, UNSAID, RowMeanings, encode


def convert_units(rows: RowMeanings, records: Records, findings: list[Finding]) -> None:
    layout = rows.body.layout
    is_rate = is_measure(records, "mx", "qx")
    is_count = is_measure(records, *COUNTS)
    defaults = encode(layout.defaults)[-2:]
    for value in layout.values:
        headings = encode(value.meaning)[-2:]
        if layout.given.per:
            headings = (int(layout.given.per), headings[1])
        if set(headings + defaults) == {UNSAID} and not {"per", "times"} & set(rows.said):
            continue
        here = np.flatnonzero(records["column"] == value.field.column)
        at = np.searchsorted(rows.body.rows, records["row"][here])
        per, times = (
            np.maximum(rows.aspect(name, heading, default, at), 1)
            for name, heading, default in zip(ASPECTS[-2:], headings, defaults, strict=True)
        )
        per, times = (
            np.where(is_rate[here], layout.given.per or per, 1),
            np.where(is_count[here], times, 1),
        )
        records["value"][here] = records["value"][here] * times / per
        for numbers, what in (
            (per, "rates are per {:,.0f}"),
            (times, "counts are in units of {:,.0f}"),
        ):
            if numbers.max(initial=1) > 1:
                text = f"{layout.sheet.file}: {what.format(numbers.max())}, and were converted."
                findings.append(Finding("note", text))

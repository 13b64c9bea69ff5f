"""A user's changes to a panel. Each gives a new panel, and a corrected value leaves a note."""

import math
from collections.abc import Collection
from dataclasses import replace

from engine.data.location import Sex, series_name
from engine.data.panel import Inclusion, Panel
from engine.data.sources import correction_note
from engine.data.text import quoted
from engine.errors import DataError
from engine.messages import join
from engine.reading.labels.numbers import is_missing, parse_number


def with_inclusion(panel: Panel, keys: Collection[str], inclusion: Inclusion) -> Panel:
    pairs = zip(panel.locations, panel.inclusions, strict=True)
    return replace(panel, inclusions=tuple(inclusion if p.key in keys else was for p, was in pairs))


def with_typed_value(panel: Panel, sex: Sex, row: int, column: int, text: str) -> Panel:
    """Takes a decimal point or comma, or nothing to clear. No change gives the same panel."""
    text = text.strip()
    value = parse_number(text.replace(",", "."))
    if math.isnan(value) and not is_missing(text):
        raise DataError(f"{quoted(text)} is no number. Type one such as 72.5, or clear the cell.")
    values = panel.values[sex].copy()
    before, after = (_shown(number) for number in (float(values[row, column]), value))
    if before == after:
        return panel
    values[row, column] = value
    name = panel.locations[row].name
    where = join([series_name(name, sex), panel.timeline[column].label], ", ")
    note = correction_note(where, before, after, name)
    return replace(panel, values={**panel.values, sex: values}, notes=(*panel.notes, note))


def _shown(value: float) -> str:
    return "no value" if math.isnan(value) else f"{value:.10g}"

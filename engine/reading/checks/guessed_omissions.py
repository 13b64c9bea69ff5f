"""Asks before a whole column, or a group of rows, is left out on a guess.

It is a guess where the heading is not understood, the numbers are like those that were read, and
the table has room for them: another sex, year, age or place.
"""

import re

import numpy as np

from engine.data.observed.observations import is_measure
from engine.reading.choices import Wanted
from engine.reading.holdings import Role
from engine.reading.labels.meanings import describe
from engine.reading.layout import column_shapes as shapes
from engine.reading.layout import questions
from engine.reading.layout.headed_columns import HeadedColumn
from engine.reading.layout.table_layout import Layout
from engine.reading.layout.value_columns import ValueColumn, is_generic
from engine.reading.omissions import Reason
from engine.reading.records.extraction import Extract


def question_omissions(extract: Extract, wanted: Wanted) -> None:
    if any(finding.severity == "problem" for finding in extract.findings):
        return  # it may be the cause
    layout = extract.layout
    present = np.flatnonzero(np.bincount(extract.records["column"])).tolist()
    read = [value for value in layout.values if value.field.column in present]
    lacks_e0 = wanted != "population" and is_measure(extract.records, "population").all()
    unknown = {c for c, reason in layout.left_out().items() if reason == Reason.UNKNOWN_HEADING}
    unknown |= {v.field.column for v in layout.values if v.is_unexplained and v not in read}
    for field in layout.roles.fields:
        if field.column not in unknown or layout.given.column:
            continue
        is_bare = field.share(lambda text: text[-1].isdigit()) > 0.5
        if is_bare and is_generic(field) and len(read) == 1 and is_generic(read[0].field):
            questions.ask_column(layout, [read[0].field.label, field.label])
        is_e0 = lacks_e0 and shapes.could_be_life_expectancy(field) and not shapes.is_whole(field)
        if is_e0:
            questions.ask_values(layout, field)
        is_a_place = any(x.place and shapes.resembles(field, x.field) for x in read)
        if is_a_place or _may_be_a_sex(field, read) or _may_be_a_year_or_age(field, read):
            questions.ask_values(layout, field, like=_nearest(field, read).field.label)
    _question_rows(extract, layout)


def _nearest(field: HeadedColumn, values: list[ValueColumn]) -> ValueColumn:
    return min(values, key=lambda value: abs(value.field.column - field.column))


def _may_be_a_sex(field: HeadedColumn, read: list[ValueColumn]) -> bool:
    """Where headings give the sex, and one is missing beside the nearest column."""
    said = field.meaning
    alike = [
        value
        for value in read
        if said.period in (None, value.meaning.period) and said.age in (None, value.meaning.age)
    ]
    if not alike or not (nearest := _nearest(field, alike)).meaning.sex:
        return False
    its = nearest.meaning
    sexes = {
        value.meaning.sex: value.field
        for value in read
        if (value.meaning.measure, value.meaning.period, value.meaning.age, value.place)
        == (its.measure, its.period, its.age, nearest.place)
    }
    if said.sex:
        return said.sex not in sexes and shapes.resembles(field, nearest.field)
    if {"female", "male"} <= set(sexes):
        return "both" not in sexes and shapes.lies_between(field, sexes["female"], sexes["male"])
    return shapes.resembles(field, nearest.field) and shapes.keeps_to_one_side(field, nearest.field)


def _may_be_a_year_or_age(field: HeadedColumn, read: list[ValueColumn]) -> bool:
    """Where headings give those, and this one has a new one, or stands where one would."""
    periods = {value.meaning.period for value in read} - {None}
    ages = {value.meaning.age for value in read} - {None}
    nearest = _nearest(field, read).field
    if field.meaning.period:
        return field.meaning.period not in periods and shapes.resembles(field, nearest)
    is_within = read[0].field.column < field.column < read[-1].field.column
    if len(ages) > 2:
        is_first = field.column + 1 == read[0].field.column and min(filter(None, ages)).first > 0
        is_next = abs(nearest.column - field.column) == 1 and re.search(r"\d", field.heading)
        return is_first or bool(is_next and shapes.resembles(field, nearest))
    return len(periods) > 2 and is_within and shapes.resembles(field, nearest)


def _question_rows(extract: Extract, layout: Layout) -> None:
    """A column that was only guessed to hold indicators may hold places."""
    keys = [f for f in layout.roles.having(Role.INDICATOR) if f.column in layout.roles.guessed]
    others = [cells for why, cells in extract.omissions.cells if why == Reason.OTHER_INDICATOR]
    if not keys or not others or layout.roles.having(Role.LOCATION, Role.CODE):
        return
    labels, dropped = layout.sheet.column(keys[0].column), others[0]
    is_unknown = np.array([not describe(text).measure for text in labels.texts])
    values = dropped["value"][is_unknown[labels.codes[dropped["row"]]]]
    low, high = np.percentile(extract.records["value"], (0, 100))
    if values.size and ((values > 0.9 * low) & (values < 1.1 * high)).all():
        questions.ask_role(layout, keys[0], (Role.LOCATION, Role.INDICATOR))

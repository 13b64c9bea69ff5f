"""Finds the column that splits the counts of an age and year by the year of birth."""

import numpy as np

from engine.arrays import Floats
from engine.reading.holdings import Role
from engine.reading.labels import vocabulary as v
from engine.reading.labels.ages import ages_of
from engine.reading.labels.periods import parse_year_cell
from engine.reading.layout import column_shapes as shapes
from engine.reading.layout.given_roles import Roles
from engine.reading.layout.headed_columns import HeadedColumn

_MOST = 0.8
_LABELS_TRIED = 5


def assign_triangles(roles: Roles) -> None:
    """By its words; or, in any language, because year, age and year of birth add up."""
    roles.give(Role.TRIANGLE, roles.free(_names_triangles))
    keys = [
        field
        for field in roles.fields
        if roles.given.get(field.column) in (None, Role.PERIOD, Role.AGE)
        and field.meaning.measure in (None, "other")
        and not (field.meaning.sex or field.meaning.period)
        and field.stated
    ]
    dated = [f for f in keys if any(map(parse_year_cell, f.stated[:_LABELS_TRIED]))]
    dated = [field for field in dated if field.share(_is_year_or_total) >= _MOST]
    for ages in (f for f in keys if dated and f not in dated and _may_be_ages(f)):
        for born in roles.free(lambda field: field in dated):
            years: list[Floats | None] = [_years(field) for field in dated if field is not born]
            if any(_are_births(born, ages, each) for each in years or [None]):
                roles.give(Role.TRIANGLE, [born])
                return


def _is_year_or_total(text: str) -> bool:
    return bool(parse_year_cell(text) or v.TOTAL.match(v.words(text)))


def _names_triangles(field: HeadedColumn) -> bool:
    if field.is_triangle:
        return not field.describes_values and (not field.holds_numbers or len(field.stated) < 4)
    is_few = len(field.labels) < 4 and not field.describes_values
    return is_few and sum(bool(v.TRIANGLE.fullmatch(v.words(t))) for t in field.labels) == 2


def _may_be_ages(field: HeadedColumn) -> bool:
    if field.meaning.age or (field.holds_numbers and not shapes.is_whole(field)):
        return False
    return (
        bool(ages_of(field.stated[:_LABELS_TRIED]))
        and field.share(ages_of(field.stated).get) > _MOST
    )


def _years(field: HeadedColumn) -> Floats:
    years = {text: period.start for text in field.stated if (period := parse_year_cell(text))}
    return np.array([years.get(text, np.nan) for text in _carried(field)])


def _carried(field: HeadedColumn) -> list[str]:
    cells = list(field.cells)
    for row in range(1, len(cells)):
        cells[row] = cells[row] or cells[row - 1]
    return cells


def _are_births(born: HeadedColumn, ages: HeadedColumn, years: Floats | None) -> bool:
    """Those who die at an age reach it, or the next, in that year. `years` may be one for all."""
    known = ages_of(ages.stated)
    first, last = np.array([known.get(text, (np.nan, np.nan)) for text in _carried(ages)], float).T
    births = _years(born)
    is_known = np.isfinite(births) & (first >= 0)
    are_single = len(known) > 2 and (first == last).mean() >= _MOST
    if not is_known.any() or (years is None and not are_single):
        return False
    years = np.full(len(births), (births + first)[is_known].max()) if years is None else years
    fits = (first <= years - births) & (years - births <= last + 1)
    cells = np.column_stack([years, first, births])[fits]
    is_split = len(np.unique(cells, axis=0)) > len(np.unique(cells[:, :2], axis=0))
    return bool(fits[is_known].mean() >= _MOST and is_split)

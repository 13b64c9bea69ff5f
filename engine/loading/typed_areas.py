"""All areas of a nation as rows of text, and back."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import Self

import numpy as np

from engine.analysis.editing import Moves, Own
from engine.data.calendar import Period
from engine.data.location import Location
from engine.data.population import Population, joined
from engine.data.series import Series
from engine.data.text import plain, quoted, tidied
from engine.loading import typed_series
from engine.loading.typed_cells import Cells, Rows, Stored
from engine.messages import Message

TITLES = ("Area", *typed_series.TITLES, "Population")
_SIZE = len(TITLES) - 1


class AreaName(str):
    """That of an area which exists. Typed over, it renames the area, which keeps all it has."""

    key: str

    def __new__(cls, name: str, key: str) -> Self:
        made = super().__new__(cls, name)
        made.key = key
        return made


def rows_of(areas: Sequence[Population]) -> list[list[str]]:
    """By `TITLES`. The population is that of the sexes together."""
    rows = []
    for area in areas:
        figures = dict(zip(area.periods, typed_series.rows_of(area), strict=True))
        totals, name = _totals(area), AreaName(area.location.name, area.location.key)
        for period in sorted({*figures, *totals}):
            cells = figures.get(period, [period.label, *[""] * (_SIZE - 2)])
            rows.append([name, *cells, Stored(totals[period], ",.0f") if period in totals else ""])
    return rows


def with_rows(own: Sequence[Population], nation: Location, rows: Rows) -> tuple[Own, Moves]:
    """With just the areas of those rows in that nation, and which of them were renamed."""
    cells, earlier = Cells(TITLES, rows), [each for each in own if each.lies_in(nation)]
    code = nation.code or next((p.code for p in own if p.location.key == nation.key), None)
    areas, moves = [], {}
    for numbers in _by_area(cells):
        name, before = tidied(rows[numbers[0]][0]), _earlier(cells, numbers, earlier)
        place = (
            replace(before.location, name=name) if before else Location(name, None, "area", code)
        )
        if before and place != before.location:
            moves[before.location.key], before = place, before.at(place)
        filled = {c for row in numbers for c in range(2, len(TITLES)) if cells.text(row, c)}
        if not (filled or (before and before.computed)):
            continue
        if filled == {_SIZE} and not (before and before.computed):
            cause = Message("{name} has no life expectancy. Give at least one.", name=quoted(name))
            raise cells.refusal(numbers[0], 2, cause)
        area = typed_series.with_cells(place, before, cells, numbers, 1)
        area = _with_totals(area, typed_series.sizes_in(cells, numbers, 1, _SIZE))
        if earlier:
            area = replace(area, follows=earlier[0].follows, scaled=earlier[0].scaled)
        areas.append(replace(area, within=nation))
    if any(area.yearly for area in areas):
        areas = [replace(area, yearly=True) for area in areas]
    return joined([*(each for each in own if not each.lies_in(nation)), *areas], ()), moves


def _by_area(cells: Cells) -> list[list[int]]:
    """The numbers of each one's rows. A row without figures is idle, unless its area exists."""
    groups = defaultdict(list)
    for row, (name, *_) in enumerate(cells.rows):
        has_figures = any(cells.text(row, column) for column in range(2, len(TITLES)))
        if has_figures and not name.strip():
            raise cells.refusal(row, 0, "The name is missing. Type it in each row of an area.")
        if has_figures or isinstance(name, AreaName):
            groups[plain(name) or name].append(row)
    return list(groups.values())


def _earlier(cells: Cells, rows: list[int], areas: Sequence[Population]) -> Population | None:
    """The area that those rows were made from, or else the one of their name."""
    keys = {name.key: row for row in rows if isinstance(name := cells.rows[row][0], AreaName)}
    name = cells.rows[rows[0]][0]
    if len(keys) > 1:
        cause = Message("Another area is called {name} too. Rename one.", name=quoted(name))
        raise cells.refusal(max(keys.values()), 0, cause)
    by_key = (each for each in areas if each.location.key in keys)
    by_name = (each for each in areas if plain(each.location.name) == plain(name))
    return next(by_key, None) or next(by_name, None)


def _totals(area: Population) -> dict[Period, float]:
    periods = sorted({period for each in area.size for period in each.periods})
    if not periods:
        return {}
    people = area.people("both", np.array([period.middle for period in periods]))
    return dict(zip(periods, people.tolist(), strict=True))


def _with_totals(area: Population, totals: dict[Period, float]) -> Population:
    """Sexes that were counted apart keep their shares."""
    if totals == _totals(area):
        return area
    whole = Series.of(area.location, "both", totals)
    if not totals or not area.size:
        return replace(area, size=(whole,) if totals else ())
    factors = whole.value / area.people("both", whole.dates)
    size = (
        replace(whole, sex=s.sex, value=factors * area.people(s.sex, whole.dates))
        for s in area.size
    )
    return replace(area, size=tuple(size))

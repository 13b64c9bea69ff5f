"""Rows of one cell, such as `Males` or `2010`, which speak for the rows below them."""

import numpy as np

from engine.data.built_in import locations
from engine.reading.files.sheet import Column
from engine.reading.holdings import Role
from engine.reading.labels import vocabulary as v
from engine.reading.labels.meanings import Meaning, describe
from engine.reading.labels.variants import status_of
from engine.reading.records.row_meanings import RowMeanings
from engine.reading.records.value_rows import translate

# So few unknown labels may well be the sexes. More are places.
MOST_SEXES = 3

_LONGEST_SUBHEADING = 80
_MOST_SUBHEADINGS = 20_000


def read_subheadings(rows: RowMeanings) -> None:
    body, layout = rows.body, rows.body.layout
    sheet, span = layout.sheet, layout.table.body
    idle = np.ones(len(span), dtype=bool)
    idle[body.rows - span.start] = False
    before_last = np.flatnonzero(idle[: int(body.rows[-1]) - span.start])[:_MOST_SUBHEADINGS]
    texts = {}
    for row in (span.start + before_last).tolist():
        cells = [cell for cell in sheet.row(row)[layout.table.columns.start :] if cell]
        if len(cells) == 1 and len(cells[0]) <= _LONGEST_SUBHEADING:
            texts[row] = cells[0]

    def carried(chosen: dict[int, str]) -> Column:
        return Column(np.searchsorted(list(chosen), body.rows), ["", *chosen.values()])

    meaning = {text: _subheading(text) for text in texts.values()}
    for aspect in ("measure", "sex", "age", "period"):
        only = {text: Meaning(**{aspect: getattr(said, aspect)}) for text, said in meaning.items()}
        saying = {row: text for row, text in texts.items() if getattr(only[text], aspect)}
        if saying:
            rows.add(rows.under, carried(saying), only)
    variants = {row: t for row, t in texts.items() if not meaning[t].measure and _is_variant(t)}
    if variants:
        rows.status = np.maximum(rows.status, translate(carried(variants), status_of, np.int8))
    places = {r: text for r, text in texts.items() if not text.isdecimal() and locations.find(text)}
    known = places | variants
    unknown = {
        row: text
        for row, text in texts.items()
        if meaning[text] == Meaning() and describe(text).rest and row not in known
    }
    has_places = layout.roles.having(Role.LOCATION, Role.CODE)
    if not has_places and len(set(unknown.values())) > MOST_SEXES:
        places, unknown = dict(sorted((places | unknown).items())), {}
    rows.places = carried(places) if places else None
    rows.unknown_subheadings = unknown


def _is_variant(text: str) -> bool:
    return bool(v.PROJECTED.match(v.words(text)) or v.VARIANT_SUBHEADING.fullmatch(v.words(text)))


def _subheading(text: str) -> Meaning:
    meaning = describe(text)
    is_clear = meaning.measure or (not meaning.rest and not locations.find(text))
    return meaning if is_clear else Meaning()

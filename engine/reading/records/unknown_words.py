"""Asks about unknown words that tell values apart, where to call them places would be a guess."""

from dataclasses import replace
from itertools import combinations

import numpy as np

from engine.data.built_in import locations, subdivisions
from engine.data.observed.findings import Finding
from engine.data.observed.observations import COUNTS
from engine.data.text import quoted
from engine.reading.holdings import HEADINGS, Role
from engine.reading.labels import vocabulary as v
from engine.reading.labels.ages import ages_of
from engine.reading.labels.meanings import Meaning, describe
from engine.reading.layout import column_shapes as shapes
from engine.reading.layout import questions
from engine.reading.layout.headed_columns import HeadedColumn
from engine.reading.layout.place_columns import is_country
from engine.reading.layout.table_layout import Layout
from engine.reading.records.row_meanings import RowMeanings
from engine.reading.records.subheadings import MOST_SEXES

_COLUMNS_COMPARED = 30
_SURELY_PLACES = 10


def ask_about_headings(layout: Layout) -> None:
    """Before the values are read: which of several columns are meant, and as what."""
    values = layout.values
    fields = [x.field for x in values if x.meaning.rest and not x.meaning.measure and not x.place]
    names = {field.unknown[-1] for field in fields if field.unknown}
    if len(names) < 2:
        _ask_about_places_across(layout)
        return
    is_sexless = not layout.field(Role.SEX) and not any(field.meaning.sex for field in fields)
    is_sexless = is_sexless and not layout.is_of_one_sex and not layout.given.sex
    fields.sort(key=lambda field: not shapes.could_be_life_expectancy(field))
    # Columns that run side by side are several sexes or places, and one of them is not enough.
    if is_sexless or not layout.roles.having(Role.LOCATION, Role.CODE):
        for one, other in combinations(fields[:_COLUMNS_COMPARED], 2):
            if shapes.resembles(one, other) and shapes.keeps_to_one_side(one, other):
                questions.ask_values(layout, one, like=other.label)
    questions.ask_column(layout, [field.label for field in fields])


def _ask_about_places_across(layout: Layout) -> None:
    """An unknown heading is a place only among enough others, and above numbers like theirs."""
    placed = [value for value in layout.values if value.place]
    known = {locations.find(value.place) for value in placed if value.field.place}
    codes = {place.code for place in known if place}
    doubtful = [
        value.field
        for value in placed
        if not value.field.place
        and not locations.looks_like_aggregate(value.place)
        and not codes & subdivisions.countries_with_area(value.place, extra_words=2)
    ]
    names = list(dict.fromkeys(value.place for value in placed))
    is_list = len(names) > MOST_SEXES + 1 or subdivisions.country_of(names)
    if HEADINGS in layout.given.holds:
        return
    are_counts = {layout.defaults.measure, *(x.meaning.measure for x in placed)} & set(COUNTS)
    for value in layout.values if placed else ():
        if not value.field.heading and not value.field.holding:
            questions.ask_values(layout, value.field)
    for field in doubtful:
        others = [value.field for value in placed[:_COLUMNS_COMPARED] if value.field is not field]
        alike = sum(shapes.resembles(field, other) for other in others)
        has_sex = layout.is_of_one_sex or layout.field(Role.SEX) or field.meaning.sex
        is_alike = are_counts or 3 * alike >= len(others)
        if others and not (is_alike and (is_list or (has_sex and not known))):
            questions.ask_values(layout, field)
    is_guess = doubtful and 1 < len(names) < _SURELY_PLACES and not are_counts
    if is_guess and not subdivisions.country_of(names):
        questions.ask_places_across(layout, list(dict.fromkeys(f.unknown[0] for f in doubtful)))


def lone_codes(layout: Layout) -> list[Finding]:
    """One number in four is some country's, so one or two prove nothing if names may stand by."""
    key = layout.field(Role.CODE)
    if key is None or key.holding or layout.field(Role.LOCATION) or v.M49_HEADING.search(key.words):
        return []
    if not (key.holds_numbers and len(key.stated) < 3 and all(map(is_country, key.stated))):
        return []
    has_texts = layout.roles.free(lambda field: not field.holds_numbers)
    if has_texts or any(value.is_unexplained for value in layout.values):
        questions.ask_role(layout, key, (Role.CODE, Role.AREA, Role.IGNORED))
    text = f"the numbers under {quoted(key.label)} are taken for the UN's codes of countries."
    return [Finding("note", f"{layout.sheet.title}: {text}")]


def ask_about_own_title(layout: Layout) -> None:
    """Below a table headed `Males`, one with an unknown heading is hardly for males too."""
    own, shared = (layout.table.titles[i:] for i in (0, layout.table.own_titles))
    if layout.table.own_titles and shared:
        first, said = describe(shared[0]), describe(own[0])
        is_subheading = locations.find(shared[0]) or not (first.rest or first.measure)
        is_known = replace(said, rest="") != Meaning() or locations.find(own[0])
        if is_subheading and not is_known and not v.SMALL_PRINT.search(v.words(own[0])):
            questions.ask_label(layout, own[0])


def ask_about_possible_ages(layout: Layout) -> None:
    """Whole numbers such as 0, 1 and 65, without which the rows could not be told apart."""
    if layout.field(Role.AGE) or any(value.meaning.age for value in layout.values):
        return
    for field in layout.roles.free(lambda f: v.AGE_HEADING.match(f.words) and not f.holds_numbers):
        understood = ages_of(field.stated)
        if len(field.stated) > 1 and (odd := [t for t in field.stated if t not in understood]):
            questions.ask_age_label(layout, odd[0])
    told_apart, cells = layout.distinct_rows(), len(layout.roles.fields[0].cells)
    for field in layout.roles.free(lambda f: 1 < len(f.stated) < 130 and told_apart < cells):
        if layout.role(field.column) == Role.VALUE or v.BOOKKEEPING.search(field.words):
            continue
        ages = {age.first for age in ages_of(field.stated).values()}
        is_round = all(age % 5 == 0 or age == 1 for age in ages) and max(ages, default=0) >= 15
        if len(ages) == len(field.stated) and is_round and layout.distinct_rows(field) > told_apart:
            questions.ask_role(layout, field, (Role.AGE, Role.IGNORED))


def ask_about_possible_sexes(rows: RowMeanings) -> None:
    """In a table that states no sex, two or three unknown labels probably do."""
    layout = rows.body.layout
    in_headings = any(value.meaning.sex for value in layout.values)
    subheadings = list(dict.fromkeys(rows.unknown_subheadings.values()))
    if (
        "sex" in rows.under
        and subheadings
        and len(np.unique(rows.under["sex"][rows.under["sex"] >= 0])) == 1
    ):
        questions.ask_label(layout, subheadings[-1])
    if in_headings or "sex" in rows.said or "sex" in rows.under or layout.is_of_one_sex:
        return
    told_apart = layout.distinct_rows()
    if 1 < len(subheadings) <= MOST_SEXES and told_apart < len(layout.roles.fields[0].cells):
        questions.ask_label(layout, subheadings[0])
    for field in filter(_has_few_unknown_labels, layout.roles.fields):
        role = layout.role(field.column)
        is_guessed = role == Role.LOCATION and field.column in layout.roles.guessed
        is_free = role == Role.IGNORED and not field.holding
        if is_guessed or (is_free and layout.distinct_rows(field) >= 1.5 * told_apart):
            questions.ask_role(layout, field, (Role.SEX, Role.LOCATION, Role.IGNORED))


def _has_few_unknown_labels(field: HeadedColumn) -> bool:
    """Two or three, which come about equally often."""
    labels = field.stated
    if not 1 < len(labels) <= MOST_SEXES or (field.holds_numbers and max(map(len, labels)) > 1):
        return False
    counts = [field.cells.count(label) for label in labels]
    is_known = any(
        (len(label) > 1 and locations.find(label)) or v.RESIDENCE.match(v.words(label))
        for label in labels
    )
    return 2 * min(counts) > max(counts) and not is_known

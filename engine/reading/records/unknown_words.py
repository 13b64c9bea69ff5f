"""Asks about unknown words that tell values apart, where to call them places would be a guess."""

from dataclasses import replace

import numpy as np

from engine.data import locations, subdivisions
from engine.reading.holdings import Role
from engine.reading.labels import vocabulary as v
from engine.reading.labels.ages import ages_of
from engine.reading.labels.meanings import Meaning, describe
from engine.reading.layout import column_shapes as shapes
from engine.reading.layout import questions
from engine.reading.layout.table_layout import Layout
from engine.reading.records.row_meanings import RowMeanings
from engine.reading.records.subheadings import MOST_SEXES


def ask_about_headings(layout: Layout) -> None:
    """Before the values are read: which of several columns are meant, and as what."""
    unexplained = [
        value.field
        for value in layout.values
        if value.meaning.rest and not value.meaning.measure and not value.place
    ]
    placed = [v.field for v in layout.values if v.place and not v.field.place and v.field.unknown]
    fields = unexplained or placed
    names = list(dict.fromkeys(field.unknown[-1] for field in fields if field.unknown))
    are_alike = all(shapes.resembles(field, fields[0]) for field in fields)
    if not unexplained:
        has_known_places = any(value.field.place for value in layout.values)
        is_list = len(names) > MOST_SEXES or has_known_places or subdivisions.country_of(names)
        if fields and not (
            is_list and (are_alike or not shapes.could_be_life_expectancy(fields[0]))
        ):
            odd = [field for field in fields if not shapes.resembles(field, fields[0])]
            questions.ask_values(layout, (odd or fields)[0])
    elif len(names) > 1:
        is_sexless = not layout.field(Role.SEX) and not any(f.meaning.sex for f in fields)
        if is_sexless and not layout.surroundings.titled.sex and not layout.given.sex:
            like_e0 = [field for field in fields if shapes.could_be_life_expectancy(field)]
            if len(names) <= MOST_SEXES and are_alike:
                questions.ask_values(layout, fields[0])
            fields = like_e0 + [field for field in fields if field not in like_e0]
        questions.ask_column(layout, [field.label for field in fields])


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
    keys = [
        f for f in layout.roles.fields if layout.role(f.column) not in (Role.VALUE, Role.IGNORED)
    ]
    cells = len(layout.roles.fields[0].cells)
    told_apart = len(set(zip(*(key.cells for key in keys), strict=True)))
    for field in layout.roles.free(lambda f: 1 < len(f.stated) < 130 and told_apart < cells):
        if layout.role(field.column) == Role.VALUE or v.BOOKKEEPING.search(field.words):
            continue
        ages = {age.first for age in ages_of(field.stated).values()}
        is_round = all(age % 5 == 0 or age == 1 for age in ages) and max(ages, default=0) >= 15
        with_it = len(set(zip(*(key.cells for key in (*keys, field)), strict=True)))
        if len(ages) == len(field.stated) and is_round and with_it > max(told_apart, 1):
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
    if in_headings or "sex" in rows.said or "sex" in rows.under or layout.surroundings.titled.sex:
        return
    if 1 < len(subheadings) <= MOST_SEXES:
        questions.ask_label(layout, subheadings[0])
    for field in layout.roles.fields:
        is_guessed = field.column in layout.roles.guessed
        is_free = field.column not in layout.roles.given and layout.role(field.column) != Role.VALUE
        is_open = (is_guessed and layout.role(field.column) == Role.LOCATION) or (
            is_free and not layout.defaults.sex and len(field.cells) > len(field.labels)
        )
        is_label = not field.holds_numbers or all(len(text) == 1 for text in field.labels)
        is_few = 1 < len(field.stated) <= MOST_SEXES and not any(
            len(t) > 1 and locations.find(t) for t in field.labels
        )
        counts = [field.cells.count(text) for text in field.stated] if is_few else [0]
        if is_open and is_label and is_few and 2 * min(counts) > max(counts):
            questions.ask_role(layout, field, (Role.SEX, Role.LOCATION, Role.IGNORED))

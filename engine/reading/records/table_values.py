"""Whether a table can hold data at all, and what must be asked before its values are read."""

from engine.data.text import quoted
from engine.errors import DataError
from engine.messages import flag
from engine.progress import Progress
from engine.reading.choices import Wanted
from engine.reading.holdings import Role
from engine.reading.labels import vocabulary as v
from engine.reading.labels.ages import BIRTH
from engine.reading.layout import column_shapes as shapes
from engine.reading.layout.table_layout import Layout
from engine.reading.records import unknown_words
from engine.reading.records.indicators import refuse_cohorts
from engine.reading.records.value_rows import ValueRows, read_value_rows


class NoValues(DataError):
    """The table holds nothing that could be data."""


def values_of_table(layout: Layout, wanted: Wanted, progress: Progress) -> ValueRows:
    title, values = layout.sheet.title, layout.values
    if not values and layout.given.column:
        raise NoValues(f"{title} has no column of numbers headed {quoted(layout.given.column)}.")
    is_dated = layout.field(Role.PERIOD) or any(value.meaning.period for value in values)
    is_named = bool(layout.defaults.measure or layout.field(Role.INDICATOR))
    is_named = is_named or any(value.meaning.measure for value in values)
    if not (is_dated or layout.given.period) and not (
        values and (is_named or wanted == "population" or _looks_like_data(layout))
    ):
        is_list = layout.field(Role.CODE) and layout.field(Role.LOCATION)
        if is_list and (not values or layout.field(Role.AREA_CODE)):
            raise NoValues(f"{title} is a list of locations, with no values for any year.")
        text = (
            "{sheet} has no years and names no indicator, so it is no table of life expectancy, "
            "mortality or population. It needs a column or a header row of years. If it is one, "
            "say what its columns hold{holds}, or its indicator{measure}."
        )
        raise NoValues(layout.says(text, holds=flag("--holds"), measure=flag("--measure")))
    if not values:
        text = "{sheet} has no column of values. Say which it is{flag}."
        raise NoValues(layout.says(text, flag=flag("--holds")))
    refuse_cohorts(layout)
    unknown_words.ask_about_own_title(layout)
    notes = unknown_words.lone_codes(layout) if wanted != "population" else []
    unknown_words.ask_about_headings(layout)
    unknown_words.ask_about_possible_ages(layout)
    body = read_value_rows(layout, progress)
    body.findings.extend(notes)
    if not len(body.rows):
        raise NoValues(f"{title} has no numbers under its headings.")
    return body


def _looks_like_data(layout: Layout) -> bool:
    """Enough to ask for the year: a life table's ages, or life expectancies by sex or age."""
    if layout.field(Role.AGE):
        return any(v.LIFE_TABLE.search(v.words(phrase)) for phrase in layout.surroundings.phrases)
    likely = [x.meaning for x in layout.values if shapes.could_be_life_expectancy(x.field)]
    return {"female", "male"} <= {x.sex for x in likely} or any(x.age == BIRTH for x in likely)

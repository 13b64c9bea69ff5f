"""From a table's layout to a record for each of its values."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from engine.arrays import Bools, Ints
from engine.data.findings import Finding
from engine.data.observations import MEASURES, NONE, RECORD, Records, is_measure, joined
from engine.data.panel import Inclusion
from engine.data.population import SEXES, Location
from engine.data.text import counted, quoted
from engine.errors import DataError
from engine.progress import Progress, part_of
from engine.reading.choices import Match, Wanted
from engine.reading.holdings import Role
from engine.reading.labels import vocabulary as v
from engine.reading.labels.numbers import DecimalMark, is_missing
from engine.reading.labels.periods import parse_period
from engine.reading.labels.variants import Status, status_of_heading
from engine.reading.layout import questions
from engine.reading.layout.table_layout import Layout
from engine.reading.omissions import Omissions
from engine.reading.records import unknown_words
from engine.reading.records.indicators import refuse_cohorts, settle_indicators
from engine.reading.records.projections import mid_years, status_of_table
from engine.reading.records.row_meanings import (
    ASPECTS,
    UNSAID,
    RowMeanings,
    encode,
    numbers_in,
    row_meanings,
)
from engine.reading.records.row_places import locate
from engine.reading.records.subheadings import read_subheadings
from engine.reading.records.value_rows import ValueRows, read_value_rows, translate


class NoValues(DataError):
    """The table holds nothing that could be data."""


@dataclass(frozen=True, eq=False)
class Extract:
    """The records' `location` is a position in `locations`.

    `has_number` is by value column and row of the body. `states_age` is false where none is stated.
    """

    layout: Layout
    records: Records
    locations: list[Location]
    inclusions: dict[str, Inclusion]
    mark: DecimalMark
    findings: list[Finding]
    has_number: Bools
    omissions: Omissions
    states_age: bool
    unknown_subheadings: Mapping[int, str]


def extract(
    layout: Layout, wanted: Wanted, matches: Mapping[str, Match], progress: Progress
) -> Extract:
    body = _body(layout, wanted, part_of(progress, 0, 0.5))
    progress(0.5, f"Reading the labels of {layout.sheet.title}")
    rows = row_meanings(body)
    read_subheadings(rows)
    if wanted != "population":
        unknown_words.ask_about_possible_sexes(rows)
    progress(0.7, f"Finding the locations of {layout.sheet.title}")
    places, positions = locate(body, rows.places, matches, wanted == "areas")
    progress(0.85, f"Checking {layout.sheet.title}")
    columns = [_column_records(rows, index, positions[index]) for index in range(len(positions))]
    records = joined([part for part, _ in columns])
    unexplained = np.concatenate([marks for _, marks in columns])
    findings = rows.findings
    findings += [*body.findings, *_year_from_title(rows), *_part_of_population(layout)]
    if not len(records):
        raise NoValues(" ".join(f.text for f in findings) or f"{layout.sheet.title} has no values.")
    _require_periods(layout, records, wanted)
    records = settle_indicators(rows, records, unexplained, wanted)
    states_age = bool((records["age"] != UNSAID).any())
    _complete(layout, records, wanted)
    _scale(rows, records, findings)
    _close_periods(records)
    _mark_status(rows, records)
    inclusions = _inclusions(body, places, positions[0])
    return Extract(
        layout,
        records,
        places,
        inclusions,
        body.mark,
        findings,
        body.has_number,
        body.omissions,
        states_age,
        rows.unknown_subheadings,
    )


def _body(layout: Layout, wanted: Wanted, progress: Progress) -> ValueRows:
    title, values = layout.sheet.title, layout.values
    if not values and layout.given.column:
        raise NoValues(f"{title} has no column of numbers headed {quoted(layout.given.column)}.")
    is_dated = layout.field(Role.PERIOD) or any(value.meaning.period for value in values)
    is_named = bool(layout.defaults.measure or layout.field(Role.INDICATOR))
    is_named = is_named or any(value.meaning.measure for value in values)
    if not is_dated and not (values and (is_named or wanted == "population")):
        is_list = layout.field(Role.CODE) and layout.field(Role.LOCATION)
        raise NoValues(
            f"{title} is a list of locations, with no values for any year."
            if is_list and (not values or layout.field(Role.AREA_CODE))
            else f"{title} has no years and names no indicator, so it is no table of life "
            "expectancy, mortality or population. It needs a column or a header row of years. "
            "If it is one, say what its columns hold (--holds), or its indicator (--measure)."
        )
    if not values:
        raise NoValues(f"{title} has no column of values. Say which it is (--holds).")
    refuse_cohorts(layout)
    unknown_words.ask_about_own_title(layout)
    unknown_words.ask_about_lone_codes(layout)
    unknown_words.ask_about_headings(layout)
    unknown_words.ask_about_possible_ages(layout)
    body = read_value_rows(layout, progress)
    if not len(body.rows):
        raise NoValues(f"{title} has no numbers under its headings.")
    return body


def _aspect(rows: RowMeanings, name: str, heading: int, default: int, at: Bools | Ints) -> Ints:
    """A row's own label counts most, then the column's heading, a subheading, and the title."""
    under = rows.under.get(name)
    numbers = np.asarray(heading if heading != UNSAID else default)
    if heading == UNSAID and under is not None:
        numbers = np.where(under[at] == UNSAID, default, under[at])
    said = rows.said.get(name)
    return numbers if said is None else np.where(said[at] == UNSAID, numbers, said[at])


def _column_records(rows: RowMeanings, index: int, positions: Ints) -> tuple[Records, Bools]:
    """Also marks the values whose indicator is named in words that are not known."""
    body, layout = rows.body, rows.body.layout
    value = layout.values[index]
    kept = np.isfinite(body.numbers[index]) & rows.usable
    records = np.zeros(int(kept.sum()), RECORD)
    headings, defaults = encode(value.meaning), encode(layout.defaults)
    for name, heading, default in zip(ASPECTS[:-2], headings, defaults, strict=False):
        # The indicator's default waits until it is clear whether the labels contradict it.
        records[name] = _aspect(rows, name, heading, UNSAID if name == "measure" else default, kept)
    records["location"], records["value"] = positions[kept], body.numbers[index][kept]
    of_column = status_of_heading(value.field.heading, layout.table.footers)
    records["status"] = np.maximum(rows.status[kept], of_column)
    records["row"] = body.rows[kept]
    records["sheet"], records["column"] = layout.index, value.field.column
    return records, rows.unexplained[kept] | value.is_unexplained


def _year_from_title(rows: RowMeanings) -> list[Finding]:
    layout = rows.body.layout
    period = layout.surroundings.meaning.period
    in_table = "start" in rows.said or "start" in rows.under or layout.values[0].meaning.period
    if not period or in_table or layout.given.period or parse_period(layout.sheet.name):
        return []
    text = f"has no years of its own, and is taken to be for {period.label}, as its title says."
    return [Finding("warning", f"{layout.sheet.title} {text}")]


def _part_of_population(layout: Layout) -> list[Finding]:
    """A table of the urban population alone looks like one of the whole."""
    labels = [f.labels[0] for f in layout.roles.free() if len(f.labels) == 1]
    return [
        Finding("warning", f"{layout.sheet.title} is for {quoted(label)} only, not for everybody.")
        for label in labels
        if v.RESIDENCE.match(v.words(label)) and not v.TOTAL.search(v.words(label))
    ]


def _require_periods(layout: Layout, records: Records, wanted: Wanted) -> None:
    timeless = records["start"] == UNSAID
    if timeless.any() and wanted != "population":
        questions.ask_period(layout)
    records["start"][timeless] = records["end"][timeless] = NONE


def _complete(layout: Layout, records: Records, wanted: Wanted) -> None:
    """Fills in the age and the sex where the file need not state them."""
    is_ex, ageless = is_measure(records, "ex"), records["age"] == UNSAID
    records["age"][ageless] = records["last_age"][ageless] = NONE
    at_birth = is_ex & (records["age"] == NONE)
    records["age"][at_birth] = records["last_age"][at_birth] = 0
    if layout.forced.sex and np.ptp(records["sex"]) == 0:
        records["sex"] = SEXES.index(layout.forced.sex)
    sexless = records["sex"] == UNSAID
    weights = records["measure"] == MEASURES.index("population")
    if (sexless & ~(weights & (wanted == "population" or not weights.all()))).any():
        questions.ask_sex(layout)
    records["sex"][sexless] = SEXES.index("both")
    if layout.given.swap_sexes:
        records["sex"] = np.array([1, 0, 2])[records["sex"]]


def _scale(rows: RowMeanings, records: Records, findings: list[Finding]) -> None:
    layout = rows.body.layout
    is_rate = is_measure(records, "mx", "qx")
    is_count = is_measure(records, "deaths", "exposure", "population")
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
            np.maximum(_aspect(rows, name, heading, default, at), 1)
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


def _close_periods(records: Records) -> None:
    """`1950-1954`, followed by `1955-1959`, is the period that the UN calls 1950-1955."""
    widths = records["end"] - records["start"]
    for width in (4, 9):
        starts = np.unique(records["start"][widths == width])
        if (starts.size > 1 and not (np.diff(starts) % (width + 1)).any()) or (
            starts.size == 1 and starts[0] % 5 == 0
        ):
            records["end"][widths == width] += 1


def _mark_status(rows: RowMeanings, records: Records) -> None:
    body = rows.body
    if not records["status"].any():
        records["status"] = status_of_table(records, body.layout.surroundings.phrases)
    last_observed = numbers_in(body, Role.LAST_OBSERVED)
    if last_observed is not None:
        last = last_observed[np.searchsorted(body.rows, records["row"])]
        records["status"][np.isfinite(last)] = Status.BY_LAST_OBSERVED
        records["status"][mid_years(records) > last] = Status.AFTER_LAST_OBSERVED


def _inclusions(body: ValueRows, places: list[Location], positions: Ints) -> dict[str, Inclusion]:
    codes, key = numbers_in(body, Role.INCLUSION), body.layout.field(Role.INCLUSION)
    if codes is None or key is None:
        return {}
    is_stated = ~translate(body.labels(key, carried=False), is_missing, bool)
    wrong = body.rows[is_stated & ~np.isin(codes, list(Inclusion))]
    if wrong.size:
        raise DataError(
            f"{body.layout.sheet.address(int(wrong[0]), key.column)}: an include_code must be -1, "
            f"0, 1, 2 or 3, and {counted(wrong.size, 'row has', 'rows have')} something else."
        )
    stated = np.isfinite(codes)
    pairs = zip(positions[stated].tolist(), codes[stated].tolist(), strict=True)
    return {places[position].key: Inclusion(int(code)) for position, code in dict(pairs).items()}

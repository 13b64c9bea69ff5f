"""From a table's layout to a record for each of its values."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from engine.arrays import Bools, Ints
from engine.data.location import SEXES, Location
from engine.data.observed import observations
from engine.data.observed.findings import Finding
from engine.data.observed.observations import MEASURES, NONE, RECORD, Records, is_measure, joined
from engine.data.panel import Inclusion
from engine.data.text import counted, quoted
from engine.errors import DataError
from engine.messages import flag, join
from engine.progress import Progress, part_of
from engine.reading.choices import Match, Wanted
from engine.reading.holdings import Role
from engine.reading.labels import vocabulary as v
from engine.reading.labels.numbers import DecimalMark, is_missing
from engine.reading.labels.periods import parse_period
from engine.reading.labels.variants import Status, status_of_heading
from engine.reading.layout import questions
from engine.reading.layout.table_layout import Layout
from engine.reading.omissions import Omissions, Reason
from engine.reading.records import unknown_words
from engine.reading.records.indicators import settle_indicators
from engine.reading.records.projections import status_of_table
from engine.reading.records.row_indicators import read_indicators
from engine.reading.records.row_meanings import (
    ASPECTS,
    OTHER,
    UNSAID,
    RowMeanings,
    encode,
    numbers_in,
    row_meanings,
)
from engine.reading.records.row_places import locate
from engine.reading.records.scales import convert_units
from engine.reading.records.standard_errors import ErrorsRead, read_errors
from engine.reading.records.stated_errors import StatedErrors, in_rows
from engine.reading.records.subheadings import read_subheadings
from engine.reading.records.table_values import NoValues, values_of_table
from engine.reading.records.triangles import add_triangles
from engine.reading.records.value_rows import ValueRows, translate

# The world's data are taken as exact, and their files may be large.
_WITH_ERRORS: tuple[Wanted, ...] = ("anything", "own series", "areas")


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
    errors: ErrorsRead


def extract(
    layout: Layout, wanted: Wanted, matches: Mapping[str, Match], progress: Progress
) -> Extract:
    body = values_of_table(layout, wanted, part_of(progress, 0, 0.5))
    progress(0.5, f"Reading the labels of {layout.sheet.title}")
    rows = row_meanings(body)
    read_indicators(rows)
    read_subheadings(rows)
    if wanted != "population":
        unknown_words.ask_about_possible_sexes(rows)
    progress(0.7, f"Finding the locations of {layout.sheet.title}")
    places, positions = locate(body, rows.places, matches, wanted == "areas")
    positions = _one_for_each_place(places, positions)
    progress(0.85, f"Checking {layout.sheet.title}")
    columns = [_column_records(rows, index, positions[index]) for index in range(len(positions))]
    records = joined([part for part, _ in columns])
    unexplained = np.concatenate([marks for _, marks in columns])
    findings = rows.findings
    findings += [*body.findings, *_year_from_title(rows), *_part_of_population(layout)]
    findings += _place_from_hint(layout, places)
    if not len(records):
        raise NoValues(join(f.text for f in findings) or f"{layout.sheet.title} has no values.")
    _require_periods(layout, records, wanted)
    needs_errors = wanted in _WITH_ERRORS
    records, unexplained, stated = _without_errors(rows, records, unexplained, needs_errors)
    records = settle_indicators(rows, records, unexplained, wanted)
    states_age = bool((records["age"] != UNSAID).any())
    _complete(layout, records, wanted)
    convert_units(rows, records, findings)
    _close_periods(records)
    _mark_status(rows, records)
    errors = read_errors(body, records, stated) if needs_errors else ErrorsRead()
    findings += errors.findings
    records = add_triangles(body, records, findings)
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
        errors,
    )


def _one_for_each_place(places: list[Location], positions: list[Ints]) -> list[Ints]:
    """Rows that belong together, as triangles do, may spell their place in two ways."""
    firsts: dict[str, int] = {}
    same = np.array([firsts.setdefault(p.key.casefold(), at) for at, p in enumerate(places)])
    return positions if len(firsts) == len(places) else [same[each] for each in positions]


def _column_records(rows: RowMeanings, index: int, positions: Ints) -> tuple[Records, Bools]:
    """Also marks the values whose indicator is named in words that are not known."""
    body, layout = rows.body, rows.body.layout
    value = layout.values[index]
    kept = np.isfinite(body.numbers[index]) & rows.usable
    records = np.zeros(int(kept.sum()), RECORD)
    headings, defaults = encode(value.meaning), encode(layout.defaults)
    at = slice(None) if kept.all() else kept  # a slice copies nothing
    for name, heading, default in zip(ASPECTS[:-2], headings, defaults, strict=False):
        # The indicator's default waits until it is clear whether the labels contradict it.
        records[name] = rows.aspect(name, heading, UNSAID if name == "measure" else default, at)
    records["location"], records["value"] = positions[at], body.numbers[index][at]
    of_column = status_of_heading(value.field.heading, layout.table.footers)
    records["status"] = np.maximum(rows.status[at], of_column)
    records["row"] = body.rows[at]
    records["sheet"], records["column"] = layout.index, value.field.column
    return records, rows.unexplained[at] | value.is_unexplained


def _without_errors(
    rows: RowMeanings, records: Records, unexplained: Bools, are_needed: bool
) -> tuple[Records, Bools, list[StatedErrors]]:
    """Takes out the rows of errors. Without any values, they are just another indicator."""
    if rows.statistics is None:
        return records, unexplained, []
    is_error = rows.statistics[np.searchsorted(rows.body.rows, records["row"])] >= 0
    if is_error.all():
        records["measure"] = OTHER
        return records, unexplained, []
    stated = in_rows(rows, records, is_error) if are_needed else []
    values = rows.body.omissions.drop(records, is_error, Reason.UNCERTAINTY)
    return values, unexplained[~is_error], stated


def _year_from_title(rows: RowMeanings) -> list[Finding]:
    layout = rows.body.layout
    period = layout.surroundings.meaning.period
    in_table = "start" in rows.said or "start" in rows.under or layout.values[0].meaning.period
    if not period or in_table or layout.given.period or parse_period(layout.sheet.name):
        return []
    text = f"has no years of its own, and is taken to be for {period.label}, as its title says."
    return [Finding("warning", f"{layout.sheet.title} {text}")]


def _place_from_hint(layout: Layout, places: list[Location]) -> list[Finding]:
    """A footnote may name the country of a table that is about some of its people."""
    around = layout.surroundings
    is_named = layout.given.country or layout.roles.having(Role.LOCATION, Role.CODE)
    if not around.place_hint or is_named or [place.name for place in places] != [around.place]:
        return []
    text = "{sheet} is taken to be for {place}, by {hint}. If not, name it{flag}."
    said = layout.says(text, place=around.place, hint=around.place_hint, flag=flag("--country"))
    return [Finding("warning", said)]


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
        for field in layout.roles.having(Role.IGNORED):  # such as `Birth year`
            is_years = len(field.stated) > 1 and field.share(parse_period) == 1
            if is_years and not field.holding:
                questions.ask_role(layout, field, (Role.PERIOD, Role.IGNORED))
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
    are_sizes = wanted in ("own series", "areas") and (records["age"] == NONE).all()
    if (sexless & ~(weights & (wanted == "population" or are_sizes or not weights.all()))).any():
        questions.ask_sex(layout)
    records["sex"][sexless] = SEXES.index("both")
    if layout.given.swap_sexes:
        records["sex"] = np.array([1, 0, 2])[records["sex"]]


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
        records["status"][observations.mid_years(records) > last] = Status.AFTER_LAST_OBSERVED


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

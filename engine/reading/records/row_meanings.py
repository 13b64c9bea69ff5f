"""What each row says of its values: by its labels."""

from dataclasses import dataclass, field
from functools import partial

import numpy as np

from engine.arrays import Bools, Floats, Ints
from engine.data.location import SEXES
from engine.data.observed.findings import Cell, Finding
from engine.data.observed.observations import MEASURES, OPEN_END
from engine.data.text import counted, listing, plain, quoted
from engine.reading.files.sheet import Column
from engine.reading.holdings import Role
from engine.reading.labels import vocabulary as v
from engine.reading.labels.ages import AGE_NOT_STATED, OLDEST, age_from_date, ages_of, parse_age
from engine.reading.labels.error_labels import ErrorLabel
from engine.reading.labels.meanings import (
    Indicator,
    Meaning,
    describe,
    describe_title,
    place_and_sex,
    sexes_of,
)
from engine.reading.labels.periods import periods_of
from engine.reading.labels.variants import status_of_heading
from engine.reading.layout import questions
from engine.reading.layout.headed_columns import HeadedColumn
from engine.reading.layout.table_layout import Layout
from engine.reading.omissions import Reason
from engine.reading.records.row_places import unplaced
from engine.reading.records.value_rows import ValueRows, translate

UNSAID = -9
INDICATORS: tuple[Indicator, ...] = (*MEASURES, "lx", "other")
OTHER = INDICATORS.index("other")
ASPECTS = ("measure", "sex", "age", "last_age", "start", "end", "per", "times")


def encode(meaning: Meaning) -> tuple[int, ...]:
    """As whole numbers, in the order of ASPECTS."""
    measure = meaning.measure and INDICATORS.index(meaning.measure)
    sex = meaning.sex and SEXES.index(meaning.sex)
    period = (meaning.period.start, meaning.period.end) if meaning.period else (None, None)
    numbers = (measure, sex, *(meaning.age or (None, None)), *period, meaning.per, meaning.times)
    return tuple(UNSAID if number is None else int(min(number, 1e9)) for number in numbers)


@dataclass(eq=False)
class RowMeanings:
    """`said` and `under` give a number a row for a name in ASPECTS: by labels, and by subheadings.

    `unexplained` marks rows whose indicator is named in words that are not known, and
    `are_rates` those whose unit is a rate. `statistics` is a row's position in `error_labels`, or
    -1 for a row of values; None if all rows are.
    """

    body: ValueRows
    usable: Bools
    status: Ints
    unexplained: Bools
    are_rates: Bools
    said: dict[str, Ints] = field(default_factory=dict)
    under: dict[str, Ints] = field(default_factory=dict)
    places: Column | None = None
    unknown_subheadings: dict[int, str] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)
    statistics: Ints | None = None
    error_labels: list[ErrorLabel] = field(default_factory=list)

    def add(self, layer: dict[str, Ints], labels: Column, meaning: dict[str, Meaning]) -> None:
        """Fills in what the layer does not say yet."""
        table = np.array([encode(meaning.get(text, Meaning())) for text in labels.texts], np.int32)
        for name, numbers in zip(ASPECTS, table.T, strict=True):
            if (numbers != UNSAID).any():
                earlier = layer.get(name)
                new = numbers[labels.codes]
                layer[name] = new if earlier is None else np.where(earlier == UNSAID, new, earlier)

    def aspect(self, name: str, heading: int, default: int, at: Bools | Ints | slice) -> Ints:
        """A row's own label counts most, then the column's heading, a subheading, and the title."""
        under = self.under.get(name)
        numbers = np.asarray(heading if heading != UNSAID else default)
        if heading == UNSAID and under is not None:
            numbers = np.where(under[at] == UNSAID, default, under[at])
        said = self.said.get(name)
        return numbers if said is None else np.where(said[at] == UNSAID, numbers, said[at])

    def require(
        self, key: HeadedColumn, labels: Column, meaning: dict[str, Meaning], what: str
    ) -> None:
        """Takes a column that every row needs, and leaves out the rows where it means nothing."""
        self.add(self.said, labels, meaning)
        understood = translate(labels, meaning.__contains__, bool)
        texts = labels.used(~understood & self.usable)
        names = listing([quoted(text) if text else "a blank" for text in texts])
        self.leave_out(~understood, key, f"{names} as {what}")

    def pass_over(self, labels: Column, texts: list[str], reason: Reason) -> None:
        """Leaves out the rows with these labels, for a reason that needs no warning."""
        if not texts:
            return
        marked = translate(labels, texts.__contains__, bool) & self.usable
        self.body.omissions.rows.append((reason, self.body.rows[marked]))
        self.usable &= ~marked

    def leave_out(self, marked: Bools, key: HeadedColumn, fault: str) -> None:
        lost = np.flatnonzero(marked & self.usable)
        self.usable &= ~marked
        if lost.size:
            layout = self.body.layout
            self.body.omissions.rows.append((Reason.UNKNOWN_LABEL, self.body.rows[lost]))
            text = f"{layout.sheet.title}: left out {counted(lost.size, 'row')} with {fault}."
            cell = Cell(layout.index, int(self.body.rows[lost[0]]), key.column)
            self.findings.append(Finding("warning", text, cell))


def row_meanings(body: ValueRows) -> RowMeanings:
    count, layout = len(body.rows), body.layout
    unexplained, are_rates = np.zeros((2, count), bool)
    rows = RowMeanings(body, np.ones(count, bool), np.zeros(count, np.int8), unexplained, are_rates)
    if key := layout.field(Role.PERIOD):
        _read_periods(rows, key)
    if key := layout.field(Role.AGE):
        _read_ages(rows, key)
    else:
        rows.findings += _ages_not_understood(layout)
    if key := layout.field(Role.SEX):
        _read_sexes(rows, key)
    elif key := layout.field(Role.LOCATION):
        _read_sexes_among_places(rows, key)
    if key := layout.field(Role.LOCATION) or layout.field(Role.CODE):
        rows.leave_out(unplaced(body), key, "no location")
    return rows


def numbers_in(body: ValueRows, role: Role) -> Floats | None:
    key = body.layout.field(role)
    if key is None:
        return None
    return translate(body.labels(key, carried=False), _whole_number, float)


def _whole_number(text: str) -> float:
    digits = text.replace("−", "-").removesuffix(".0").removesuffix(",0")
    return float(digits) if digits.removeprefix("-").isdecimal() and len(digits) < 6 else np.nan


def _ages_not_understood(layout: Layout) -> list[Finding]:
    unread = layout.roles.free(lambda key: v.AGE_HEADING.fullmatch(key.words) and key.stated)
    text = "{sheet}: {label} under {heading} is not understood as an age, and is passed over."
    return [
        Finding(
            "warning", layout.says(text, label=quoted(key.stated[0]), heading=quoted(key.label))
        )
        for key in unread
    ]


def _read_periods(rows: RowMeanings, key: HeadedColumn) -> None:
    labels = rows.body.labels(key)
    periods = {text: Meaning(period=period) for text, period in periods_of(labels.used()).items()}
    rows.require(key, labels, periods, "the year")
    footers = rows.body.layout.table.footers
    rows.status = translate(labels, partial(status_of_heading, footers=footers), np.int8)
    ends = numbers_in(rows.body, Role.PERIOD_END)
    if ends is not None and "end" in rows.said:
        rows.said["end"] = np.fmax(ends, rows.said["end"]).astype(np.int32)


def _read_ages(rows: RowMeanings, key: HeadedColumn) -> None:
    layout, labels = rows.body.layout, rows.body.labels(key)
    ages = ages_of(labels.used())
    unstated = [text for text in labels.used() if v.UNKNOWN_AGE.search(v.words(text))]
    ages |= dict.fromkeys(unstated, AGE_NOT_STATED)
    rows.require(key, labels, {text: Meaning(age=age) for text, age in ages.items()}, "the age")
    _read_ends_of_ages(rows)
    if dates := [text for text in ages if age_from_date(text) and not parse_age(text)]:
        groups = listing([f"{quoted(t)} as {ages[t].first}-{ages[t].last}" for t in dates])
        text = f"a spreadsheet has turned ages into dates. They are restored: {groups}."
        row = int(rows.body.rows[np.argmax(labels.codes == labels.texts.index(dates[0]))])
        cell = Cell(layout.index, row, key.column)
        rows.findings.append(Finding("warning", f"{layout.sheet.title}: {text}", cell))


def _read_ends_of_ages(rows: RowMeanings) -> None:
    """From a column of widths, where -1 is the open group, or one of last ages."""
    widths, ends = (numbers_in(rows.body, role) for role in (Role.AGE_WIDTH, Role.AGE_END))
    first = rows.said.get("age")
    if first is not None and widths is not None:
        ends = np.where(widths < 0, OPEN_END, first + widths - 1)
    elif first is not None and ends is not None:
        # Where most groups end at the age at which another starts, that age is not theirs.
        ends = ends - (np.isin(ends[ends > first], first).sum() > len(first) / 2)
        ends = np.where(ends >= OLDEST - 10, OPEN_END, ends)
    else:
        return
    is_given = (ends >= first) & (first >= 0) & (first == rows.said["last_age"])
    last = np.where(is_given, np.minimum(ends, OPEN_END), rows.said["last_age"])
    rows.said["last_age"] = last.astype(np.int32)


def _read_sexes(rows: RowMeanings, key: HeadedColumn) -> None:
    layout, labels = rows.body.layout, rows.body.labels(key)
    used = labels.used()
    said = {plain(text): sex for text, sex in layout.given.sex_labels.items()}
    sexes = sexes_of(used) | {t: sex for t in used if (sex := said.get(plain(t))) and sex != "none"}
    unwanted = [text for text in used if said.get(plain(text)) == "none"]
    rows.pass_over(labels, unwanted, Reason.CHOSEN)
    unknown = [text for text in used if text and text not in sexes and text not in unwanted]
    # With all three sexes known, or a label that says so, the rest are something else.
    for text in unknown if set(sexes.values()) != set(SEXES) else ():
        is_other = describe(text).measure or v.QUALIFIERS.search(v.words(text))
        if not (is_other or v.UNKNOWN_AGE.search(v.words(text))):
            questions.ask_sex_label(layout, text)
    # A label may give the age too: `Females at age 65`.
    meaning = {text: Meaning(sex=sex, age=describe_title(text).age) for text, sex in sexes.items()}
    rows.require(key, labels, meaning, "the sex")


def _read_sexes_among_places(rows: RowMeanings, key: HeadedColumn) -> None:
    """Above rows for `Males` and `Females`, the row for `Sweden` has both."""
    labels = rows.body.labels(key)
    sexes = {text: place_and_sex(text)[1] for text in labels.texts}
    if {"female", "male"} <= {sexes[text] for text in labels.used()}:
        sexes = {text: sex or "both" for text, sex in sexes.items()}
    rows.add(rows.said, labels, {text: Meaning(sex=sex) for text, sex in sexes.items()})

"""What a table's surroundings say: its titles, its sheet's name, its file's name, a cover sheet."""

import re
from dataclasses import dataclass, replace
from pathlib import PurePosixPath

from engine.data.built_in import locations
from engine.data.calendar import Period
from engine.data.location import Sex
from engine.data.text import fold
from engine.reading.files.sheet import Sheet
from engine.reading.labels import vocabulary as v
from engine.reading.labels.meanings import Meaning, describe, describe_title, first_of
from engine.reading.labels.periods import parse_period, periods_in
from engine.reading.layout.tables import Table

_SEX_SUFFIX = re.compile(r"(?<![a-z])(e0|ex|le|mx|qx|pop)[_ .-]?([fm])(?=proj|[^a-z]|$)")
_CREDIT = re.compile(rf"©|{v.either('title.credit')}\s*[:,]", re.IGNORECASE)
_AFTERWORD = re.compile(r"\s*,?\s*last modified.*", re.IGNORECASE)
_WHOLE_POPULATION = re.compile(r",\s*total population", re.IGNORECASE)
_REVISION = re.compile(r"(?:wpp|population prospects)(?: the)? (20\d\d)")


@dataclass(frozen=True)
class Surroundings:
    """`meaning` holds all that is said; `titled`, only what the file's content says.

    `sex_clash` names two statements of the sex that contradict each other, and `cohort_title` is
    the phrase, if any, by which the table follows people born in a year. `place_hint` says where
    the place was found, if that is no sure sign.
    """

    meaning: Meaning
    titled: Meaning
    place: str
    place_hint: str
    named_period: Period | None
    sex_clash: str
    revision: int | None
    ages_reached: bool
    cohort_title: str
    phrases: tuple[str, ...]


def surroundings_of(sheet: Sheet, table: Table, cover: tuple[str, ...]) -> Surroundings:
    lines = [_AFTERWORD.sub("", line).lstrip("# ") for line in table.titles]
    names = [_spelled_out(part) for part in reversed(PurePosixPath(sheet.file).parts)]
    corner = [sheet.cell(row, table.columns.start) for row in table.header_rows]
    below = [sheet.cell(row, table.columns.start) for row in table.body[:5]]
    if any(re.fullmatch(r"\d+[.,]\d*[1-9]\d*", text) for text in below):
        corner = []  # it heads values of its own, and says nothing of the others
    headings = [text for row in table.header_rows for text in sheet.row(row)]
    in_titles = _of_lines([line for line in lines if not _CREDIT.match(line)])
    in_tab = first_of([describe_title(_spelled_out(sheet.name)), _symbols(sheet.name)])
    in_name = first_of([*map(_of_file_name, names), Meaning(_symbols(names[0]).measure)])
    in_corner = first_of(describe_title(text) for text in corner if len(text.split()) > 1)
    in_cover = _of_cover(cover)
    sex, clash = _sex({"title": in_titles, "sheet's name": in_tab, "file's name": in_name})
    period = parse_period(sheet.name) or _period([*filter(_dates_the_data, lines), sheet.name])
    titled = replace(first_of([in_tab, in_titles, in_corner]), period=period)
    if in_tab.measure and in_titles.measure == "other":
        titled = replace(titled, measure="other")
    everything = v.words(" ".join(names)) + " " + " ".join(map(v.words, lines))
    revision = _REVISION.search(everything)
    meaning = first_of([titled, in_name, in_cover])
    place, place_hint = _place(sheet, lines, table.footers, cover)
    return Surroundings(
        meaning=replace(meaning, sex=None if clash else sex or meaning.sex),
        titled=titled,
        place=place,
        place_hint=place_hint,
        named_period=_period([*lines, names[0]]),
        sex_clash=clash,
        revision=int(revision[1]) if revision else None,
        ages_reached=bool(v.AGES_REACHED.search(f"{everything} {v.words(' '.join(headings))}")),
        cohort_title=_cohort_title([sheet.name, *lines, names[0]]),
        phrases=(sheet.name, *lines, names[0]),
    )


def _spelled_out(name: str) -> str:
    """`e0F.txt` is `e0 female`."""
    stem = re.sub(
        r"(\.(csv|tsv|txt|dat|xls[xmb]?|ods|gz|zip|dta|z?sav|rds|rda|rdata))+$",
        "",
        name,
        flags=re.IGNORECASE,
    )
    spelled = _SEX_SUFFIX.sub(
        lambda match: f"{match[1]} {'female' if match[2] == 'f' else 'male'} ", fold(stem)
    )
    return spelled if spelled != fold(stem) else re.sub(r"(?<=[a-z])(?=[A-Z])", " ", stem)


def _of_file_name(name: str) -> Meaning:
    meaning = describe_title(name)
    is_loose = meaning.sex == "both" and not (meaning.measure or v.BOTH_SEXES.search(v.words(name)))
    return replace(meaning, sex=None) if is_loose else meaning


def _symbols(name: str) -> Meaning:
    """Names as short as `F` or `ex`."""
    meaning = describe(name)
    is_clear = not meaning.rest and name.upper() not in ("B", "H", "T")
    return Meaning(meaning.measure, meaning.sex) if is_clear else Meaning()


def _of_lines(lines: list[str]) -> Meaning:
    said = [describe_title(line) for line in lines]
    # A stray "population" or "total" in one line does not overrule the others.
    firm = [
        Meaning(
            measure=None if meaning.measure == "population" else meaning.measure,
            sex=None
            if meaning.sex == "both" and not v.BOTH_SEXES.search(v.words(line))
            else meaning.sex,
        )
        for line, meaning in zip(lines, said, strict=True)
    ]
    return first_of([*firm, *said])


def _of_cover(lines: tuple[str, ...]) -> Meaning:
    """The indicator, with the age that all lines naming it agree on."""
    measure = _of_lines(list(lines)).measure
    ages = {said.age for said in map(describe_title, lines) if said.measure == measure}
    return Meaning(measure, age=ages.pop() if measure == "ex" and len(ages) == 1 else None)


def _cohort_title(phrases: list[str]) -> str:
    """The nearest phrase decides: a workbook may hold period and cohort tables."""
    for phrase in phrases:
        if v.PERIOD_TABLE.search(v.words(phrase)):
            break
        if v.COHORT_TABLE.search(v.words(phrase)):
            return phrase
    return ""


def _sex(sources: dict[str, Meaning]) -> tuple[Sex | None, str]:
    single = {source: f.sex for source, f in sources.items() if f.sex in ("female", "male")}
    if sources["sheet's name"].sex:  # a workbook keeps its name while it gains sheets
        single.pop("file's name", None)
    if len(set(single.values())) > 1:
        return None, " but ".join(f"its {source} says {sex}" for source, sex in single.items())
    return next(iter(single.values()), None), ""


def _dates_the_data(line: str) -> bool:
    """A year in `Report of March 2024` is no more than a hint."""
    names_time = v.TIME_HEADING.search(v.words(line)) or parse_period(line)
    return bool(names_time or describe_title(line).measure or _is_table(line))


def _period(lines: list[str]) -> Period | None:
    for line in lines:
        periods = [] if _is_small_print(line) else periods_in(line)
        if periods:
            return periods[0] if len(periods) == 1 else None
    return None


def _place(
    sheet: Sheet, lines: list[str], footers: tuple[str, ...], cover: tuple[str, ...]
) -> tuple[str, str]:
    for line in lines:
        if subject := _subject(line):
            return subject, ""
    is_a_name = len(sheet.name) > 2 and not sheet.name.isdecimal() and describe(sheet.name).rest
    if is_a_name and (locations.find(sheet.name) or locations.find_part(sheet.name)):
        return sheet.name, ""
    file_name = PurePosixPath(sheet.file).name
    main = [line for line in lines if not _is_small_print(line)]
    sources = (
        ([sheet.name], ""),
        (main, ""),
        ([file_name], ""),
        (_coded_in(file_name), "the first letters of its name"),
        (lines, "a note above the table"),
        (footers, "a footnote"),
        (cover, ""),
    )
    for source, hint in sources:
        names = {name for line in source for name in locations.mentioned(line)}
        if len(names) == 1:
            return names.pop(), hint
    return "", ""


def _coded_in(file_name: str) -> list[str]:
    """The country of `SWE.Mx_1x1.txt`."""
    code = re.match(r"[A-Z]{3}[A-Z_]*?(?=\.|_[A-Z]?[a-z0-9])", file_name)
    if not code or v.PUBLISHERS.fullmatch(v.words(code[0])):
        return []
    place = locations.find_part(code[0]) or locations.find(code[0])
    return [place.name] if place else []


def _subject(line: str) -> str:
    """The place in a title of the form `Place, Deaths (period 1x1)`, even an unknown one."""
    parts = _WHOLE_POPULATION.sub("", line).split(",")
    for index, part in enumerate(parts):
        if index and (describe_title(part).measure not in (None, "population") or _is_table(part)):
            subject = ",".join(parts[:index]).strip()
            is_known = locations.find(subject) or locations.find_part(subject)
            return subject if is_known or re.search(r"\dx\d", line) else ""
    return ""


def _is_table(text: str) -> bool:
    return bool(v.LIFE_TABLE.search(v.words(text)))


def _is_small_print(line: str) -> bool:
    return "©" in line or bool(v.SMALL_PRINT.search(v.words(line)))

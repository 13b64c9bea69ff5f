"""From sheets to observations: what was understood, what was noticed, and what must be asked."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from engine.data.findings import SEVERITIES, Finding
from engine.data.observations import Observations
from engine.data.text import listing, plain, quoted
from engine.errors import DataError
from engine.progress import Progress, ignore_progress, part_of
from engine.reading.checks.joining import combine
from engine.reading.choices import Ambiguity, Choices, Question, Wanted
from engine.reading.files.sheet import Sheet
from engine.reading.layout.table_layout import Layout, given_choices, lay_out
from engine.reading.layout.tables import find_tables, text_lines
from engine.reading.records.extraction import Extract, NoValues, extract
from engine.reading.records.indicators import OtherIndicator

_COVER_ROWS = 12


@dataclass(eq=False)
class SheetReading:
    """`sheet` includes the user's corrections. `failure` says why nothing came of it."""

    sheet: Sheet
    layouts: list[Layout] = field(default_factory=list)
    extracts: list[Extract] = field(default_factory=list)
    failure: DataError | None = None


@dataclass(frozen=True, eq=False)
class Reading:
    """With a question or a problem open, `observations` are incomplete, and may be None."""

    sheets: tuple[SheetReading, ...]
    observations: Observations | None
    findings: tuple[Finding, ...]
    question: Question | None

    def settled(self) -> Observations:
        """The observations, if nothing stands in their way."""
        if self.question:
            raise Ambiguity(self.question)
        problems = [finding for finding in self.findings if finding.severity == "problem"]
        if problems or self.observations is None:
            hint = " To leave such cells out, add --skip-bad-cells." if problems[0].can_skip else ""
            raise DataError(problems[0].text + hint)
        return self.observations


def interpret(
    sheets: Sequence[Sheet],
    choices: Choices | None = None,
    wanted: Wanted = "anything",
    progress: Progress = ignore_progress,
) -> Reading:
    """Never refuses: what is wrong or open is in the result, for the user to put right."""
    choices = choices or Choices()
    readings = _read_sheets(sheets, choices, wanted, part_of(progress, 0, 0.7))
    progress(0.7, "Checking the values")
    findings, questions = [], []
    for file in dict.fromkeys(sheet.file for sheet in sheets):
        found, asked = _verdict([each for each in readings if each.sheet.file == file], readings)
        findings += found
        questions += asked
    extracts = [part for reading in readings for part in reading.extracts]
    findings += [finding for part in extracts for finding in part.findings]
    findings += _corrections(sheets, choices)
    observations = None
    try:
        if extracts:
            observations, found = combine(extracts, [each.sheet for each in readings], choices)
            findings += found
    except Ambiguity as ambiguity:
        if all(finding.severity != "problem" for finding in findings):  # or that is the cause
            questions.append(ambiguity.question)
    if not (observations or questions or any(f.severity == "problem" for f in findings)):
        findings.append(Finding("problem", _nothing_read(sheets, choices)))
    ordered = sorted(dict.fromkeys(findings), key=lambda f: SEVERITIES.index(f.severity))
    return Reading(tuple(readings), observations, tuple(ordered), _first(questions, sheets))


def _read_sheets(
    sheets: Sequence[Sheet], choices: Choices, wanted: Wanted, progress: Progress
) -> list[SheetReading]:
    readings = []
    covers: dict[str, tuple[str, ...]] = {}
    names = {plain(name) for name in choices.sheet_names}
    for index, sheet in enumerate(sheets):
        part = part_of(progress, index / len(sheets), (index + 1) / len(sheets))
        part(0, f"Looking at {sheet.title}")
        edits = {(c.row, c.column): text for c, text in choices.edits.items() if c.sheet == index}
        reading = SheetReading(sheet.edited(edits))
        readings.append(reading)
        is_named = not names or not sheet.name or plain(sheet.name) in names
        if is_named and choices.of_sheet(index).used:
            _read_sheet(reading, index, covers.get(sheet.file, ()), choices, wanted, part)
        if isinstance(reading.failure, NoValues):
            covers.setdefault(sheet.file, text_lines(sheet, range(min(sheet.height, _COVER_ROWS))))
    return readings


def _read_sheet(
    reading: SheetReading,
    index: int,
    cover: tuple[str, ...],
    choices: Choices,
    wanted: Wanted,
    progress: Progress,
) -> None:
    sheet = reading.sheet
    tables = find_tables(sheet, given_choices(choices, index).header_row)
    reading.layouts = [lay_out(index, sheet, table, cover, choices) for table in tables]
    what = "has no table of numbers" if sheet.width else "is empty"
    failures: list[DataError] = [NoValues(f"{sheet.title} {what}.")]
    for layout in reading.layouts:
        try:
            reading.extracts.append(extract(layout, wanted, choices.matches, progress))
        except (NoValues, OtherIndicator) as failure:
            failures.append(failure)
        except DataError as failure:
            reading.failure = failure
            return
    if not reading.extracts:
        reading.failure = failures[-1]


def _verdict(
    of_file: list[SheetReading], everything: list[SheetReading]
) -> tuple[list[Finding], list[Question]]:
    """Beside sheets with data, those of notes or other indicators are passed over."""
    archive = of_file[0].sheet.file.split("/")[0]
    siblings = [each for each in everything if each.sheet.file.split("/")[0] == archive]
    has_data = any(each.extracts or _is_about_data(each.failure) for each in siblings)
    findings = [Finding("warning", note) for each in of_file for note in each.sheet.notes]
    failed = [each for each in of_file if each.failure]
    passed = [each for each in failed if has_data and not _is_about_data(each.failure)]
    for each in passed:
        if not isinstance(each.failure, NoValues):
            cause = (
                each.failure.question.text if isinstance(each.failure, Ambiguity) else each.failure
            )
            findings.append(Finding("warning", f"Not read: {cause}"))
    failures = [each.failure for each in failed if each not in passed]
    questions = [failure.question for failure in failures if isinstance(failure, Ambiguity)]
    refusals = [failure for failure in failures if not isinstance(failure, Ambiguity)]
    if refusals and not questions:
        telling = min(refusals, key=lambda failure: isinstance(failure, NoValues))
        findings.append(Finding("problem", str(telling)))
    return findings, questions


def _is_about_data(failure: DataError | None) -> bool:
    """Whether the sheet surely holds data, although it could not be read yet."""
    if isinstance(failure, Ambiguity):
        return failure.question.topic not in ("period", "measure", "column")
    return failure is not None and not isinstance(failure, NoValues | OtherIndicator)


def _first(questions: list[Question], sheets: Sequence[Sheet]) -> Question | None:
    """One answer serves all sheets of a file that ask the same, unless they may well differ."""
    if not questions:
        return None
    first = questions[0]
    if first.topic in ("sex", "period", "sheet"):
        return first
    file = sheets[first.sheets[0]].file
    alike = [
        question.sheets[0]
        for question in questions
        if (question.topic, question.subject) == (first.topic, first.subject)
        and sheets[question.sheets[0]].file == file
    ]
    return replace(first, sheets=tuple(alike))


def _corrections(sheets: Sequence[Sheet], choices: Choices) -> list[Finding]:
    findings = []
    for cell, text in choices.edits.items():
        sheet = sheets[cell.sheet]
        change = f"from {quoted(sheet.cell(cell.row, cell.column))} to {quoted(text)}"
        note = f"Corrected in LifeGUI: {sheet.address(cell.row, cell.column)}, {change}."
        findings.append(Finding("note", note, cell))
    return findings


def _nothing_read(sheets: Sequence[Sheet], choices: Choices) -> str:
    if choices.sheet_names and any(sheet.name for sheet in sheets):
        present = listing([quoted(sheet.name) for sheet in sheets if sheet.name], most=12)
        return f"No values are on a sheet of that name. The sheets are {present}."
    return "No values are left to read. Use at least one sheet."

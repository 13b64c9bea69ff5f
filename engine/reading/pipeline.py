"""From sheets to observations: what was understood, what was noticed, and what must be asked."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.data.location import SEXES
from engine.data.observed.findings import SEVERITIES, Finding, Problems
from engine.data.observed.observations import Observations
from engine.data.sources import correction_note
from engine.data.text import listing, plain, quoted
from engine.errors import DataError
from engine.progress import Progress, ignore_progress, part_of
from engine.reading.checks.account import SheetAccount, account_for, findings_of
from engine.reading.checks.guessed_omissions import question_omissions
from engine.reading.checks.joining import combine
from engine.reading.checks.plausibility import check_sense
from engine.reading.checks.verdicts import SheetReading, first_question, is_about_data, verdict
from engine.reading.choices import Ambiguity, Choices, KnownLayout, Question, Wanted
from engine.reading.files.sheet import Sheet
from engine.reading.known_layouts import known_layout, recalled
from engine.reading.labels.meanings import STATED
from engine.reading.layout.questions import MEASURE_OPTIONS
from engine.reading.layout.table_layout import lay_out
from engine.reading.layout.tables import find_tables, text_lines
from engine.reading.omissions import Omissions
from engine.reading.records.extraction import extract
from engine.reading.records.indicators import OtherIndicator
from engine.reading.records.table_values import NoValues

_COVER_ROWS = 12


@dataclass(frozen=True, eq=False)
class Reading:
    """With a question or a problem open, `observations` are incomplete, and may be None."""

    sheets: tuple[SheetReading, ...]
    observations: Observations | None
    findings: tuple[Finding, ...]
    question: Question | None

    @property
    def accounts(self) -> list[SheetAccount]:
        return [each.account for each in self.sheets if each.account]

    def known_layouts(self) -> list[KnownLayout]:
        """What to remember for the next files like these."""
        found = (known_layout(each.layouts[0]) for each in self.sheets if each.extracts)
        return [known for known in found if known]

    def settled(self) -> Observations:
        """The observations, if nothing stands in their way."""
        if self.question:
            raise Ambiguity(self.question)
        problems = [finding for finding in self.findings if finding.severity == "problem"]
        if problems or self.observations is None:
            raise Problems(problems)
        return self.observations


def interpret(
    sheets: Sequence[Sheet],
    choices: Choices | None = None,
    wanted: Wanted = "anything",
    progress: Progress = ignore_progress,
) -> Reading:
    """Never refuses: what is wrong or open is in the result, for the user to put right."""
    choices = choices or Choices()
    readings, findings = _read_as_said(sheets, choices, wanted, part_of(progress, 0, 0.7))
    progress(0.7, "Checking the values")
    questions, omissions = [], Omissions()
    for file in dict.fromkeys(sheet.file for sheet in sheets):
        found, asked = verdict([each for each in readings if each.sheet.file == file], readings)
        findings += found
        questions += asked
    extracts = [part for reading in readings for part in reading.extracts]
    findings += [finding for part in extracts for finding in part.findings]
    findings += _corrections(sheets, choices)
    observations = None
    try:
        if extracts:
            own_sheets = [each.sheet for each in readings]
            observations, found = combine(extracts, own_sheets, choices, omissions)
            findings += found
    except Ambiguity as ambiguity:
        if all(finding.severity != "problem" for finding in findings):  # or that is the cause
            questions.append(ambiguity.question)
    if observations and not questions:
        findings += _account(readings, observations, omissions, part_of(progress, 0.9, 1))
    if not (observations or questions or any(f.severity == "problem" for f in findings)):
        findings.append(Finding("problem", _nothing_read(sheets, choices)))
    ordered = sorted(dict.fromkeys(findings), key=lambda f: SEVERITIES.index(f.severity))
    return Reading(tuple(readings), observations, tuple(ordered), first_question(questions, sheets))


def _read_as_said(
    sheets: Sequence[Sheet], choices: Choices, wanted: Wanted, progress: Progress
) -> tuple[list[SheetReading], list[Finding]]:
    """The general sex and indicator fill gaps, and select among files that state their own.

    If no file turns out to hold them, the user is correcting the files, and is believed.
    """
    readings, said, findings = _read_sheets(sheets, choices, wanted, progress), choices.general, []
    parts = [extract.records for each in readings for extract in each.extracts]
    held = (
        {STATED[index] for part in parts for index in np.unique(part["measure"])}
        if said.measure
        else set()
    )
    if said.measure and said.measure not in held and len(held) < 2:
        unsaid = [index for index in range(len(sheets)) if not choices.of_sheet(index).measure]
        forcing = choices.with_sheets(unsaid, measure=said.measure)
        forced = _read_sheets(sheets, forcing, wanted, progress)
        if held and all(isinstance(each.failure, OtherIndicator | NoValues) for each in forced):
            what = MEASURE_OPTIONS[said.measure].lower()
            text = f"The values cannot be {what}, and are read as labelled."
            findings.append(Finding("warning", text))
        else:
            readings, choices = forced, forcing
            parts = [extract.records for each in readings for extract in each.extracts]
    other = next((SEXES[part["sex"][0]] for part in parts), said.sex)
    if said.sex and other and other != said.sex:
        is_only = all((part["sex"] == SEXES.index(other)).all() for part in parts)
        named = [x.surroundings for each in readings for x in each.layouts if each.extracts]
        if is_only and all(each.meaning.sex and not each.titled.sex for each in named):
            readings = _read_sheets(sheets, choices, wanted, progress, is_misnamed=True)
            files = listing(list(dict.fromkeys(sheet.file for sheet in sheets)))
            text = f"{files}: read as {said.sex}, as you said, although the name says {other}."
            findings.append(Finding("warning", text))
    return readings, findings


def _read_sheets(
    sheets: Sequence[Sheet],
    choices: Choices,
    wanted: Wanted,
    progress: Progress,
    is_misnamed: bool = False,
) -> list[SheetReading]:
    readings = []
    covers: dict[str, tuple[str, ...]] = {}
    names = {plain(name) for name in choices.sheet_names}
    for index, sheet in enumerate(sheets):
        part = part_of(progress, index / len(sheets), (index + 1) / len(sheets))
        part(0, f"Looking at {sheet.title}")
        edits = {(c.row, c.column): text for c, text in choices.edits.items() if c.sheet == index}
        forced, earlier = choices.of_sheet(index), recalled(sheet, choices.layouts)
        given = forced.over(choices.general)
        given, is_recalled = given.over(earlier or given), given.over(earlier or given) != given
        reading = SheetReading(
            sheet.edited(edits).translated(given.labels), is_recalled=is_recalled
        )
        readings.append(reading)
        if given.used and (not names or not sheet.name or plain(sheet.name) in names):
            cover = covers.get(sheet.file, ())
            reading.layouts = [
                lay_out(index, reading.sheet, table, cover, forced, given, is_misnamed)
                for table in find_tables(reading.sheet, given.header_row)
            ]
            _read_sheet(reading, choices, wanted, part)
        if isinstance(reading.failure, NoValues):
            covers.setdefault(sheet.file, text_lines(sheet, range(min(sheet.height, _COVER_ROWS))))
    return readings


def _read_sheet(
    reading: SheetReading, choices: Choices, wanted: Wanted, progress: Progress
) -> None:
    sheet = reading.sheet
    what = "has no table of numbers" if sheet.width else "is empty"
    doubts: list[Ambiguity] = []
    failures: list[DataError] = [NoValues(f"{sheet.title} {what}.")]
    for layout in reading.layouts:
        try:
            found = extract(layout, wanted, choices.matches, progress)
            found.findings.extend(check_sense(found))
            question_omissions(found, wanted)
            reading.extracts.append(found)
        except (NoValues, OtherIndicator) as failure:
            failures.append(failure)
        except DataError as failure:
            if not isinstance(failure, Ambiguity) or is_about_data(failure, [layout]):
                reading.failure = failure
                return
            doubts.append(failure)
    if not reading.extracts:
        reading.failure = doubts[0] if doubts else failures[-1]
    for doubt in doubts if reading.extracts else ():
        text = f"One table is not read: {doubt.question.text}"
        reading.extracts[0].findings.append(Finding("warning", text))


def _account(
    readings: list[SheetReading], kept: Observations, omissions: Omissions, progress: Progress
) -> list[Finding]:
    files: dict[str, list[SheetAccount]] = {}
    for index, each in enumerate(readings):
        progress(index / len(readings), f"Counting the numbers of {each.sheet.title}")
        each.account = account_for(
            index, each.sheet, each.layouts, each.extracts, kept.records, omissions
        )
        files.setdefault(each.sheet.file.split("/")[0], []).append(each.account)
    return [finding for file, accounts in files.items() for finding in findings_of(file, accounts)]


def _corrections(sheets: Sequence[Sheet], choices: Choices) -> list[Finding]:
    findings = []
    for cell, text in choices.edits.items():
        sheet = sheets[cell.sheet]
        before = quoted(sheet.cell(cell.row, cell.column))
        note = correction_note(sheet.address(cell.row, cell.column), before, quoted(text))
        findings.append(Finding("note", note, cell))
    return findings


def _nothing_read(sheets: Sequence[Sheet], choices: Choices) -> str:
    if choices.sheet_names and any(sheet.name for sheet in sheets):
        present = listing([quoted(sheet.name) for sheet in sheets if sheet.name], most=12)
        return f"No values are on a sheet of that name. The sheets are {present}."
    return "No values are left to read. Use at least one sheet."

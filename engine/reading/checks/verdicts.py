"""What came of each sheet, and whether one that gave nothing stands in the way of the others."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from engine.data.observed.findings import Finding
from engine.errors import DataError
from engine.messages import Message, flag
from engine.reading.checks.account import SheetAccount
from engine.reading.choices import Ambiguity, Question
from engine.reading.files.sheet import Sheet
from engine.reading.labels.meanings import STATED
from engine.reading.layout.table_layout import Layout
from engine.reading.records.extraction import Extract
from engine.reading.records.indicators import OtherIndicator
from engine.reading.records.table_values import NoValues


@dataclass(eq=False)
class SheetReading:
    """`sheet` includes the user's corrections. `failure` says why nothing came of it.

    `is_recalled` tells that remembered choices were used. `account` waits until nothing is open.
    """

    sheet: Sheet
    layouts: list[Layout] = field(default_factory=list)
    extracts: list[Extract] = field(default_factory=list)
    failure: DataError | None = None
    is_recalled: bool = False
    account: SheetAccount | None = None


def verdict(
    of_file: list[SheetReading], everything: list[SheetReading]
) -> tuple[list[Finding], list[Question]]:
    """Beside sheets with data, those of notes or other indicators are passed over."""
    archive = of_file[0].sheet.file.split("/")[0]
    siblings = [each for each in everything if each.sheet.file.split("/")[0] == archive]
    has_data = any(each.extracts or is_about_data(each.failure, each.layouts) for each in siblings)
    findings = [Finding("warning", note) for each in of_file for note in each.sheet.notes]
    if any(each.is_recalled for each in of_file):
        key = (
            "{file} is read with the choices that you made for an earlier file of its layout{flag}."
        )
        text = Message(key, file=of_file[0].sheet.file, flag=flag("--afresh"))
        findings.append(Finding("warning", text))
    failed = [each for each in of_file if each.failure]
    passed = [each for each in failed if has_data and not is_about_data(each.failure, each.layouts)]
    for each in passed:
        if not isinstance(each.failure, NoValues):
            failure = each.failure
            cause = failure.question.text if isinstance(failure, Ambiguity) else str(failure)
            findings.append(Finding("warning", Message("Not read: {cause}", cause=cause)))
    failures = [each.failure for each in failed if each not in passed]
    questions = [failure.question for failure in failures if isinstance(failure, Ambiguity)]
    refusals = [failure for failure in failures if not isinstance(failure, Ambiguity)]
    if refusals and not questions:
        telling = min(refusals, key=lambda failure: isinstance(failure, NoValues))
        findings.append(Finding("problem", str(telling)))
    return findings, questions


def is_about_data(failure: DataError | None, layouts: list[Layout]) -> bool:
    """Whether the tables surely hold data, although they could not be read yet."""
    if isinstance(failure, Ambiguity) and failure.question.topic in ("holds", "labels"):
        named = [x.surroundings.titled.measure for x in layouts]
        named += [value.meaning.measure for x in layouts for value in x.values]
        return any(measure in STATED for measure in named)
    if isinstance(failure, Ambiguity):
        return failure.question.topic not in ("period", "measure", "column", "age")
    return failure is not None and not isinstance(failure, NoValues | OtherIndicator)


def first_question(questions: list[Question], sheets: Sequence[Sheet]) -> Question | None:
    """One answer serves all sheets of a file that ask the same, unless they may well differ."""
    if not questions:
        return None
    first = questions[0]
    if first.topic in ("sex", "period", "sheet", "swap_sexes", "age"):
        return first
    file = sheets[first.sheets[0]].file
    alike = [
        question.sheets[0]
        for question in questions
        if (question.topic, question.subject) == (first.topic, first.subject)
        and sheets[question.sheets[0]].file == file
    ]
    return replace(first, sheets=tuple(alike))

"""What the user may decide about a file, and the questions that ask for a decision."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal

from engine.data.calendar import Period
from engine.data.location import Sex
from engine.data.observed.findings import Cell
from engine.data.observed.observations import Pooling
from engine.errors import DataError
from engine.messages import Message, for_commands, join
from engine.reading.holdings import Holding
from engine.reading.labels.estimates import Meant
from engine.reading.labels.meanings import Stated
from engine.reading.labels.numbers import DecimalMark

Wanted = Literal[
    "anything", "life expectancy", "own series", "areas", "projection", "mortality", "population"
]
Match = int | Literal["country", "aggregate"]
"""An M49 number, or the kind of a place that has none."""


@dataclass(frozen=True)
class SheetChoices:
    """None leaves a thing to the file.

    Attributes:
        header_row: From 0; the last, if the header has several.
        holds: By `column C`, by a letter alone, or by a heading or one of its rows.
        per: The number of people that rates or probabilities refer to.
        country: Whose data it is, or which country the areas lie in.
        column: The heading of the only column of values to use.
        where: Keeps the rows that have this label under this heading.
        labels: Known words to read in place of these, wherever a cell or a sheet's name has them.
        age: The age of life expectancy, in a table that states none.
        swap_sexes: Whether females and males are labelled the wrong way round.
        deaths: What those of a period of several years are.
        errors: What margins and bounds mean, where the file does not say; "none" leaves all out.
    """

    used: bool = True
    header_row: int | None = None
    holds: Mapping[str, Holding] = field(default_factory=dict)
    sex: Sex | None = None
    measure: Stated | None = None
    period: Period | None = None
    country: str | None = None
    per: float | None = None
    decimal: DecimalMark | None = None
    column: str | None = None
    where: Mapping[str, str] = field(default_factory=dict)
    sex_labels: Mapping[str, Sex | Literal["none"]] = field(default_factory=dict)
    labels: Mapping[str, str] = field(default_factory=dict)
    age: int | None = None
    swap_sexes: bool | None = None
    deaths: Pooling | None = None
    errors: Meant | Literal["none"] | None = None

    def over(self, lower: "SheetChoices") -> "SheetChoices":
        """These choices, with their gaps filled from `lower`."""
        unset = vars(SheetChoices())
        made: dict[str, Any] = {
            name: {**getattr(lower, name), **value} if isinstance(value, Mapping) else value
            for name, value in vars(self).items()
            if value != unset[name]
        }
        return replace(lower, **made)


@dataclass(frozen=True)
class KnownLayout:
    """The choices made for an earlier table with these `headings`, below a title of these words."""

    headings: tuple[str, ...]
    title: str
    choices: SheetChoices


@dataclass(frozen=True)
class Choices:
    """`general` fills in what a sheet does not say; `sheets`, by position, overrule what it says.

    Attributes:
        sheet_names: If any are given, other sheets of a workbook are not read.
        matches: Places matched by hand, by their `plain` name.
        skip_bad_cells: Leaves out impossible and contradictory values, where they would refuse.
        layouts: Remembered choices, which fill in what the others leave open.
    """

    general: SheetChoices = field(default_factory=SheetChoices)
    sheets: Mapping[int, SheetChoices] = field(default_factory=dict)
    sheet_names: tuple[str, ...] = ()
    last_observed: int | None = None
    matches: Mapping[str, Match] = field(default_factory=dict)
    edits: Mapping[Cell, str] = field(default_factory=dict)
    skip_bad_cells: bool = False
    layouts: tuple[KnownLayout, ...] = ()

    def of_sheet(self, sheet: int) -> SheetChoices:
        return self.sheets.get(sheet, SheetChoices())

    def with_sheets(self, sheets: Iterable[int], **changes: Any) -> "Choices":
        changed = {sheet: replace(self.of_sheet(sheet), **changes) for sheet in sheets}
        return replace(self, sheets={**self.sheets, **changed})

    def answering(self, question: "Question", answer: Any) -> "Choices":
        if question.topic == "sheet":
            return self.with_sheets(set(question.sheets) - {answer}, used=False)
        if question.subject:
            earlier = getattr(self.of_sheet(question.sheets[0]), question.topic)
            answer = {**earlier, question.subject: answer}
        return self.with_sheets(question.sheets, **{question.topic: answer})


@dataclass(frozen=True)
class Question:
    """`topic` is the field of `SheetChoices` that answers it, under the key `subject` if any.

    `options` pairs each answer with its label; `flag` tells how to answer on the command line.
    `cell` is the one to look at.
    """

    topic: str
    text: str
    options: tuple[tuple[Any, str], ...]
    flag: str
    sheets: tuple[int, ...]
    subject: str = ""
    cell: Cell | None = None


class Ambiguity(DataError):
    """The file leaves something open that must not be guessed."""

    def __init__(self, question: Question) -> None:
        how = for_commands(Message(" Say so with {flag}.", flag=question.flag))
        super().__init__(join([question.text, how], ""))
        self.question = question

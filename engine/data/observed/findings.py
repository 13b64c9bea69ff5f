"""What a data check has to tell, in plain words."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

from engine.errors import DataError
from engine.messages import for_commands, join

Severity = Literal["problem", "warning", "note"]
Kind = Literal["", "unmatched", "projections", "life tables", "counts", "errors"]
"""Names that are no country's; periods that count as projected; what the life table did; how counts
were added up; a standard error or bound that cannot be right."""
SEVERITIES: tuple[Severity, ...] = ("problem", "warning", "note")


class Cell(NamedTuple):
    """Positions from 0. `sheet` counts through all the files that were opened together."""

    sheet: int
    row: int
    column: int


@dataclass(frozen=True)
class Finding:
    """A problem stops the data from being used. `location` is the key of the series to look at.

    `can_skip` marks a problem that goes away if its cells are left out.
    """

    severity: Severity
    text: str
    cell: Cell | None = None
    location: str | None = None
    topic: str = "Reading the files"
    can_skip: bool = False
    kind: Kind = ""


class Problems(DataError):
    """Its text is that of the first."""

    def __init__(self, findings: Sequence[Finding]) -> None:
        cure = for_commands(" To leave such cells out, add --skip-bad-cells.")
        super().__init__(join([findings[0].text, cure if findings[0].can_skip else ""], ""))
        self.findings = tuple(findings)

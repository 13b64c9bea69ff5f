"""What a data check has to tell, in plain words."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

Severity = Literal["problem", "warning", "note"]
Kind = Literal["", "unmatched", "projections", "life tables"]
"""Names that are no country's; periods that count as projected; what the life table did."""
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

"""Why a number was not read. Each stage notes what it leaves out, for the account to add up."""

from dataclasses import dataclass, field
from enum import IntEnum

from engine.arrays import Bools, Ints
from engine.data.observed.observations import Records


class Reason(IntEnum):
    UNACCOUNTED = 1
    CHOSEN = 2
    OTHER_INDICATOR = 3
    UNKNOWN_HEADING = 4
    UNKNOWN_LABEL = 5
    UNCERTAINTY = 6
    BOOKKEEPING = 7
    ALL_AGES = 8
    WIDER_GROUP = 9
    OTHER_VARIANT = 10
    PART = 11
    REPEATED = 12
    IMPOSSIBLE = 13
    NO_SEQUEL = 14
    OUTSIDE = 15
    TABLE_NOT_READ = 16


# Each completes "12 numbers ...".
REASON_TEXTS = {
    Reason.UNACCOUNTED: "for no reason that LifeGUI can name",
    Reason.CHOSEN: "by your choice",
    Reason.OTHER_INDICATOR: "of other indicators",
    Reason.UNKNOWN_HEADING: "under unknown headings",
    Reason.UNKNOWN_LABEL: "whose year, age, sex or place is not understood",
    Reason.UNCERTAINTY: "of errors and bounds",
    Reason.BOOKKEEPING: "of codes, ranks and other labels",
    Reason.ALL_AGES: "of all ages together, or of no stated age",
    Reason.WIDER_GROUP: "of age groups that add up others",
    Reason.OTHER_VARIANT: "of other variants",
    Reason.PART: "of parts beside their total",
    Reason.REPEATED: "given twice",
    Reason.IMPOSSIBLE: "impossible or contradicted",
    Reason.NO_SEQUEL: "of survivors, where none are left or the next age is missing",
    Reason.OUTSIDE: "in titles and footnotes",
    Reason.TABLE_NOT_READ: "in sheets or tables that were not read",
}


@dataclass(eq=False)
class Omissions:
    """`rows` are whole rows of one table; `cells` are single values that had been read.

    `merged` are no omissions: they were added to other values, and count as read.
    """

    rows: list[tuple[Reason, Ints]] = field(default_factory=list)
    cells: list[tuple[Reason, Records]] = field(default_factory=list)
    merged: list[Records] = field(default_factory=list)

    def drop(self, records: Records, dropped: Bools, reason: Reason) -> Records:
        """The other records."""
        if not dropped.any():
            return records
        self.cells.append((reason, records.compress(dropped)))
        return records.compress(~dropped)

"""How much is read. All limits lie well above real use, and are checked before memory is spent."""

from engine.errors import DataError

MEGABYTE = 1_000_000
FILE_BYTES = 1000 * MEGABYTE
UNPACKED_BYTES = 1000 * MEGABYTE
ROWS = 20_000_000
COLUMNS = 5_000
CELLS = 400_000_000
SHEETS = 2_000
NESTING = 3
# What a workbook may grow by when it is loaded, beyond what is in proportion to its content.
EMPTY_CELLS = 2_000_000
REPEATED_CELLS = 500_000
REPEATED_TEXT_BYTES = 20 * MEGABYTE
UNPACKED_WORKBOOK_BYTES = 50 * MEGABYTE
PACKING_RATIO = 100
# Faulty cells beyond these are counted, and not named.
CELLS_NAMED = 10


def check(name: str, amount: int, limit: int, what: str) -> None:
    if amount > limit:
        raise DataError(
            f"{name} has more than {limit:,} {what}, which is the most that LifeGUI reads. "
            "Download or save only the indicators and years that you need."
        )


def check_bytes(name: str, size: int, limit: int, when: str = "") -> None:
    check(name, -(-size // MEGABYTE), limit // MEGABYTE, f"MB{when}")

"""What the cells of a column show by themselves, whatever its heading says and in any language."""

from collections.abc import Sequence

import numpy as np

from engine.arrays import Floats
from engine.reading.labels.ages import ages_of
from engine.reading.layout.headed_columns import HeadedColumn

MOST_ROWS = 0.9

# No two populations of one table differ by more, as a rule: in years, and as a factor.
_YEARS_APART, _TIMES_APART = 14.0, 3.0


def is_whole(field: HeadedColumn) -> bool:
    numbers = field.numbers[np.isfinite(field.numbers)]
    return bool(numbers.size and (numbers % 1 == 0).all())


def follows(field: HeadedColumn, names: HeadedColumn) -> bool:
    """Whether each name always comes with the same text in `field`, and no two share one."""
    pairs = {pair for pair in zip(names.cells, field.cells, strict=True) if all(pair)}
    return len(pairs) == len({name for name, _ in pairs}) == len({text for _, text in pairs}) > 1


def holds_codes(field: HeadedColumn, fields: Sequence[HeadedColumn]) -> bool:
    """Whole numbers that count the rows, never change, or stand for the names in another column."""
    if not is_whole(field):
        return False
    numbers = field.numbers[np.isfinite(field.numbers)]
    if numbers.size > 2 and numbers.min() <= 1 and len(np.unique(numbers)) == numbers.size:
        return bool(numbers.max() <= 2 * numbers.size or (np.diff(numbers) > 0).all())
    if any(text[:1] == "0" and text[1:2].isdigit() for text in field.stated):
        return True
    is_alone = not any(f.holds_numbers and f.stated and f is not field for f in fields)
    if not is_alone and len(field.labels) == 1 and numbers.size > 1:
        return True
    return not is_alone and any(
        field.column < names.column or len(field.labels) < numbers.size
        for names in fields
        if not names.holds_numbers and follows(field, names)
    )


def runs_through_ages(field: HeadedColumn) -> bool:
    """From birth to old age, in steps of one, five or ten years."""
    if len(field.stated) < 6 or not any(field.stated[0].count(digit) for digit in "01"):
        return False
    if field.holds_numbers and not is_whole(field):
        return False
    ages = ages_of(field.stated)
    starts = sorted({age.first for age in ages.values() if age.first >= 0})
    is_even = set(np.diff(starts).tolist()) <= {1, 4, 5, 10}
    return field.share(ages.get) >= 0.8 and is_even and starts[0] == 0 and 60 <= starts[-1] <= 125


def resembles(field: HeadedColumn, other: HeadedColumn) -> bool:
    """Whether both could be one indicator, of two sexes, years or places."""
    first, second = _paired(field, other)
    if not first.size:
        return False
    if could_be_life_expectancy(other):
        return bool((abs(first - second) <= _YEARS_APART).mean() >= MOST_ROWS)
    is_near = (first <= second * _TIMES_APART) & (second <= first * _TIMES_APART)
    return bool(is_near.mean() >= 0.7)


def keeps_to_one_side(field: HeadedColumn, other: HeadedColumn) -> bool:
    """As one sex does of the other."""
    first, second = _paired(field, other)
    return bool(first.size and max((first > second).mean(), (first < second).mean()) >= 0.8)


def lies_between(field: HeadedColumn, one: HeadedColumn, other: HeadedColumn) -> bool:
    """As both sexes together do between females and males."""
    rows = np.isfinite(field.numbers + one.numbers + other.numbers)
    sides = (field.numbers - one.numbers) * (field.numbers - other.numbers)
    return bool(rows.any() and (sides[rows] <= 0).mean() >= MOST_ROWS)


def agrees(field: HeadedColumn, other: HeadedColumn) -> bool:
    """The same numbers, but for rounding."""
    first, second = _paired(field, other)
    step = 1.0 if is_whole(field) or is_whole(other) else 0.1
    slack = np.where(np.minimum(first, second) > 5, 0.51 * step, 0)
    return bool((abs(first - second) <= slack + 0.001 * abs(second)).all())


def could_be_life_expectancy(field: HeadedColumn) -> bool:
    numbers = field.numbers[np.isfinite(field.numbers)]
    return bool(numbers.size and ((numbers > 25) & (numbers < 95)).mean() >= MOST_ROWS)


def _paired(field: HeadedColumn, other: HeadedColumn) -> tuple[Floats, Floats]:
    rows = np.isfinite(field.numbers + other.numbers)
    return field.numbers[rows], other.numbers[rows]

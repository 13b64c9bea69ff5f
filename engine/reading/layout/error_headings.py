"""Which headings speak of errors: by their words, and by the cells below them."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from engine.data.built_in import locations
from engine.data.text import plain
from engine.reading.holdings import ERROR_ROLES, Holding
from engine.reading.labels import vocabulary as v
from engine.reading.labels.cell_types import is_figure
from engine.reading.labels.error_labels import (
    PLUS_MINUS,
    ErrorLabel,
    Statistic,
    error_label,
    is_understood,
    level_in,
    without_error_words,
)
from engine.reading.labels.estimates import parse_error, parse_estimate, years_in
from engine.reading.labels.numbers import is_missing

Texts = tuple[str, ...]

_CELLS_EXAMINED = 40
_LOWEST_E0 = 25  # numbers above it are no errors: under `SE`, they are Sweden's


class ErrorHeading(NamedTuple):
    """`parts` are without the words for errors. `is_apart`: the column has no values itself."""

    label: ErrorLabel
    parts: Texts
    is_apart: bool


def error_headings(
    headings: Sequence[Texts], cells: Sequence[Texts], holdings: Sequence[Holding | None]
) -> dict[int, ErrorHeading]:
    """By position among the table's columns."""
    found: dict[int, ErrorHeading] = {}
    for index, (parts, holding) in enumerate(zip(headings, holdings, strict=True)):
        labels = [label for part in reversed(parts) if (label := error_label(part))]
        role = holding.role if holding else None
        if not labels and role not in ERROR_ROLES:
            continue
        level = next(filter(None, map(level_in, reversed(parts))), None)
        rest = tuple(filter(None, map(without_error_words, parts)))
        if role in ERROR_ROLES:
            known = tuple(filter(is_understood, rest))
            found[index] = ErrorHeading(ErrorLabel(ERROR_ROLES[role], level), known, True)
            continue
        # Under `95% interval`, the column's own word is `Lower`; and under `Lower`, `95% CI`.
        statistic = min(labels, key=lambda label: label.statistic == Statistic.INTERVAL).statistic
        stated = [text for text in cells[index] if not is_missing(text)][:_CELLS_EXAMINED]
        if _mostly(stated, _has_value_and_error) or _heads_the_estimate(parts, statistic):
            found[index] = ErrorHeading(ErrorLabel(statistic, level), rest, False)
        elif not role and _is_sure(parts, rest, headings) and (held := _held(statistic, stated)):
            found[index] = ErrorHeading(ErrorLabel(held, level), rest, True)
    return _with_pairs_of_bounds(found, headings, cells, holdings)


def _mostly(texts: Sequence[str], test: Callable[[str], object]) -> bool:
    return 2 * sum(bool(test(text)) for text in texts) > len(texts)


def _has_value_and_error(text: str) -> bool:
    estimate = parse_estimate(text)
    return bool(estimate and estimate.has_error and estimate.value > 0)


def _heads_the_estimate(parts: Texts, statistic: Statistic) -> bool:
    """`Estimate` below `Life expectancy with 95% interval`."""
    is_about_values = any(error_label(part) and without_error_words(part) for part in parts[:-1])
    is_own = not error_label(parts[-1]) and v.THE_ESTIMATE.fullmatch(v.words(parts[-1]))
    return bool(statistic == Statistic.INTERVAL and is_about_values and is_own)


def _is_sure(parts: Texts, rest: Texts, headings: Sequence[Texts]) -> bool:
    """`Lower Austria` is no bound of Austria, and `High income` none of anything."""
    speaking = [part for part in parts if error_label(part)]
    if all(is_understood(without_error_words(part)) for part in speaking):
        return True
    is_plain = any(v.UNCERTAINTY.search(v.words(part)) for part in speaking) or any(
        v.STANDARD_ERROR.search(v.words(part)) or v.INTERVAL.search(v.words(part))
        for part in speaking
    )
    names = {plain(part) for heading in headings for part in heading}
    is_of_another = all(plain(part) in names for part in rest)
    return (
        is_plain and is_of_another and not any(len(p) > 3 and locations.find(p) for p in speaking)
    )


def _held(statistic: Statistic, stated: Sequence[str]) -> Statistic | None:
    """What the cells have, if they fit the heading at all."""
    errors = [parse_error(text) for text in stated]
    if 2 * sum(bool(error and error.upper > 0) for error in errors) > len(stated):
        return Statistic.INTERVAL if statistic == Statistic.INTERVAL else None
    if not (any(errors) or any(map(is_figure, stated))):
        return None
    are_large = _mostly(stated, lambda text: years_in(text) > _LOWEST_E0)
    if statistic in (Statistic.LOWER, Statistic.UPPER):
        return statistic
    if statistic == Statistic.INTERVAL:  # one number: a bound, or the interval's width or its half
        are_margins = _mostly(stated, PLUS_MINUS.search)
        return Statistic.MARGIN if are_margins else statistic
    return None if are_large else statistic


def _with_pairs_of_bounds(
    found: dict[int, ErrorHeading],
    headings: Sequence[Texts],
    cells: Sequence[Texts],
    holdings: Sequence[Holding | None],
) -> dict[int, ErrorHeading]:
    """One heading, such as `95% CI`, may span the columns of both bounds."""
    for index in sorted(found):
        own, after = found[index], index + 1
        stated = [text for text in cells[index] if not is_missing(text)][:_CELLS_EXAMINED]
        is_single = own.is_apart and own.label.statistic == Statistic.INTERVAL
        if not (is_single and _mostly(stated, is_figure)):
            continue
        is_spanned = after < len(headings) and set(headings[after]) <= set(headings[index])
        if is_spanned and not holdings[after] and any(map(is_figure, cells[after])):
            for at, side in ((index, Statistic.LOWER), (after, Statistic.UPPER)):
                found[at] = own._replace(label=own.label._replace(statistic=side))
        elif _mostly(stated, lambda text: years_in(text) > _LOWEST_E0):
            del found[index]
        else:  # nothing says that this is half of the interval, so the user is asked
            found[index] = own._replace(label=ErrorLabel(Statistic.MARGIN))
    return found

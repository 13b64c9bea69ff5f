"""A life expectancy with its error, as in `67.6 ± 1.5` or `67.6 (66.1-69.1)`.

`parse_estimate` reads one cell. Its `fault` says what cannot be right, and `standard_error` gives
that, once it is known what the margin or the bounds mean.
"""

import math
import re
from statistics import NormalDist
from typing import Literal, NamedTuple

import numpy as np

from engine.arrays import Floats, Ints
from engine.data.population import LARGEST_ERROR
from engine.messages import Message
from engine.reading.labels.error_labels import PLUS_MINUS, Statistic, error_label, level_in
from engine.reading.labels.numbers import parse_number

Meant = Literal["se"] | float
"""What a margin, or half the way between two bounds, is: a standard error, or half of the interval
of that many percent."""
MEANT_LABELS: dict[Meant, str] = {
    "se": "One standard error",
    95.0: "A 95% interval",
    90.0: "A 90% interval",
    80.0: "An 80% interval",
    99.0: "A 99% interval",
}

_N = r"[-−]?(?:\d+(?:[.,]\d+)?|\.\d+)"
_PAIR = re.compile(rf"({_N}) ?(?:[-–—−~;/]|, |to|à|a|bis| ) ?({_N})|(\d+\.\d+),(\d+\.\d+)")
_ONE = re.compile(_N)
_CELL = re.compile(
    rf"([^(\[±]*?) ?(?:[(\[]([^)\]]*)[)\]]|((?:{PLUS_MINUS.pattern}) ?{_N}))(.{{0,30}})"
)
_WORDS_BEFORE = re.compile(r"(?:\d\d(?:[.,]\d)? ?%|[^\W\d]|[.:=,](?!\d)| )*")
_ROUNDING = 0.0501  # years, where a value and its bounds have different decimals
_HIGHEST_BOUND = 200  # beyond it, two numbers in brackets are years
_FAULTS = (
    "",
    "an error is given, but no life expectancy",
    "the error {margin:g} is negative",
    "the interval has only one of its two bounds",
    "the bounds are swapped: the lower is {lower:g}, and the upper {upper:g}",
    "the bounds {lower:g} and {upper:g} exclude their value, {value:g}",
    "that makes a standard error of {se:.3g} years, and none can be above {most:g}",
)


class Estimate(NamedTuple):
    """NaN where a number is not given. `meant` is None unless the cell itself says it."""

    value: float
    margin: float = math.nan
    lower: float = math.nan
    upper: float = math.nan
    meant: Meant | None = None

    @property
    def has_error(self) -> bool:
        return not all(map(math.isnan, (self.margin, self.lower, self.upper)))

    def standard_error(self, meant: Meant) -> float:
        """0 if it has no error. `meant` counts where the cell does not say."""
        return float(np.nan_to_num(standard_errors(np.array([self[:4]]), self.meant or meant))[0])

    def fault(self, meant: Meant | None = None) -> str:
        """A clause, such as `the error -1.5 is negative`. Empty if there is none."""
        meant = self.meant or meant
        code = faults_of(np.array([self[:4]]), meant)[0] if self.has_error else 0
        if not code:
            return ""
        numbers = dict(zip(self._fields, self[:4], strict=False))
        numbers |= {"se": self.standard_error(meant or "se"), "most": LARGEST_ERROR}
        return Message(
            _FAULTS[code], **{k: n for k, n in numbers.items() if f"{{{k}:" in _FAULTS[code]}
        )


def parse_estimate(text: str) -> Estimate | None:
    """Also a bare number, and `± 1.5` without its value. None if it is neither.

    Takes `67.6 +/- 1.5`, `67,6 [66,1; 69,1]`, `67.6 (95% CI 66.1 to 69.1)` and `67.6 (SE 0.75)`.
    """
    text = " ".join(text.split())
    value = years_in(text)
    if match := _CELL.fullmatch(text):
        before = years_in(match[1])
        error = parse_error(match[2] or match[3] or "", match[4], is_aside=bool(match[2]))
        if error and not (match[1] and math.isnan(before)):
            return error._replace(value=before)
    return None if math.isnan(value) else Estimate(value)


def parse_error(text: str, after: str = "", is_aside: bool = False) -> Estimate | None:
    """An error by itself: `66.1-69.1`, `± 1.5`, `(0.75)` or `SE 0.75`. `after` may explain it.

    If it `is_aside`, in brackets after a value, small whole numbers are those of footnotes.
    """
    text = " ".join(text.strip("()[] ").split())
    words = match[0] if (match := _WORDS_BEFORE.match(text)) else ""
    numbers = text[len(words) :]
    if sign := PLUS_MINUS.match(numbers):
        numbers = numbers[sign.end() :].strip()
    label = error_label(f"{words} {after}")
    is_error = label and label.statistic == Statistic.STANDARD_ERROR
    meant: Meant | None = "se" if is_error else level_in(f"{words} {after}")
    if words.strip() and not (label or meant):
        return None
    is_doubtful = is_aside and not (sign or label)
    if _ONE.fullmatch(numbers):
        is_footnote = is_doubtful and numbers.isdecimal()
        return None if is_footnote else Estimate(math.nan, years_in(numbers), meant=meant)
    if (pair := _PAIR.fullmatch(numbers)) is None:
        return None
    texts = [part for part in pair.groups() if part]
    lower, upper = (years_in(part) for part in texts)
    are_footnotes = is_doubtful and all(len(part) == 1 for part in texts)
    if are_footnotes or min(lower, upper) > _HIGHEST_BOUND:
        return None
    return Estimate(math.nan, math.nan, lower, upper, meant)


def years_in(text: str) -> float:
    """Neither a life expectancy nor its error runs into thousands, so any mark is a decimal one."""
    return parse_number(text.replace(",", "."))


def standard_errors(numbers: Floats, meant: Meant) -> Floats:
    """`numbers` has a row for each estimate: value, margin, lower and upper bound."""
    _, margin, lower, upper = numbers.T
    multiple = 1.0 if meant == "se" else NormalDist().inv_cdf(0.5 + meant / 200)
    errors: Floats = np.where(np.isnan(margin), (upper - lower) / 2, margin) / multiple
    return errors


def faults_of(numbers: Floats, meant: Meant | None) -> Ints:
    """0 for a sound row. Without `meant`, no error counts as too large."""
    value, margin, lower, upper = numbers.T
    faults = (
        np.isnan(value),
        margin < 0,
        np.isnan(lower) != np.isnan(upper),
        lower > upper,
        (value < lower - _ROUNDING) | (value > upper + _ROUNDING),
        standard_errors(numbers, meant or "se") > (LARGEST_ERROR if meant else np.inf),
    )
    return np.select(faults, range(1, len(_FAULTS)), 0)

"""The warning that old ages come from a curve, which follows e0 from its rates to its forecast.

Panels and own series keep it among their notes, as text, after the names that it concerns.
"""

import re
from collections.abc import Iterable

from engine.cautions import Caution
from engine.data.location import SEX_LABELS, Location, Sex

_OPENING = "The detail by age stops at "
_CURE = "Use data that reach 85 or beyond, if there are any."


def extension_caution(age: int, when: str) -> Caution:
    """For rates that are extended from `age` up. `when` names the periods, if not all are."""
    return _caution(
        f"{_OPENING}{age - 1}: older ages{when} follow Kannisto's curve, so life expectancy may be "
        f"off by {'half a year' if age >= 75 else 'a year'} or more."
    )


def extension_cautions_of(notes: Iterable[str], place: Location, sex: Sex) -> list[Caution]:
    """Those that name nobody, or that population."""
    return extension_cautions_in(notes, f"{place.name}, {SEX_LABELS[sex].lower()}")


def extension_cautions_in(notes: Iterable[str], population: str) -> list[Caution]:
    """Those that name nobody, or that population, which is written like `Mali, males`."""
    found = []
    for note in notes:
        names, opening, rest = note.partition(_OPENING)
        if opening and (
            not names or re.search(f"(^|, | and ){re.escape(population)}(, | and |: )", names)
        ):
            found.append(_caution(opening + rest.removesuffix(f" {_CURE}")))
    return found


def _caution(finding: str) -> Caution:
    short = "Old ages are extended from a curve."
    return Caution(finding, short=short, cure=_CURE, kind="extended")

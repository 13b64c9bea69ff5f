"""The warning that old ages come from a curve, which follows e0 from its rates to its forecast.

Panels and own series keep it among their notes, with the series that it concerns as its subject.
"""

from collections.abc import Iterable

from engine.cautions import Caution, as_caution
from engine.data.location import Location, Sex
from engine.messages import Message, field_of, within


def extension_caution(age: int, when: str) -> Caution:
    """For rates that are extended from `age` up. `when` names the periods, if not all are."""
    key = (
        "The detail by age stops at {last}: older ages{when} follow Kannisto's curve, so life "
        "expectancy may be off by {error} or more."
    )
    error = Message("half a year" if age >= 75 else "a year")
    return extension_warning(Message(key, last=age - 1, when=when, error=error))


def extension_warning(finding: str) -> Caution:
    cure = "Use data that reach 85 or beyond, if there are any."
    return Caution(finding, short="Old ages are extended from a curve.", cure=cure, kind="extended")


def extension_cautions_of(notes: Iterable[str], place: Location, sex: Sex) -> list[Caution]:
    """Those that name nobody, or that series by its `series_name`."""

    def concerns(subject: str) -> bool:
        named = ((field_of(text, "place"), field_of(text, "sex")) for text in within(subject))
        return not subject or (place.name, sex) in named

    cautions = map(as_caution, notes)
    return [c.but(subject="") for c in cautions if c.kind == "extended" and concerns(c.subject)]

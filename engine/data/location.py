"""Whom a series describes: a location and a sex."""

from dataclasses import dataclass
from typing import Literal

from engine.messages import Message

Sex = Literal["female", "male", "both"]
SEXES: tuple[Sex, ...] = ("female", "male", "both")
SEX_LABELS: dict[Sex, str] = {"female": "Females", "male": "Males", "both": "Both sexes"}

LocationKind = Literal["country", "aggregate", "area"]


def series_name(place: str, sex: Sex) -> Message:
    """`Mali, males`."""
    return Message("{place}, {label}", place=place, sex=sex, label=SEX_LABELS[sex].lower())


@dataclass(frozen=True)
class Location:
    """A country, an aggregate of countries, or an area within the country `parent`.

    `code` and `parent` are M49 numbers, where known. An area's `code` is its file's own, and the
    `parent` of one in a nation of the user's own is that nation's `Population.code`.
    """

    name: str
    code: int | None = None
    kind: LocationKind = "country"
    parent: int | None = None

    @property
    def key(self) -> str:
        """What identifies the location across files, whatever each of them calls it."""
        if self.kind == "area":
            return f"area:{self.parent}:{self.name}"
        return f"name:{self.name}" if self.code is None else str(self.code)

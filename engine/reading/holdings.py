"""What a column holds, as the user says it."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from engine.data.calendar import Period
from engine.data.location import SEXES, Sex
from engine.data.text import quoted
from engine.errors import DataError
from engine.reading.labels.ages import parse_age
from engine.reading.labels.error_labels import Statistic
from engine.reading.labels.meanings import STATED, Stated
from engine.reading.labels.periods import parse_period


class Role(StrEnum):
    """The values are what the window shows."""

    IGNORED = "Not used"
    VALUE = "Values"
    STANDARD_ERROR = "Standard error"
    LOWER_BOUND = "Lower bound"
    UPPER_BOUND = "Upper bound"
    INTERVAL = "Both bounds"
    MARGIN = "Margin (±)"
    VARIANCE = "Variance"
    LOCATION = "Location"
    COUNTRY = "Country"
    CODE = "Location code"
    AREA = "Subnational area"
    AREA_CODE = "Area code"
    LOCATION_TYPE = "Kind of location"
    PERIOD = "Year or period"
    PERIOD_END = "End of period"
    SEX = "Sex"
    AGE = "Age"
    AGE_END = "End of age group"
    AGE_WIDTH = "Width of age group"
    TRIANGLE = "Lexis triangle"
    INDICATOR = "Indicator"
    UNIT = "Unit"
    VARIANT = "Variant"
    LAST_OBSERVED = "Last observed year"
    INCLUSION = "Include code"


ERROR_ROLES = {
    Role.STANDARD_ERROR: Statistic.STANDARD_ERROR,
    Role.LOWER_BOUND: Statistic.LOWER,
    Role.UPPER_BOUND: Statistic.UPPER,
    Role.INTERVAL: Statistic.INTERVAL,
    Role.MARGIN: Statistic.MARGIN,
    Role.VARIANCE: Statistic.VARIANCE,
}

HEADINGS = "headings"
"""In place of a column: to say that they hold locations makes a place of each unknown one."""

# As the command line and the file of remembered layouts write them.
ROLE_WORDS = {role: role.name.lower().replace("_", "-") for role in Role} | {
    Role.IGNORED: "nothing",
    Role.VALUE: "values",
    Role.PERIOD: "year",
    Role.PERIOD_END: "end-year",
    Role.AGE_END: "end-age",
}


@dataclass(frozen=True)
class Holding:
    """All but the role describe a column of values. What is left unset is up to the file."""

    role: Role = Role.VALUE
    sex: Sex | None = None
    measure: Stated | None = None
    age: int | None = None
    period: Period | None = None
    place: str = ""

    @property
    def text(self) -> str:
        """What `parse_holding` reads back."""
        parts = (
            self.sex,
            self.measure,
            None if self.age is None else f"age {self.age}",
            self.period.label if self.period else None,
            self.place and f"in {self.place}",
        )
        return ",".join(filter(None, parts)) or ROLE_WORDS[self.role]


def parse_holding(text: str) -> Holding:
    """`year`, or for values any of `female,ex,age 65,2019,in Sweden`, with the place last."""
    roles = {word: role for role, word in ROLE_WORDS.items()}
    if (word := text.strip().lower()) in roles or word == "se":
        return Holding(roles.get(word, Role.STANDARD_ERROR))
    said: dict[str, Any] = {}
    parts = text.split(",")
    for index, part in enumerate(each.strip().lower() for each in parts):
        if part.startswith("in "):
            said["place"] = ",".join(parts[index:]).strip()[3:].strip()
            break
        if part in SEXES:
            said["sex"] = part
        elif part in STATED:
            said["measure"] = part
        elif period := parse_period(part):
            said["period"] = period
        elif part.startswith("age") and (age := parse_age(part)):
            said["age"] = age.first
        elif part != ROLE_WORDS[Role.VALUE]:
            raise DataError(
                f"A column cannot hold {quoted(part)}. Give one of {', '.join(roles)}; or describe "
                "its values, as in female,ex or male,qx,2019 or ex,age 65,in Sweden."
            )
    return Holding(**said)

"""All that is understood of a table before its values are read."""

from dataclasses import dataclass, replace
from functools import cached_property

from engine.messages import Message, Value
from engine.reading.choices import SheetChoices
from engine.reading.files.sheet import Sheet
from engine.reading.holdings import ERROR_ROLES, Role
from engine.reading.labels.ages import Age
from engine.reading.labels.meanings import Meaning, first_of
from engine.reading.layout.column_roles import assign_keys
from engine.reading.layout.error_columns import owners_of_errors
from engine.reading.layout.given_roles import Roles
from engine.reading.layout.headed_columns import HeadedColumn, headed_columns
from engine.reading.layout.surroundings import Surroundings, surroundings_of
from engine.reading.layout.tables import Table
from engine.reading.layout.value_columns import ValueColumn, reason_left_out, value_columns
from engine.reading.omissions import Reason


@dataclass(frozen=True, eq=False)
class Layout:
    """`index` is the sheet's position. `forced` overrules the file; `given` also fills its gaps.

    `errors` has the owners of each column of errors that may be those of life expectancy.
    """

    index: int
    sheet: Sheet
    table: Table
    roles: Roles
    values: list[ValueColumn]
    surroundings: Surroundings
    forced: SheetChoices
    given: SheetChoices
    errors: dict[int, list[ValueColumn]]

    def role(self, column: int) -> Role:
        if column in self._value_columns:
            return Role.VALUE
        given = self.roles.given.get(column, Role.IGNORED)
        is_idle = given == Role.VALUE or (given in ERROR_ROLES and column not in self.errors)
        return Role.IGNORED if is_idle else given

    @cached_property
    def _value_columns(self) -> set[int]:
        return {value.field.column for value in self.values}

    def says(self, key: str, /, **values: Value) -> Message:
        """A message in which `{sheet}` stands for the sheet's title."""
        return Message(key, sheet=self.sheet.title, **values)

    def field(self, role: Role) -> HeadedColumn | None:
        return next(iter(self.roles.having(role)), None)

    @property
    def defaults(self) -> Meaning:
        """What holds for a value whose row and column do not say."""
        forced, given = self.forced, self.given
        age = None if given.age is None else Age(given.age, given.age)
        return first_of(
            [
                Meaning(forced.measure, forced.sex, age, given.period, given.per),
                self.surroundings.meaning,
                Meaning(given.measure, given.sex),
            ]
        )

    @property
    def is_of_one_sex(self) -> bool:
        """Whether a title says so. One that speaks of both may head a table of each."""
        return self.surroundings.titled.sex in ("female", "male")

    def distinct_rows(self, *more: HeadedColumn) -> int:
        """How many of the sampled rows the columns of labels tell apart, with these besides."""
        others = (Role.VALUE, Role.IGNORED, *ERROR_ROLES)
        keys = [field for field in self.roles.fields if self.role(field.column) not in others]
        return max(len(set(zip(*(key.cells for key in (*keys, *more)), strict=True))), 1)

    def left_out(self) -> dict[int, Reason]:
        """The columns without a role."""
        unused = [f for f in self.roles.fields if self.role(f.column) == Role.IGNORED]
        reasons = {f.column: reason_left_out(f, self.roles, self.values) for f in unused}
        chosen = [c for c, reason in reasons.items() if reason == Reason.UNKNOWN_HEADING]
        return reasons | dict.fromkeys(chosen if self.given.column else (), Reason.CHOSEN)


def lay_out(
    index: int,
    sheet: Sheet,
    table: Table,
    cover: tuple[str, ...],
    forced: SheetChoices,
    given: SheetChoices,
    is_misnamed: bool,
) -> Layout:
    """`is_misnamed` tells that the user has contradicted the sex in the file's name."""
    surroundings = surroundings_of(sheet, table, cover)
    if is_misnamed:
        meaning = replace(surroundings.meaning, sex=surroundings.titled.sex)
        surroundings = replace(surroundings, meaning=meaning)
    title = first_of([Meaning(forced.measure), surroundings.meaning, Meaning(given.measure)])
    title = replace(title, sex=surroundings.titled.sex)
    for with_errors in (True, False):  # without values beside them, they are what the table holds
        roles = assign_keys(headed_columns(sheet, table, given.holds, with_errors))
        values = value_columns(roles, title, given.column)
        if values or not roles.having(*ERROR_ROLES):
            break
    errors = owners_of_errors(roles, values)
    return Layout(index, sheet, table, roles, values, surroundings, forced, given, errors)

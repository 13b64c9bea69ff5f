"""All that is understood of a table before its values are read."""

from dataclasses import dataclass, replace

from engine.reading.choices import Choices, Role, SheetChoices
from engine.reading.files.sheet import Sheet
from engine.reading.labels.meanings import Meaning, first_of
from engine.reading.layout.column_roles import Roles, assign_keys
from engine.reading.layout.headed_columns import HeadedColumn, headed_columns
from engine.reading.layout.surroundings import Surroundings, surroundings_of
from engine.reading.layout.tables import Table
from engine.reading.layout.value_columns import ValueColumn, value_columns


@dataclass(frozen=True, eq=False)
class Layout:
    """`index` is the sheet's position. `forced` overrules the file; `given` also fills its gaps."""

    index: int
    sheet: Sheet
    table: Table
    roles: Roles
    values: list[ValueColumn]
    surroundings: Surroundings
    forced: SheetChoices
    given: SheetChoices

    def role(self, column: int) -> Role:
        is_value = any(value.field.column == column for value in self.values)
        return Role.VALUE if is_value else self.roles.given.get(column, Role.IGNORED)

    def field(self, role: Role) -> HeadedColumn | None:
        return next(iter(self.roles.having(role)), None)

    @property
    def defaults(self) -> Meaning:
        """What holds for a value whose row and column do not say."""
        forced, given = self.forced, self.given
        return first_of(
            [
                Meaning(forced.measure, forced.sex, period=forced.period, per=given.per),
                Meaning(period=given.period),
                self.surroundings.meaning,
                Meaning(given.measure, given.sex),
            ]
        )


def lay_out(
    index: int, sheet: Sheet, table: Table, cover: tuple[str, ...], choices: Choices
) -> Layout:
    forced = choices.of_sheet(index)
    given = given_choices(choices, index)
    surroundings = surroundings_of(sheet, table, cover)
    roles = assign_keys(headed_columns(sheet, table), given.roles)
    values = value_columns(roles, surroundings.meaning, given.column)
    return Layout(index, sheet, table, roles, values, surroundings, forced, given)


def given_choices(choices: Choices, index: int) -> SheetChoices:
    """A sheet's own choices, on top of the general ones."""
    own, unset = vars(choices.of_sheet(index)), vars(SheetChoices())
    return replace(choices.general, **{k: value for k, value in own.items() if value != unset[k]})

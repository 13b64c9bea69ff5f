"""All that is understood of a table before its values are read."""

from dataclasses import dataclass, replace

from engine.data.reading.choices import Choices, Role, SheetChoices
from engine.data.reading.context import Context, context_of
from engine.data.reading.facets import Facets, first_of
from engine.data.reading.fields import Field, fields_of
from engine.data.reading.roles import Roles, assign_keys
from engine.data.reading.sheet import Sheet
from engine.data.reading.tables import Table
from engine.data.reading.value_columns import ValueColumn, value_columns


@dataclass(frozen=True, eq=False)
class Layout:
    """`index` is the sheet's position. `forced` overrules the file; `given` also fills its gaps."""

    index: int
    sheet: Sheet
    table: Table
    roles: Roles
    values: list[ValueColumn]
    context: Context
    forced: SheetChoices
    given: SheetChoices

    def role(self, column: int) -> Role:
        is_value = any(value.field.column == column for value in self.values)
        return Role.VALUE if is_value else self.roles.given.get(column, Role.IGNORED)

    def field(self, role: Role) -> Field | None:
        return next(iter(self.roles.having(role)), None)

    @property
    def defaults(self) -> Facets:
        """What holds for a value whose row and column do not say."""
        forced, given = self.forced, self.given
        return first_of(
            [
                Facets(forced.measure, forced.sex, period=forced.period, per=given.per),
                Facets(period=given.period),
                self.context.facets,
                Facets(given.measure, given.sex),
            ]
        )


def lay_out(
    index: int, sheet: Sheet, table: Table, cover: tuple[str, ...], choices: Choices
) -> Layout:
    forced = choices.of_sheet(index)
    given = given_choices(choices, index)
    context = context_of(sheet, table, cover)
    roles = assign_keys(fields_of(sheet, table), given.roles)
    values = value_columns(roles, context.facets, given.column)
    return Layout(index, sheet, table, roles, values, context, forced, given)


def given_choices(choices: Choices, index: int) -> SheetChoices:
    """A sheet's own choices, on top of the general ones."""
    own, unset = vars(choices.of_sheet(index)), vars(SheetChoices())
    return replace(choices.general, **{k: value for k, value in own.items() if value != unset[k]})

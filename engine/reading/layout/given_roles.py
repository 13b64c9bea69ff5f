"""The roles that the columns of a table have been given."""

from collections.abc import Callable, Iterable

from engine.reading.holdings import Role
from engine.reading.layout.headed_columns import HeadedColumn


class Roles:
    """The roles given so far. The user's come first, and no rule changes a role once given.

    `guessed` are the columns whose role rests on neither a known heading nor known labels.
    """

    def __init__(self, fields: list[HeadedColumn]) -> None:
        self.fields = fields
        self.given = {field.column: field.holding.role for field in fields if field.holding}
        self.give(Role.LOCATION, self.having(Role.COUNTRY))  # locations that are never areas
        self.guessed: set[int] = set()

    def having(self, *roles: Role) -> list[HeadedColumn]:
        return [field for field in self.fields if self.given.get(field.column) in roles]

    def free(self, test: Callable[[HeadedColumn], object] = bool) -> list[HeadedColumn]:
        return [f for f in self.fields if f.column not in self.given and f.labels and test(f)]

    def give(self, role: Role, fields: Iterable[HeadedColumn]) -> None:
        self.given.update((field.column, role) for field in fields)

    def give_best(
        self, role: Role, fields: list[HeadedColumn], merit: Callable[[HeadedColumn], float]
    ) -> None:
        """The first of the best; its rivals say the same thing again, and are not used."""
        if fields:
            self.give(Role.IGNORED, fields)
            if not self.having(role):
                self.give(role, [max(fields, key=merit)])

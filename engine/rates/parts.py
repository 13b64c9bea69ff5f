"""How a fit shows what it estimated, in terms that need no window."""

from collections.abc import Sequence
from typing import NamedTuple

from engine.arrays import Floats, Ints

Parameters = tuple[dict[str, Floats], dict[str, Floats]]
"""By their names in the table: those by age, and those by fitted and future period."""


class Curve(NamedTuple):
    """`band` is a label, and the lower and upper bounds. `colour` numbers the series colours."""

    label: str
    x: Floats | Ints
    y: Floats | Ints
    colour: int = 0
    band: tuple[str, Floats, Floats] | None = None
    dots: bool = False


class Panel(NamedTuple):
    """One plot. A `signed` one marks zero, and a `whole` one has whole numbers for its values."""

    title: str
    y_label: str
    curves: Sequence[Curve]
    x_label: str = "Age"
    signed: bool = False
    whole: bool = False
    note: str = ""


class Form:
    """Each form of a fit gives its `parameters` and `panels`. It may also change these."""

    subtitle = "{title}; fitted to {years}, ages {ages}; jump-off from {start}"

    def variants(self) -> dict[str, Floats]:
        """Log rates like the central ones, by the names of their columns."""
        return {}

    def straying(self) -> Floats | None:
        """(ages, trajectories) at the end, if their median can lie far from the central one."""
        return None

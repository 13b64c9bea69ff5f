"""What a chart shows, as plain values. The screen, every export and the report draw from these."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from engine.analysis.chart_texts import ChartKey
from engine.arrays import Floats, Ints
from engine.data.calendar import Timeline
from engine.data.location import Sex

Numbers = Floats | Ints | Sequence[float]
Colour = int | Sex | Literal["ink", "muted", "alert"]
"""The n-th series colour, that of a sex, or a neutral or warning one. The theme resolves it."""
Dash = Literal["solid", "dash", "dot", "dash-dot"]
Symbol = Literal["circle", "ring", "square", "diamond", "triangle"]


@dataclass(frozen=True, eq=False)
class Line:
    """A line, broken at NaN. `y` may be (lines, points): a bundle with one legend entry.

    `names` and `keys`, one a line, are shown on hover and reported on a click.
    A layer without a `label` stays out of the legend. The first point of an `anchored` line
    only ties it to an observation, and is not read out.
    """

    x: Numbers
    y: Numbers
    label: str = ""
    colour: Colour = 0
    width: float = 2.0
    dash: Dash = "solid"
    opacity: float = 1.0
    symbol: Symbol | None = None
    names: Sequence[str] = ()
    keys: Sequence[str] = ()
    anchored: bool = False


@dataclass(frozen=True, eq=False)
class Points:
    """Markers. `names` and `keys`, one a point, are shown on hover and reported on a click.

    A bar runs from each one's `low` to its `high`, unless those are NaN: along y, or along x where
    the y axis has categories.
    """

    x: Numbers
    y: Numbers
    label: str = ""
    colour: Colour = 0
    size: float = 6.0
    symbol: Symbol = "circle"
    opacity: float = 1.0
    names: Sequence[str] = ()
    keys: Sequence[str] = ()
    low: Numbers = ()
    high: Numbers = ()


@dataclass(frozen=True, eq=False)
class Band:
    """The area between two curves. `name` is read out on hover if it has no `label`."""

    x: Numbers
    lower: Numbers
    upper: Numbers
    label: str = ""
    colour: Colour = 0
    opacity: float = 0.2
    name: str = ""
    anchored: bool = False


@dataclass(frozen=True, eq=False)
class Boxes:
    """`levels` is (boxes, 5): lower whisker, lower quartile, median, upper quartile, whisker."""

    x: Numbers
    levels: Floats
    colour: Colour = 0
    width: float = 0.55


@dataclass(frozen=True)
class Rule:
    """A line across the whole plot, where the named axis has `value`."""

    axis: Literal["x", "y"]
    value: float
    label: str = ""
    colour: Colour = "muted"
    dash: Dash = "dash"


@dataclass(frozen=True)
class Stripe:
    """A shaded stretch of the x axis, over the whole height of the plot."""

    start: float
    end: float
    label: str = ""
    colour: Colour = "muted"
    opacity: float = 0.16


@dataclass(frozen=True)
class Text:
    """Words centred just above a point."""

    x: float
    y: float
    text: str
    colour: Colour = "ink"


@dataclass(frozen=True)
class ColourScale:
    """Colours for values from `low` to `high`. A diverging one is neutral in the middle."""

    label: str
    low: float
    high: float
    diverging: bool = False


@dataclass(frozen=True, eq=False)
class Cells:
    """A heat map. `values` is (rows, columns), which stand at the rising `y` and `x`."""

    x: Floats
    y: Floats
    values: Floats
    scale: ColourScale

    @property
    def x_edges(self) -> Floats:
        return _edges(self.x)

    @property
    def y_edges(self) -> Floats:
        return _edges(self.y)


@dataclass(frozen=True, eq=False)
class Shape:
    """A country's outline, as rings of (points, 2). One without rings is a dot at `centre`."""

    key: str
    name: str
    rings: tuple[Floats, ...]
    centre: tuple[float, float]


@dataclass(frozen=True, eq=False)
class Shapes:
    """A map. NaN is grey; without a `scale`, the other shapes have the first series colour."""

    shapes: Sequence[Shape]
    values: Floats
    scale: ColourScale | None = None
    outlined: frozenset[str] = frozenset()


Layer = Line | Points | Band | Boxes | Rule | Stripe | Text | Cells | Shapes


@dataclass(frozen=True, eq=False)
class Axis:
    """Fits the data, unless `low` or `high` is given.

    `timeline` labels it with whole periods, which stand at their middles. `categories` stand at
    0, 1, 2 and so on; on the y axis the first is at the top. `whole` keeps ticks to integers.
    """

    label: str = ""
    low: float | None = None
    high: float | None = None
    log: bool = False
    whole: bool = False
    timeline: Timeline | None = None
    categories: Sequence[str] = ()


@dataclass(frozen=True, eq=False)
class Figure:
    """One plot. Layers are painted in order. All text is plain, never markup.

    `cautions` stand out under the plot, and `note` and `source` follow in small print.
    On hover, "column" reads out every labelled layer at one x, and "nearest"
    the one closest point.
    `equal_scales` makes a unit as long on both axes. A map has no axes.
    The user's texts are kept under `identity`. `place` is the name of the one
    location that is shown, so that those texts can serve the same chart of others.
    """

    title: str
    x: Axis
    y: Axis
    layers: Sequence[Layer]
    subtitle: str = ""
    cautions: Sequence[str] = ()
    note: str = ""
    hover: Literal["column", "nearest"] = "column"
    equal_scales: bool = False
    source: str = ""
    place: str = ""
    identity: ChartKey = ()

    @property
    def is_map(self) -> bool:
        return any(isinstance(layer, Shapes) for layer in self.layers)


@dataclass(frozen=True, eq=False)
class Grid:
    """Several small plots under one title, with one legend."""

    title: str
    figures: Sequence[Figure]
    columns: int = 3
    subtitle: str = ""
    cautions: Sequence[str] = ()
    note: str = ""
    source: str = ""
    place: str = ""
    identity: ChartKey = ()


Drawing = Figure | Grid


def time_axis(timeline: Timeline) -> Axis:
    """For data placed at `timeline.middles`."""
    return Axis("Period" if timeline.width else "Year", timeline=timeline)


def floats(numbers: Numbers) -> Floats:
    return np.asarray(numbers, dtype=float)


def _edges(centres: Floats) -> Floats:
    if len(centres) == 1:
        return floats([centres[0] - 0.5, centres[0] + 0.5])
    between = (centres[1:] + centres[:-1]) / 2
    return np.concatenate([[2 * centres[0] - between[0]], between, [2 * centres[-1] - between[-1]]])

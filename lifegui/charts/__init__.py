"""Charts. Describe one as a `Figure` of layers, and hand it to a `Chart` or to `save_drawing`."""

# All that is imported here is passed on.
# ruff: noqa: F401
# mypy: implicit-reexport

from lifegui.charts.chart import Chart
from lifegui.charts.export import save_drawing
from lifegui.charts.fans import (
    comparison_figure,
    fan_figure,
    future_line,
    interval_bands,
    named_cautions,
)
from lifegui.charts.figure import (
    Axis,
    Band,
    Colour,
    ColourScale,
    Dash,
    Drawing,
    Figure,
    Grid,
    Layer,
    Line,
    Points,
    Rule,
    Text,
    time_axis,
)
from lifegui.charts.letters import font_warning, painted_texts
from lifegui.charts.standard import box_figure, heat_figure
from lifegui.charts.texts import reworded
from lifegui.charts.traces import TraceChart, trace_figure
from lifegui.charts.world_map import map_figure

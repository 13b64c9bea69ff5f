"""Traces of the chains, light enough to be redrawn while they run."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pyqtgraph as pg

from engine.analysis.chart_texts import ChartKey
from engine.arrays import Floats
from lifegui.charts.brushes import resolve
from lifegui.charts.chart import Chart
from lifegui.charts.figure import Axis, Figure, Line, Numbers, floats
from lifegui.shell.theme import current_look

_OPACITY = 0.8


class TraceChart(Chart):
    """On screen the traces are pyqtgraph's thin curves, reused and thinned to the pixels."""

    def __init__(self, placeholder: str = "") -> None:
        super().__init__(placeholder)
        self.canvas.paints_marks = False
        self._curves: list[pg.PlotDataItem] = []
        self.canvas.look_changed.connect(self._colour_curves)

    def set_traces(
        self,
        draws: Floats,
        title: str,
        scans: Numbers | None = None,
        cautions: Sequence[str] = (),
        note: str = "",
        identity: ChartKey = (),
    ) -> None:
        """`draws` is (chains, draws), and `scans` says at which scan each was kept."""
        figure = replace(trace_figure(draws, title, scans, cautions), note=note, identity=identity)
        while len(self._curves) > len(draws):
            self.canvas.box.removeItem(self._curves.pop())
        while len(self._curves) < len(draws):
            self._curves.append(pg.PlotDataItem(autoDownsample=True, downsampleMethod="peak"))
            self.canvas.box.addItem(self._curves[-1], ignoreBounds=True)
        self.set_figure(figure)
        for curve, line in zip(self._curves, figure.layers, strict=True):
            assert isinstance(line, Line)
            curve.setData(floats(line.x), floats(line.y))
        self._colour_curves()

    def _colour_curves(self) -> None:
        for chain, curve in enumerate(self._curves):
            curve.setPen(resolve(chain, current_look(), _OPACITY), width=1)


def trace_figure(
    draws: Floats, title: str, scans: Numbers | None = None, cautions: Sequence[str] = ()
) -> Figure:
    x = np.arange(1, draws.shape[1] + 1) if scans is None else scans
    lines = [
        Line(x, chain, f"Chain {n + 1}", n, width=1, opacity=_OPACITY)
        for n, chain in enumerate(draws)
    ]
    across = Axis("Draw" if scans is None else "Scan", whole=True)
    return Figure(title, across, Axis("Value"), lines, cautions=cautions)

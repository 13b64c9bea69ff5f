"""Round, uncrowded ticks for numbers, logarithms, periods and categories."""

import math
from collections.abc import Callable

from engine.data.calendar import Timeline
from lifegui.charts.figure import Axis
from lifegui.charts.scales import Span

Tick = tuple[float, str]
Room = Callable[[str], float]
"""The pixels along the axis that a label needs, with the space around it."""

_PERIOD_STRIDES = (1, 2, 3, 4, 5, 6, 10, 20, 25, 50, 100, 200, 500, 1000)


def axis_ticks(axis: Axis, span: Span, pixels: float, room: Room) -> list[Tick]:
    pixels = max(pixels, 1.0)
    if axis.categories:
        return _category_ticks(axis, span, pixels, room)
    if axis.timeline is not None and axis.timeline.width:
        return _period_ticks(axis.timeline, span, pixels, room)
    if axis.log:
        return _log_ticks(span, pixels, room)
    return number_ticks(span, pixels, room, whole=axis.whole or axis.timeline is not None)


def number_ticks(span: Span, pixels: float, room: Room, whole: bool = False) -> list[Tick]:
    low, high = span
    power = math.floor(math.log10((high - low) / 20))
    ticks: list[Tick] = []
    for exponent in range(max(power, 0) if whole else power, max(power, 0) + 4):
        for step in (factor * 10.0**exponent for factor in (1, 2, 5)):
            multiples = range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)
            if ticks and not multiples:
                return ticks[:1]
            ticks = [(n * step, _label(n * step, max(-exponent, 0))) for n in multiples]
            if all(room(label) <= pixels * step / (high - low) for _, label in ticks):
                return ticks
    return ticks


def _label(value: float, decimals: int) -> str:
    # Years must not get a thousands separator.
    text = f"{value:,.{decimals}f}" if abs(value) >= 10_000 else f"{value:.{decimals}f}"
    return text.replace("-", "−")


def _log_ticks(span: Span, pixels: float, room: Room) -> list[Tick]:
    low, high = max(span[0], -300.0), min(span[1], 300.0)
    if high - low < 0.8:
        return number_ticks((10**low, 10**high), pixels * 0.6, room) if high > low else []
    decade = pixels / (high - low)
    needed = room("0.0001")
    factors = (1, 2, 5) if decade * math.log10(2) >= needed else (1,)
    stride = max(1, math.ceil(needed * 0.6 / decade))
    return [
        (factor * 10.0**e, _label(factor * 10.0**e, max(-e, 0)) if abs(e) < 7 else f"{factor}e{e}")
        for e in range(math.floor(low), math.ceil(high) + 1)
        for factor in factors
        if e % stride == 0 and low <= e + math.log10(factor) <= high
    ]


def _period_ticks(timeline: Timeline, span: Span, pixels: float, room: Room) -> list[Tick]:
    per_period = pixels * timeline.step / (span[1] - span[0])
    needed = room("0000-0000")
    stride = next((n for n in _PERIOD_STRIDES if n * per_period >= needed), _PERIOD_STRIDES[-1])
    first = math.ceil((span[0] - timeline[0].middle) / timeline.step)
    last = math.floor((span[1] - timeline[0].middle) / timeline.step)
    in_view = timeline.part(first, last + 1)
    offset = (len(timeline) - 1 - first) % stride  # so that the last period is named
    chosen = range(offset if offset < len(in_view) else 0, len(in_view), stride)
    return [(in_view[index].middle, in_view[index].label) for index in chosen]


def _category_ticks(axis: Axis, span: Span, pixels: float, room: Room) -> list[Tick]:
    shown = [(float(i), name) for i, name in enumerate(axis.categories) if span[0] <= i <= span[1]]
    needed = max((room(name) for _, name in shown), default=1.0)
    return shown[:: max(1, math.ceil(needed * (span[1] - span[0]) / pixels))]

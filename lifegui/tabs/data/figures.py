"""The charts of the Data tab."""

from functools import lru_cache

import numpy as np

from engine.data.calendar import Timeline
from engine.data.credits import data_credit
from engine.data.gains import gains_of, smooth
from engine.data.location import SEX_LABELS, Sex
from engine.data.panel import Inclusion, Panel
from engine.data.sources import source_name
from lifegui.charts import Axis, Figure, Layer, Line, Points, Rule, time_axis

_LEVEL = "Life expectancy at birth (years)"
_MOST_SYMBOLS = 40
# Beyond these percentiles lie wars and famines, which would flatten the rest.
_SHOWN_GAINS = (0.25, 99.75)
_MANY_GAINS = 400


def series_lines(panel: Panel, row: int) -> list[Layer]:
    lines: list[Layer] = []
    for sex in panel.sexes:
        values = panel.values[sex][row]
        known = np.isfinite(values)
        # A value between two gaps has no line to be seen on.
        is_alone = known & ~np.roll(known, 1) & ~np.roll(known, -1)
        has_symbols = known.sum() <= _MOST_SYMBOLS or is_alone.any()
        if known.any():
            x, label = panel.timeline.middles, SEX_LABELS[sex]
            lines.append(Line(x, values, label, sex, symbol="circle" if has_symbols else None))
    return lines


def series_figure(panel: Panel, row: int, behind: Sex | None) -> Figure:
    """One location, in front of all the others' series for the sex `behind`."""
    panel = panel.on_timeline(_years_of(panel, row))
    layers: list[Layer] = []
    if behind and len(panel.locations) > 1:
        layers.append(
            Line(
                panel.timeline.middles,
                panel.values[behind],
                f"All locations, {SEX_LABELS[behind].lower()}",
                "muted",
                width=1,
                opacity=0.18,
                names=[place.name for place in panel.locations],
                keys=[place.key for place in panel.locations],
            )
        )
    return Figure(
        panel.locations[row].name,
        time_axis(panel.timeline),
        Axis(_LEVEL),
        [*layers, *series_lines(panel, row)],
        subtitle="Observed life expectancy at birth",
        source=data_credit(source_name(panel, None if layers else panel.locations[row].key)),
        place=panel.locations[row].name,
        identity=("observations", panel.locations[row].key),
        hover="nearest" if layers else "column",
    )


@lru_cache(maxsize=2)
def _cloud(panel: Panel, sex: Sex) -> tuple[Points, list[Line]]:
    """All gains and their smooth, which stay the same from one location to the next."""
    found, labels = gains_of(panel, sex), panel.timeline.labels
    used = np.array([kind != Inclusion.LEAVE_OUT for kind in panel.inclusions])[found.rows]
    levels, gains = found.levels[used], found.gains[used]
    places = [panel.locations[row] for row in found.rows[used]]
    names = [
        f"{p.name}, from {labels[c]}" for p, c in zip(places, found.columns[used], strict=True)
    ]
    keys = [place.key for place in places]
    cloud = Points(
        levels, gains, "All locations", "muted", 3.5, opacity=0.35, names=names, keys=keys
    )
    x, y = smooth(levels, gains)
    return cloud, [Line(x, y, "Smooth (robust local regression)", "ink", width=2.5)] * bool(x.size)


def gains_figure(panel: Panel, row: int, sex: Sex) -> Figure:
    own, place = gains_of(panel.with_rows([row]), sex), panel.locations[row]
    names = [f"{place.name}, from {panel.timeline[column].label}" for column in own.columns]
    cloud, curve = _cloud(panel, sex)
    gains = np.asarray(cloud.y)
    layers: list[Layer] = [
        Rule("y", 0),
        cloud,
        Points(own.levels, own.gains, place.name, sex, 7, names=names),
        *curve,
    ]
    step = panel.timeline.step
    y = Axis("Gain in a year (years)" if step == 1 else f"Gain in {step} years (years)")
    note = ""
    if gains.size > _MANY_GAINS:
        bounds = np.concatenate([np.percentile(gains, _SHOWN_GAINS), own.gains])
        y = Axis(y.label, float(np.floor(bounds.min() - 0.5)), float(np.ceil(bounds.max() + 0.5)))
        if beyond := int(((gains < y.low) | (gains > y.high)).sum()):
            note = f"Gains beyond the axis: {beyond}."
    x = Axis("Life expectancy at the start (years)")
    title = "Gains against the level reached"
    return Figure(
        title,
        x,
        y,
        layers,
        subtitle=SEX_LABELS[sex],
        note=note,
        hover="nearest",
        source=data_credit(source_name(panel)),
        place=place.name,
        identity=("gains", place.key, sex),
    )


def _years_of(panel: Panel, row: int) -> Timeline:
    """From the location's first value on: some data sets start centuries before most series."""
    known = np.isfinite([values[row] for values in panel.values.values()]).any(axis=0)
    return panel.timeline.part(int(known.argmax()), len(panel.timeline))

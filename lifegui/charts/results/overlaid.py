"""Further projections on a fan chart: scenarios, imported ones, and the other method's."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.analysis.adjustments import imported_values
from engine.analysis.scenarios.overlays import Overlay
from engine.cautions import Gravity, about, concerning
from engine.data.credits import after_name, data_credit, source_in
from engine.data.panel import Panel
from engine.data.sources import source_name
from engine.messages import field_of, join, parts_of
from engine.projection import Forecast
from lifegui.charts.fans import future_line
from lifegui.charts.figure import Colour, Figure, Layer, Line


def with_overlays(
    figure: Figure,
    forecast: Forecast,
    overlays: Sequence[tuple[Overlay, Colour]],
    percent: float | None,
) -> Figure:
    """`figure` is the fan of `forecast`. Each overlay gets its median and that interval."""
    layers, cautions = [*figure.layers], [*figure.cautions]
    notes, credits = [figure.note], [figure.source]
    key, sex = forecast.location.key, forecast.sex
    bounds: list[Line] = []
    for overlay, colour in overlays:
        name, source = overlay.name, overlay.source
        if isinstance(source, Panel) and (values := imported_values(forecast, source)) is not None:
            layers.append(Line(forecast.future.middles, values, name, colour))
            credit: str = data_credit(source_name(source, key, sex))
        elif not isinstance(source, Panel) and (other := source.find(key, sex)):
            layers.append(future_line(other, other.median, f"{name}: median", colour, width=2))
            bounds += _bounds(other, name, colour, percent)
            cautions += about(name, _further((*source.cautions, *other.cautions), figure))
            notes.append(model_note(name, source.model, [figure.subtitle]))
            credit = overlay.credits.get((key, sex), overlay.credit)
        else:
            notes.append(f"{name} has no values for this location and sex.")
            continue
        if credit and credit != figure.source and source_in(credit) != name:
            credits.append(after_name(name, credit))
    if len(bounds) > 1:  # their entries would crowd the legend
        bounds = [replace(line, label="") for line in bounds]
        notes.insert(0, f"Thin dashed lines: {percent:g}% intervals.")
    drawn: list[Layer] = [*layers, *bounds]
    note = " ".join(filter(None, notes))
    return replace(figure, layers=drawn, cautions=cautions, note=note, source=join(credits))


def shared_parts(models: Sequence[str]) -> list[str]:
    """Of the models' names."""
    return [part for part in parts_of(models[0]) if all(part in parts_of(m) for m in models)]


def model_note(name: str, model: str, others: Sequence[str]) -> str:
    """What sets its model apart from the `others`. Empty if nothing, or if its `name` says so."""
    own = [part for part in parts_of(model) if part not in shared_parts([model, *others])]
    is_said = all(field_of(part, "method") == name.lower() for part in own)
    return "" if is_said else f"{name}: {', '.join(own)}."


def _bounds(other: Forecast, name: str, colour: Colour, percent: float | None) -> list[Line]:
    if percent is None:
        return []
    values, label = np.array(other.interval(percent)), f"{name}: {percent:g}% interval"
    return [future_line(other, values, label, colour, dash="dash", width=1.2)]


def _further(cautions: Sequence[str], figure: Figure) -> list[str]:
    """What the chart does not say yet. A cure is a step in this run, so it is left off."""
    return [
        caution.but(cure="")
        for caution in concerning(cautions, "future")
        if caution not in figure.cautions or caution.gravity == Gravity.GRAVE
    ]

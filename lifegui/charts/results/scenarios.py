"""One location under several scenarios."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from engine.analysis.scenarios.scenario import Scenario
from engine.cautions import named
from engine.data.credits import after_name
from engine.data.location import SEX_LABELS, Sex
from engine.data.text import listing
from engine.errors import DataError
from engine.messages import join
from engine.projection import Forecast
from lifegui.charts.fans import comparison_figure
from lifegui.charts.figure import Colour, Figure, Layer, Line, Points
from lifegui.charts.results.overlaid import model_note, shared_parts


def scenarios_figure(
    scenarios: Sequence[Scenario],
    key: str,
    sex: Sex,
    intervals: Sequence[float] = (80,),
    colours: Sequence[Colour] = (),
) -> Figure:
    """Those that do not project the series are named in the note."""
    found = {each: each.projection.find(key, sex) for each in scenarios}
    shown = {each: forecast for each, forecast in found.items() if forecast is not None}
    if not shown:
        raise DataError("None of these scenarios projects this location and sex.")
    colour_of = dict(zip(scenarios, colours or range(len(scenarios)), strict=True))
    absent = (f"{each.name} does not project this series." for each in found if each not in shown)
    models = [each.projection.model for each in shown]
    apart = (model_note(each.name, each.projection.model, models) for each in shown)
    shared, notes = ", ".join(shared_parts(models)), [*apart, *absent, *_coinciding(shown)]
    figure = comparison_figure(
        f"{next(iter(shown.values())).location.name}, {SEX_LABELS[sex].lower()}",
        {each.name: forecast for each, forecast in shown.items()},
        intervals,
        colours=[colour_of[each] for each in shown],
        subtitle=". ".join(filter(None, ("Scenarios", shared))),
        cautions=named((each.name, each.projection.cautions) for each in shown),
        note=join(notes),
        source=_credits({each.name: each.credit_of(key, sex) for each in shown}),
        identity=("scenarios", key, sex),
    )
    if _share_their_past(list(shown.values())):
        return replace(figure, layers=list(map(_in_ink_if_observed, figure.layers)))
    return figure


def _credits(by_name: Mapping[str, str]) -> str:
    """Each once, after the names that it concerns, unless that is all."""
    lines = dict.fromkeys(by_name.values())
    whose = {line: [name for name in by_name if by_name[name] == line] for line in lines}
    return join(
        after_name(join(whose[line], ", "), line) if len(lines) > 1 else line for line in lines
    )


def _coinciding(shown: Mapping[Scenario, Forecast]) -> list[str]:
    """One line hides the other, which would look like a fault."""
    alike = defaultdict(list)
    for each, forecast in shown.items():
        alike[forecast.future, forecast.median.round(3).tobytes()].append(each.name)
    return [f"{listing(names)} have the same median here." for names in alike.values() if names[1:]]


def _share_their_past(forecasts: Sequence[Forecast]) -> bool:
    first = forecasts[0]
    return all(
        other.past == first.past and np.array_equal(other.history, first.history, equal_nan=True)
        for other in forecasts
    )


def _in_ink_if_observed(layer: Layer) -> Layer:
    if isinstance(layer, Points) or (isinstance(layer, Line) and not layer.anchored):
        return replace(layer, colour="ink")
    return layer

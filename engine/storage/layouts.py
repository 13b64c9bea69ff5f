"""Where a stored dataclass departs from the usual layout of `values`.

Users read run files from R, so these keep the paths that the manual gives them.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from engine.analysis.adjustments import Adjustment
from engine.analysis.places.weights import Weights
from engine.bayes.model.curve import WORLD_PARAMETERS
from engine.bayes.model.variance_curve import VarianceCurve
from engine.bayes.run import Fit, Run
from engine.data.calendar import Period, Timeline
from engine.data.location import Location
from engine.data.panel import Panel
from engine.projection import Forecast, Projection
from engine.rates.results import RatesResult
from engine.storage.study import Study
from engine.storage.tree import Tree


@dataclass(frozen=True)
class Layout:
    """Attributes:
    names: The members that are not named after their fields.
    inline: A field whose own members stand among the others.
    usually: A field that is left out where it is the very value of another one.
    for_readers: Further members, which the program never reads.
    as_array: Its numbers form one array.
    by_column: Several of them have one member for each field, and not a group each.
    by_sex: Several of them are named after their sex, and not numbered.
    """

    names: Mapping[str, str] = field(default_factory=dict)
    inline: str = ""
    usually: Mapping[str, str] = field(default_factory=dict)
    for_readers: Callable[[Any], Tree] = lambda _: {}
    as_array: bool = False
    by_column: bool = False
    by_sex: bool = False


def _drawn(result: RatesResult) -> Tree:
    """The program draws these again from the fit and its seed."""
    forecast = result.life_expectancy(int(result.data.ages[0]))
    return {"central_rates": result.central_rates(), "life_expectancy": forecast.trajectories}


_FORECAST = {"location": "locations", "cautions": "caution_text", "cautions_count": "caution_count"}
_USUAL = Layout()
_LAYOUTS: dict[Any, Layout] = {
    Study: Layout({"panel": "next_data", "settings": "next_settings"}),
    Run: Layout(
        {"panel": "data", "own": "own_series"},
        for_readers=lambda _: {"parameters": list(WORLD_PARAMETERS)},
    ),
    Fit: Layout({"sampler_states": "sampler"}, by_sex=True),
    Panel: Layout({"inclusions": "include_code"}, inline="values"),
    Weights: Layout(inline="values"),
    Projection: Layout(inline="forecasts"),
    Forecast: Layout(_FORECAST, by_column=True),
    Adjustment: Layout({"location": "locations", "periods_count": "period_count"}, by_column=True),
    Location: Layout(by_column=True),
    RatesResult: Layout(inline="fit", usually={"history": "data"}, for_readers=_drawn),
    **dict.fromkeys((Timeline, Period, VarianceCurve), Layout(as_array=True)),
}


def layout_of(kind: Any) -> Layout:
    """A class that exists only to be stored has its own as `layout`."""
    return _LAYOUTS.get(kind) or getattr(kind, "layout", _USUAL)

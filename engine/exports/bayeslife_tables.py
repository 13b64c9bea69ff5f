"""Tables in the layouts of the R packages bayesPop and bayesLife. Write them as plain CSV."""

from collections import Counter
from collections.abc import Sequence
from itertools import count

import numpy as np
import pandas as pd

from engine.analysis.analyses import model_projection
from engine.analysis.other_periods import STEPS, describe_periods
from engine.arrays import Floats
from engine.bayes.run import Run
from engine.data.calendar import Timeline, interpolate
from engine.data.population import FIRST_SPARE_CODE
from engine.data.text import listing
from engine.messages import Message, for_commands, join
from engine.projection import QUANTILES, Forecast

_VARIANTS = ("median", "lower 80", "upper 80", "lower 95", "upper 95", "mean", "constant")


class ForR:
    """The layouts of `forecasts`, which are the run's, of one sex and in the same periods.

    The tables are made in parts, each of some of those forecasts.
    """

    def __init__(self, forecasts: Sequence[Forecast], run: Run) -> None:
        codes = _distinct_codes(run)
        self._forecasts, self._timeline = forecasts, _from_present(forecasts)
        self._codes = {forecast: codes[forecast.location.key] for forecast in forecasts}

    def trajectories(self, part: Sequence[Forecast]) -> pd.DataFrame:
        """`ascii_trajectories.csv`."""
        timeline, counts = self._timeline, [len(forecast.trajectories) for forecast in part]
        values = np.vstack([_on_timeline(f, f.trajectories, timeline) for f in part])
        numbers = np.concatenate([np.arange(1, rows + 1) for rows in counts])
        return pd.DataFrame(
            {
                "LocID": np.repeat([self._codes[f] for f in part], counts).repeat(len(timeline)),
                "Period": timeline.labels * len(values),
                "Year": [period.mid_year for period in timeline] * len(values),
                "Trajectory": numbers.repeat(len(timeline)),
                "e0": values.ravel(),
            }
        )

    def summary(self, part: Sequence[Forecast]) -> pd.DataFrame:
        """`projection_summary_user_friendly.csv`: seven rows a location."""
        blocks = []
        for forecast in part:
            constant = np.full(len(forecast.future), forecast.history[-1])
            rows = [*forecast.quantiles(list(QUANTILES.values())), forecast.mean, constant]
            blocks.append(_on_timeline(forecast, np.array(rows), self._timeline))
        keys = pd.DataFrame(
            [(f.location.name, self._codes[f], variant) for f in part for variant in _VARIANTS],
            columns=["country_name", "country_code", "variant"],
        )
        return keys.join(pd.DataFrame(np.vstack(blocks), columns=self._timeline.labels))

    @property
    def code_notes(self) -> list[str]:
        """Tells which numbers stand for locations that have none of their own."""
        text = "{name} has no code of its own, and is listed as {code}."
        return [
            Message(text, name=forecast.location.name, code=code)
            for forecast, code in self._codes.items()
            if code != forecast.location.code
        ]

    @property
    def arguments(self) -> str:
        """Those under which bayesPop reads the trajectories rightly, or that there are none."""
        timeline = self._timeline
        if not any(timeline.aligns_with(pattern) for pattern in STEPS.values()):
            return Message(
                "Warning: bayesPop cannot use {periods}. It drops or scrambles such rows without "
                "an error.{cure}",
                periods=describe_periods(timeline),
                cure=for_commands(" Export again with --step 1 or --step 5."),
            )
        text = Message(
            "In bayesPop's pop.predict, set annual = {annual}, present.year = {present}, "
            "end.year = {end}.",
            annual="TRUE" if timeline.step == 1 else "FALSE",
            present=timeline[0].end,
            end=timeline[-1].end,
        )
        late = [f.location.name for f in self._forecasts if f.timeline.start > timeline.start]
        warning = "Warning: the first rows of {names} are empty, as the data begin later."
        return join([text, Message(warning, names=listing(late))]) if late else text


def _distinct_codes(run: Run) -> dict[str, int]:
    """An area among the world's data has its file's own code, which another place may have too."""
    spare = (code for code in count(FIRST_SPARE_CODE) if code not in run.codes.values())
    keys: dict[int, str] = {}
    for place in sorted(model_projection(run).locations, key=lambda each: each.kind == "area"):
        code = run.codes[place.key]
        keys[next(spare) if code in keys else code] = place.key
    return {key: code for code, key in keys.items()}


def _from_present(forecasts: Sequence[Forecast]) -> Timeline:
    """From the usual last observed period on: the R packages need the same periods for all."""
    present = Counter(forecast.past[-1] for forecast in forecasts).most_common(1)[0][0]
    pattern, end = forecasts[0].timeline, min(f.timeline[-1].end for f in forecasts)
    if not all(forecast.timeline.aligns_with(pattern) for forecast in forecasts):
        raise ValueError("The forecasts must have the same periods.")
    return Timeline(present.start, pattern.step, 1, pattern.width).through(end)


def _on_timeline(forecast: Forecast, future: Floats, timeline: Timeline) -> Floats:
    """Rows of `future`, each after the forecast's history, for the periods of `timeline`."""
    history = interpolate(forecast.history, forecast.past, forecast.past)  # R can use no gap
    whole = np.hstack([np.tile(history, (len(future), 1)), future])
    columns = (timeline.starts - forecast.timeline.start) // timeline.step
    inside = (columns >= 0) & (columns < whole.shape[1])
    return np.where(inside, whole[:, np.where(inside, columns, 0)], np.nan)

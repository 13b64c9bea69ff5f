"""Tables in the layouts of the R packages bayesPop and bayesLife. Write them as plain CSV.

They need the same periods for all: pass the projection through `in_periods` first.
"""

from collections import Counter
from collections.abc import Iterator
from itertools import count

import numpy as np
import pandas as pd

from engine.analysis.alignment import interpolate
from engine.analysis.other_periods import STEPS, describe_periods
from engine.arrays import Floats
from engine.data.calendar import Timeline
from engine.data.location import SEX_LABELS, Sex
from engine.data.text import listing
from engine.errors import SettingsError
from engine.projection import QUANTILES, Forecast, Projection

_VARIANTS = ("median", "lower 80", "upper 80", "lower 95", "upper 95", "mean", "constant")
_FIRST_SPARE_CODE = 9001


def bayespop_table(projection: Projection, sex: Sex) -> Iterator[pd.DataFrame]:
    """`ascii_trajectories.csv`, a part for each location, since the whole can be very long."""
    forecasts = _forecasts(projection, sex)
    timeline = _from_present(forecasts)
    labels, years = timeline.labels, [period.mid_year for period in timeline]

    def part(forecast: Forecast, code: int) -> pd.DataFrame:
        values = _on_timeline(forecast, forecast.trajectories, timeline)
        return pd.DataFrame(
            {
                "LocID": code,
                "Period": labels * len(values),
                "Year": years * len(values),
                "Trajectory": np.repeat(np.arange(1, len(values) + 1), len(timeline)),
                "e0": values.ravel(),
            }
        )

    return map(part, forecasts, _codes(forecasts))


def user_friendly_table(projection: Projection, sex: Sex) -> pd.DataFrame:
    """`projection_summary_user_friendly.csv`: seven rows a location."""
    forecasts = _forecasts(projection, sex)
    timeline, blocks = _from_present(forecasts), []
    for forecast in forecasts:
        quantiles = forecast.quantiles(list(QUANTILES.values()))
        constant = np.full(len(forecast.future), forecast.history[-1])
        blocks.append(
            _on_timeline(forecast, np.vstack([quantiles, forecast.mean, constant]), timeline)
        )
    keys = pd.DataFrame(
        {
            "country_name": np.repeat([f.location.name for f in forecasts], len(_VARIANTS)),
            "country_code": np.repeat(_codes(forecasts), len(_VARIANTS)),
            "variant": _VARIANTS * len(forecasts),
        }
    )
    return pd.concat([keys, pd.DataFrame(np.vstack(blocks), columns=timeline.labels)], axis=1)


def code_notes(projection: Projection, sex: Sex) -> list[str]:
    """Tells which numbers these tables give to locations that have none of their own."""
    forecasts = _forecasts(projection, sex)
    return [
        f"{forecast.location.name} has no code of its own, and is listed as {code}."
        for forecast, code in zip(forecasts, _codes(forecasts), strict=True)
        if code != forecast.location.code
    ]


def bayespop_note(projection: Projection, sex: Sex) -> str:
    """The arguments under which bayesPop reads `bayespop_table` rightly, or that there are none."""
    forecasts = _forecasts(projection, sex)
    timeline = _from_present(forecasts)
    if not any(timeline.aligns_with(pattern) for pattern in STEPS.values()):
        return (
            f"Warning: bayesPop cannot use {describe_periods(timeline)}. It drops or scrambles "
            "such rows without an error. Export again with --step 1 or --step 5."
        )
    text = (
        f"In bayesPop's pop.predict, set annual = {'TRUE' if timeline.step == 1 else 'FALSE'}, "
        f"present.year = {timeline[0].end}, end.year = {timeline[-1].end}."
    )
    if late := [f.location.name for f in forecasts if f.timeline.start > timeline.start]:
        text += f" Warning: the first rows of {listing(late)} are empty, as the data begin later."
    return text


def _forecasts(projection: Projection, sex: Sex) -> list[Forecast]:
    forecasts = [forecast for forecast in projection.forecasts if forecast.sex == sex]
    if not forecasts:
        raise SettingsError(
            f"This run has no projection for {SEX_LABELS[sex].lower()}. "
            f"Choose {' or '.join(projection.sexes)}."
        )
    return forecasts


def _codes(forecasts: list[Forecast]) -> list[int]:
    own = [forecast.location.code for forecast in forecasts]
    spare = (code for code in count(_FIRST_SPARE_CODE) if code not in own)
    return [next(spare) if code is None or code in own[:i] else code for i, code in enumerate(own)]


def _from_present(forecasts: list[Forecast]) -> Timeline:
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

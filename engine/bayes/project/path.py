"""The one path from series and their parameters to forecasts, by the method of the settings."""

import numpy as np

from engine.bayes.methods import METHODS
from engine.bayes.project.batch import Batch, Shocks
from engine.projection import Forecast


def forecasts_of(batch: Batch, row: int, shocks: Shocks | None = None) -> list[Forecast]:
    """For each sex that the location in this row has data for."""
    method, timeline, made = METHODS[batch.settings.method], batch.timeline, []
    paths = method.futures(batch, row, shocks or {})
    for sex, future in paths.items():
        history = batch.history(row, sex)
        first = int(np.flatnonzero(np.isfinite(history))[0])
        made.append(
            Forecast(
                batch.locations[row],
                sex,
                timeline.part(first, len(timeline)),
                history[first:],
                future.T,
                tuple(method.cautions(batch, row, sex, paths)),
                method.trend(batch, sex)[row, first : len(history)] if method.trend else None,
            )
        )
    return made

"""The one path from series and their parameters to forecasts, by the method of the settings."""

import numpy as np

from engine.bayes.methods import METHODS
from engine.bayes.project.batch import Batch, Shocks
from engine.bayes.project.caveats import STATED_ERROR
from engine.bayes.project.data_errors import with_typical_errors
from engine.projection import Forecast


def forecasts_of(batch: Batch, row: int, shocks: Shocks | None = None) -> list[Forecast]:
    """For each sex that the location in this row has data for."""
    method, timeline, made = METHODS[batch.settings.method], batch.timeline, []
    paths = method.futures(batch, row, shocks or {})
    is_typical = batch.settings.data_error == "typical" and not batch.world.is_sure
    for sex, future in (with_typical_errors(batch, row, paths) if is_typical else paths).items():
        stated = [STATED_ERROR] * (is_typical and batch.states_its_error(sex))
        history = batch.history(row, sex)
        first = int(np.flatnonzero(np.isfinite(history))[0])
        made.append(
            Forecast(
                batch.locations[row],
                sex,
                timeline.part(first, len(timeline)),
                history[first:],
                future.T,
                (*method.cautions(batch, row, sex, paths), *stated),
                method.trend(batch, sex)[row, first : len(history)] if method.trend else None,
            )
        )
    return made

"""The classic method, as the table of methods lists it, and where it does not suit."""

from collections.abc import Iterator

import numpy as np

from engine.bayes.methods import Method, Paths
from engine.bayes.project import caveats
from engine.bayes.project.adaptive.trends import Trends
from engine.bayes.project.batch import Batch
from engine.bayes.project.classic.walks import classic_paths
from engine.cautions import Caution
from engine.data.location import Sex

_FAR_BELOW = 1.0  # years
_NOTABLY_WIDER = 1.1
_TRAJECTORIES_ENOUGH_FOR_A_MEAN = 50


def _cautions(batch: Batch, row: int, sex: Sex, paths: Paths) -> Iterator[Caution]:
    last, settings, trends = batch.last(row, sex), batch.settings, batch.once(Trends)
    label, history = batch.past[last].label, batch.history(row, sex)
    shortfall = trends.lines[sex][row, last] - history[-1]
    if shortfall > _FAR_BELOW and history[-1] < np.nanmax(history):
        yield caveats.below_trend(label, shortfall)
    elif batch.past.holding(settings.skipped_years)[last]:
        yield caveats.starts_from_skipped(label)
    fitted: Sex = sex if sex in batch.posteriors else "female"
    levels = paths[fitted][:, :_TRAJECTORIES_ENOUGH_FOR_A_MEAN].mean(axis=1)
    spread = batch.posteriors[fitted].variance_curve(levels)
    calm = spread / trends.background.widening[fitted](levels)
    if np.linalg.norm(spread) > _NOTABLY_WIDER * np.linalg.norm(calm):
        local = (year for crisis in settings.local_crises for year in crisis.years)
        named = {*settings.crisis_years, *local} - set(settings.skipped_years)
        held = (year for year in sorted(named) if batch.world.past.holding([year]).any())
        yield caveats.crisis_variance(tuple(held))


CLASSIC = Method(
    "Classic",
    "The published model, as the UN uses it, in which every fall is permanent",
    "The projection is by the classic method, in which every change is permanent.",
    classic_paths,
    _cautions,
    scored_as="bayes",
)

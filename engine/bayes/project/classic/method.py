"""The classic method, as the table of methods lists it, and where it does not suit."""

from collections.abc import Iterator

import numpy as np

from engine.bayes.methods import Method, Paths
from engine.bayes.project import caveats
from engine.bayes.project.adaptive.constants import SLIGHT
from engine.bayes.project.adaptive.endings import Ending
from engine.bayes.project.adaptive.trends import Trends
from engine.bayes.project.batch import Batch
from engine.bayes.project.classic.walks import classic_paths
from engine.cautions import Caution
from engine.data.location import Sex

_NOTABLY_WIDER = 1.1
_TRAJECTORIES_ENOUGH_FOR_A_MEAN = 50


def _cautions(batch: Batch, row: int, sex: Sex, paths: Paths) -> Iterator[Caution]:
    """Where the adaptive method would do no better, none of them advises it."""
    ending = Ending.of(batch, row, sex)
    yield from ending.unsuited
    for caution in (*_of_the_start(batch, row, sex, ending), *_of_the_spread(batch, sex, paths)):
        yield caution.but(cure="") if ending.unsuited else caution


def _of_the_start(batch: Batch, row: int, sex: Sex, ending: Ending) -> Iterator[Caution]:
    if ending.named_loss > SLIGHT:
        yield caveats.in_crisis_year(ending.label, ending.named_loss)
    elif ending.shortfall > SLIGHT and ending.fell and not ending.unsuited:
        yield caveats.below_trend(ending.label, ending.shortfall)
    elif batch.past.holding(batch.settings.skipped_years)[batch.last(row, sex)]:
        yield caveats.starts_from_skipped(ending.label)


def _of_the_spread(batch: Batch, sex: Sex, paths: Paths) -> Iterator[Caution]:
    settings, trends = batch.settings, batch.once(Trends)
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

"""The adaptive method, as the table of methods lists it."""

from collections.abc import Iterator, Sequence

import numpy as np
from scipy.special import ndtri

from engine.arrays import Floats
from engine.bayes.methods import Method, Paths
from engine.bayes.project import caveats
from engine.bayes.project.adaptive.constants import SLIGHT
from engine.bayes.project.adaptive.draws import Draws
from engine.bayes.project.adaptive.endings import Ending
from engine.bayes.project.adaptive.futures import Futures
from engine.bayes.project.adaptive.trends import Trends
from engine.bayes.project.adaptive.wording import TUNING_NOTE, account
from engine.bayes.project.batch import Batch, Shocks
from engine.bayes.settings import Settings
from engine.cautions import Caution, Gravity
from engine.data.location import Location, Sex
from engine.data.years import format_years


def _futures(batch: Batch, row: int, shocks: Shocks) -> Paths:
    pools, draws = batch.world.once(Trends).pools, Draws(batch, [row], shocks)
    together = Futures(batch.once(Trends), pools, draws).paths()
    return {sex: values[:, 0] for sex, values in together.items()}


def _cautions(batch: Batch, row: int, sex: Sex, paths: Paths) -> Iterator[Caution]:
    ending = Ending.of(batch, row, sex)
    yield from ending.unsuited
    if ending.is_hidden and ending.named_loss > SLIGHT:
        yield caveats.taken_as_passing(ending.label, ending.named_loss)


def _notes(settings: Settings, locations: Sequence[Location]) -> Iterator[Caution]:
    own = {place.name: settings.local_crisis_years(place.key) for place in locations}
    named = [format_years(settings.crisis_years)] if settings.crisis_years else []
    named += [f"{format_years(years)} in {name}" for name, years in own.items() if years]
    text = (
        "The adaptive method is LifeGUI's own, and has not been peer reviewed. "
        f"Crisis years: {'; '.join(named) or 'none'}."
    )
    yield Caution(text, gravity=Gravity.DETAIL, scope="future", kind="adaptive")


def _past_errors(batch: Batch, sex: Sex) -> Floats:
    """By their rank, as the simulation draws them, so that no crisis outweighs all other years."""
    rows = np.isfinite(batch.values[sex]).any(axis=1)
    errors = batch.once(Trends).filtered[sex].errors[rows, 1:]
    known = np.sort(errors[np.isfinite(errors)])
    scores = ndtri((np.searchsorted(known, errors) + 0.5) / (len(known) + 1))
    return np.where(np.isnan(errors), np.nan, scores)


ADAPTIVE = Method(
    "Adaptive",
    "Crises pass, and the recent pace counts (LifeGUI's own, not peer reviewed)",
    "The projection is by the adaptive method, which lets crises pass. It is LifeGUI's own, and "
    "has not been peer reviewed; its equations and scores follow.",
    _futures,
    _cautions,
    notes=_notes,
    trend=lambda batch, sex: batch.once(Trends).lines[sex],
    past_errors=_past_errors,
    account=account,
    uses_crisis_years=True,
    scoring_notes=(TUNING_NOTE,),
)

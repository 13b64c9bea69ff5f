"""How a series ends, which decides what either method must say of it."""

from dataclasses import dataclass

import numpy as np

from engine.bayes.project import caveats
from engine.bayes.project.adaptive.constants import NAMED_DEPTH
from engine.bayes.project.adaptive.trends import Trends
from engine.bayes.project.batch import Batch
from engine.cautions import Caution
from engine.data.location import Sex

LONG = 15  # years


@dataclass(frozen=True)
class Ending:
    """Of one sex, whose last value is of the period `label`.

    Attributes:
        shortfall: What that value lies below the trend.
        named_loss: The part of it that a named crisis explains, if the value is of one.
        is_hidden: Whether no other value shows the trend of the last years before that crisis.
        fell: Whether an earlier value is higher.
        unsuited: Why neither method suits the series, if so.
    """

    label: str
    shortfall: float
    named_loss: float
    is_hidden: bool
    fell: bool
    unsuited: tuple[Caution, ...]

    @classmethod
    def of(cls, batch: Batch, row: int, sex: Sex) -> "Ending":
        trends, history = batch.once(Trends), batch.history(row, sex)
        last, seen = len(history) - 1, np.flatnonzero(np.isfinite(history))
        label, trend = batch.label(sex, last), trends.lines[sex][row, : last + 1]
        named = trends.named[row, : last + 1]
        calm = np.where(named, trend + trends.deviations[sex][row, : last + 1], history)
        is_hidden = bool(named[last] and trends.filtered[sex].informs[row, last])
        # A hidden trend is a guess, which must not talk a decline away.
        levels = np.minimum(calm, history + NAMED_DEPTH) if is_hidden else calm
        peak, unsuited = int(seen[levels[seen].argmax()]), []
        if (last - peak) * batch.past.step >= LONG:
            unsuited.append(caveats.long_decline(batch.label(sex, peak), LONG))
        if named[seen].all():
            unsuited.append(caveats.only_crisis_years(label))
        return cls(
            label,
            float(trend[last] - history[last]),
            float(calm[last] - history[last]),
            is_hidden,
            bool(history[last] < history[seen].max()),
            tuple(unsuited),
        )

"""A whole model by age in one file: every rate falls by 2% a period from the last observed one."""

import numpy as np

from engine.rates.catalogue import Extrapolation
from engine.rates.forms import Components, Fitted

FALL = 0.02


def _fit(task):
    (surface,), settings, steps, _ = task
    last = surface.log_rates[:, -1]
    kt = -FALL * np.arange(1 - len(surface.data.timeline), 1 + steps)[None]
    past, future = kt[:, :-steps], kt[:, -steps:]
    paths = future[:, None] * np.linspace(0.5, 1.5, settings.trajectories)[:, None]
    fit = Components(last, np.ones((len(last), 1)), past, last, future, paths, 0 * last)
    return [Fitted(fit, ("All rates fall alike.",))]


TOY = Extrapolation(
    "Steady fall", "Every rate falls by 2%.", "Nobody 2020", fit=_fit, jump_off="observed"
)

"""The constants of the adaptive method. `tests/benchmarks/adaptive_tuning.py` chooses them."""

import math
from dataclasses import astuple, dataclass, replace
from typing import Literal

import numpy as np

Subject = Literal["level", "gap"]
"""Life expectancy of a fitted sex, or male less female life expectancy."""


@dataclass(frozen=True)
class Constants:
    """For one time step. The symbols are those of the manual.

    Attributes:
        world_share: w, the weight of the countries' mean curve against a location's own.
        threshold: c, the largest ordinary error, in units of the series' usual error.
        persistence: ρ, the share of a deviation that is left after a step.
        lasting: α, the share of an ordinary error that moves the trend.
        momentum_kept: φ, the share of the momentum that is left after a step.
        momentum_gain: β, the share of an ordinary error that becomes momentum.
        volatility_gain: λ, the weight of the latest error in the volatility.
        spread: m, by which future errors exceed past ones.
        momentum_spread: n, the same for what they add to the momentum.
        recovery_gain: η, how much each year of a crisis's depth adds to the rate at which it ends.
        recovery_sd: κ, the share by which a deviation may ease or deepen before it ends.
    """

    world_share: float
    threshold: float
    persistence: float
    lasting: float
    momentum_kept: float
    momentum_gain: float
    volatility_gain: float
    spread: float
    momentum_spread: float
    recovery_gain: float
    recovery_sd: float


# No year before 2020 is named, so these are not tuned: they are what naming a crisis asserts.
NAMED_DEPTH = 1.5  # years of life expectancy, as a rule
NAMED_DEEP = 4.4  # the most that an own series is taken to have lost; 1 in 20 lost more in 2021
NAMED_PERSISTENCE = 0.4  # the share that is left after a year
NAMED_PERSISTENCE_SD = 0.3

# `tests/benchmarks/adaptive_recovery.py` shows where these come from.
SLIGHT = 1.0  # years of life expectancy: a shortfall that is no crisis
SUDDEN = 5.0  # years: a fall that took no longer may end at once
REGAINING = 0.33  # the years that its repayment takes, for each further year that a fall took
CATCHING_UP = 2.0  # the same for the gains that were forgone meanwhile
FASTEST = 2.4  # years a year: the quickest recovery, over five years, from a crisis of decades

CONSTANTS: dict[Subject, dict[int, Constants]] = {
    "level": {
        1: Constants(0.5, 1.0, 0.95, 0.6, 0.92, 0.2, 0.15, 0.9, 0.9, 0.015, 0.2),
        5: Constants(0.6, 1.5, 0.7, 1.0, 0.6, 0.7, 0.15, 1.1, 1.1, 0.1, 0.4),
        10: Constants(0.5, 1.0, 0.5, 1.0, 0.4, 0.5, 0.25, 0.9, 1.2, 0.3, 0.4),
    },
    "gap": {
        1: Constants(0, 0.5, 0.95, 0.4, 0.86, 0.25, 0.45, 0.6, 1.0, 0, 0),
        5: Constants(0, 0.75, 0.5, 0.5, 0.5, 0.6, 0.1, 0.8, 1.0, 0, 0),
        10: Constants(0, 0.5, 0.5, 0.8, 0.3, 0.6, 0.05, 0.8, 0.9, 0, 0),
    },
}


def constants_for(step: float, subject: Subject = "level") -> Constants:
    """Interpolated between the tuned steps. Over a longer step, more fades."""
    steps, rows = zip(*CONSTANTS[subject].items(), strict=True)
    columns = np.array([astuple(row) for row in rows]).T
    found = Constants(*(float(np.interp(math.log(step), np.log(steps), c)) for c in columns))
    beyond = max(step / steps[-1], 1)
    return replace(
        found, persistence=found.persistence**beyond, momentum_kept=found.momentum_kept**beyond
    )

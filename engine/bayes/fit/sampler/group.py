"""A group of chains with its tuning, which is all that it needs to go on."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace

import numpy as np

from engine.arrays import Floats
from engine.bayes.fit.moves.guide import Guide
from engine.bayes.fit.moves.paths import Paths
from engine.bayes.fit.moves.penalty import Penalty
from engine.bayes.fit.moves.survey import Survey
from engine.bayes.fit.target.chains import Chains
from engine.bayes.fit.target.model import Model
from engine.bayes.run import SamplerState

_FEW_COUNTRIES = 50


@dataclass(frozen=True, eq=False)
class Tuning:
    """The source of every proposal. It decides how quickly the chains move, and never where to."""

    survey: Survey
    guide: Guide
    paths: Paths
    penalty: Penalty

    @classmethod
    def initial(cls, model: Model) -> "Tuning":
        survey, guide = Survey.from_prior(model), Guide.from_prior(model)
        return cls(survey, guide, Paths.initial(model), Penalty.initial(model))

    @classmethod
    def unpack(cls, states: Sequence[SamplerState]) -> "Tuning":
        """The average of the groups' tunings, as a copy that the moves may change."""
        survey, guide, paths, penalty = (
            {field.name: _average(states, field.name) for field in fields(kind)}
            for kind in (Survey, Guide, Paths, Penalty)
        )
        return cls(Survey(**survey), Guide(**guide), Paths(**paths), Penalty(**penalty))

    def learnt_from(self, model: Model, world: Floats, draws: Chains) -> "Tuning":
        """`world` is (draws, 13). The `draws`, which may be fewer, stand in the place of chains."""
        fewer = Chains(*(values[..., ::3, :] for values in vars(draws).values()))
        return replace(
            self,
            survey=self.survey.learnt_from(model, world, draws),
            guide=Guide.from_draws(model, fewer),
            paths=self.paths.learnt_from(world),
        )

    def pack(self, world: Floats, countries: Floats) -> SamplerState:
        """With the group's chains, which stand at `world` (chains, 13) and `countries`."""
        parts = (self.survey, self.guide, self.paths, self.penalty)
        tuning = {name: values for part in parts for name, values in vars(part).items()}
        return {"world": world, "countries": countries, **tuning}


def _average(states: Sequence[SamplerState], name: str) -> Floats:
    # In one layout, however the arrays came: matrix products round differently in another.
    return np.ascontiguousarray(sum(state[name] for state in states) / len(states))


def grouped(tuning: Tuning, world: Floats, countries: Floats) -> tuple[SamplerState, ...]:
    """The states of the groups in which all chains are computed.

    Each chain has a group, and so a core, to itself. With few countries, two cost little more than
    one. The workers have no say in this, so results do not depend on them.
    """
    size = 2 if countries.shape[1] < _FEW_COUNTRIES else 1
    parts = (slice(first, first + size) for first in range(0, len(world), size))
    return tuple(tuning.pack(world[part], countries[part]) for part in parts)

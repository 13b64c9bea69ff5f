"""A run of the Bayesian model as a value, at any point between its start and its projection."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import count
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from engine.arrays import Floats
from engine.bayes.model.curve import WHOLE_LEVELS, GainCurves, LevelTable
from engine.bayes.model.variance_curve import VarianceCurve
from engine.bayes.settings import Settings
from engine.data.credits import data_credit
from engine.data.location import Location, Sex
from engine.data.panel import Panel
from engine.data.population import FIRST_SPARE_CODE, Population, areas_by_nation
from engine.data.sources import source_name, without_files
from engine.messages import Message
from engine.projection import Projection

_DRAWS_AVERAGED = 200

Stage = Literal["variance", "warm-up", "sampling", "done"]
SamplerState = Mapping[str, NDArray[Any]]
"""All that a group of chains needs to go on, as plain arrays.

Its random state follows from the seed, the stage and the number of scans.
"""


@dataclass(frozen=True, eq=False)
class Diagnostics:
    """Convergence of one fit. Arrays follow `WORLD_PARAMETERS`.

    `gain_rhat` is R-hat of each informing country's expected next gain. It is costly, so it is
    None until the world parameters pass, or the run ends.
    """

    mean: Floats
    sd: Floats
    rhat: Floats
    ess_bulk: Floats
    ess_tail: Floats
    gain_rhat: Floats | None
    converged: bool


@dataclass(frozen=True, eq=False)
class Fit:
    """The chains of one sex.

    `world_draws` is (chains, draws, 13) and `country_draws` is (chains, draws, locations, 6), for
    the `locations` that inform the model. One draw is kept in `thinning` of the stage's `scans`.
    The draws are those of the present stage: they are the posterior's only from "sampling" on.
    """

    sex: Sex
    locations: tuple[Location, ...]
    stage: Stage
    variance_curve: VarianceCurve
    scans: int
    thinning: int
    world_draws: Floats
    country_draws: Floats
    sampler_states: tuple[SamplerState, ...]
    diagnostics: Diagnostics | None = None

    @property
    def converged(self) -> bool:
        return self.diagnostics is not None and self.diagnostics.converged


@dataclass(frozen=True, eq=False)
class Posterior:
    """The parameters behind each trajectory of one sex, for every projected location.

    `world` is (trajectories, 13) and `countries` is (locations, trajectories, 6). k and z are
    gains over one time step of the data. `released` says that the first release drew them.
    """

    locations: tuple[Location, ...]
    world: Floats
    countries: Floats
    variance_curve: VarianceCurve
    released: bool = False

    @cached_property
    def variance_table(self) -> LevelTable:
        return LevelTable(self.variance_curve)

    @cached_property
    def mean_curves(self) -> Floats:
        """The posterior mean gain of each location, at `WHOLE_LEVELS`."""
        draws = self.countries[:, :_DRAWS_AVERAGED, np.newaxis]
        return np.array([GainCurves(own)(WHOLE_LEVELS).mean(axis=0) for own in draws], float)


@dataclass(frozen=True)
class GapModel:
    """The fitted model of the gap between the sexes (Raftery, Lalic and Gerland 2014)."""

    coefficients: tuple[float, ...]
    scale: float
    degrees_of_freedom: float
    high_level_sd: float


@dataclass(frozen=True, eq=False)
class Run:
    """Data, settings and results. `panel` is as the user gave it, before any setting cut it.

    `posteriors` has the fitted sexes: males that come from `gap_model` have none. The user's
    `own` populations have no say in any of that. The `nations` among them are in `projection`, and
    `own_curves` holds their parameters, (trajectories, 6), by `Location.key` and sex.
    """

    panel: Panel
    settings: Settings
    fits: tuple[Fit, ...]
    seconds: float = 0.0
    posteriors: Mapping[Sex, Posterior] = field(default_factory=dict)
    gap_model: GapModel | None = None
    projection: Projection | None = None
    own: tuple[Population, ...] = ()
    own_curves: Mapping[tuple[str, Sex], Floats] = field(default_factory=dict)

    @cached_property
    def nations(self) -> tuple[Population, ...]:
        """The own populations that follow no other."""
        return tuple(each for each in self.own if each.within is None)

    @cached_property
    def areas(self) -> dict[str, tuple[Population, ...]]:
        """The other ones, by the `Location.key` of their nation."""
        return areas_by_nation(self.own)

    @property
    def divided(self) -> list[Location]:
        """The nations that have areas."""
        return [areas[0].within for areas in self.areas.values() if areas[0].within]

    def is_area(self, key: str) -> bool:
        """Whether that location follows a nation."""
        return (own := self.population(key)) is not None and own.within is not None

    def population(self, key: str) -> Population | None:
        return self._populations.get(key)

    @cached_property
    def _populations(self) -> dict[str, Population]:
        return {each.location.key: each for each in self.own}

    @property
    def credit(self) -> str:
        """The sources of the data, as a sentence."""
        return data_credit(source_name(self.panel), *(each.source for each in self.nations))

    @property
    def world_credit(self) -> str:
        """For what comes from the world's fit alone, in which no own series has a part."""
        return data_credit(source_name(self.panel))

    @cached_property
    def codes(self) -> dict[str, int]:
        """By `Location.key`, the one number under which R's tables list each place."""
        known = {each.location.key: each.location.code or each.code for each in self.own}
        known = {p.key: p.code for p in self.panel.locations} | known
        taken = set(known.values())
        spare = (code for code in count(FIRST_SPARE_CODE) if code not in taken)
        return {key: next(spare) if code is None else code for key, code in known.items()}

    def own_of(self, key: str) -> Population | None:
        """The own series that is projected for that location, if there is one."""
        is_projected = any(own_key == key for own_key, _ in self.own_curves)
        return self.population(key) if is_projected else None

    def source_of(self, key: str, sex: Sex) -> str:
        """That of one series."""
        own, world = self.own_of(key), source_name(self.panel, key, sex)
        if own is None or sex not in own.sexes:
            return world
        forecast = self.projection.find(key, sex) if self.projection else None
        first, name = own.by_sex[sex].periods[0], without_files(own.source)
        if forecast is not None and forecast.timeline.start < first.start:
            key = "{name}; before {period}, {world}"
            return Message(key, name=name, period=first.label, world=world)
        return name

    @property
    def finished(self) -> bool:
        """Whether sampling has ended, by convergence or at the limit."""
        return all(fit.stage == "done" for fit in self.fits)

    @property
    def converged(self) -> bool:
        return all(fit.converged for fit in self.fits)

"""The course of one fit, block by block: variance curve, warm-up, sampling, convergence."""

from dataclasses import replace

import numpy as np

from engine.arrays import Floats
from engine.bayes.convergence import diagnose
from engine.bayes.curve import expected_gain
from engine.bayes.run import Fit, SamplerState, Stage
from engine.bayes.sampler.chains import Chains
from engine.bayes.sampler.guide import Guide
from engine.bayes.sampler.model import Model
from engine.bayes.sampler.scan import BLOCK_SCANS, Block, BlockResult, Group
from engine.bayes.sampler.workers import Workers
from engine.bayes.seeds import stream
from engine.bayes.selection import Selection
from engine.bayes.settings import Settings
from engine.bayes.variance_curve import CONSTANT_VARIANCE, VarianceCurve
from engine.bayes.variance_fit import fit_variance_curve
from engine.data.population import Sex

CHAINS_A_GROUP = 2
"""Chains that are computed together. Fixed, so that results do not depend on the workers."""

_MOST_DRAWS = 1600  # a chain; beyond it, every other draw is dropped
_FIRST_THINNING = 2
_SCANS_BETWEEN_CHECKS = 250


def new_fit(selection: Selection, sex: Sex) -> Fit:
    settings, rows = selection.settings, selection.informing(sex)
    curve = settings.variance if isinstance(settings.variance, VarianceCurve) else CONSTANT_VARIANCE
    model = Model.of(selection, sex, rows, curve)
    rng = np.random.default_rng(stream(settings.seed, "start", sex))
    sizes = np.diff([*range(0, settings.chains, CHAINS_A_GROUP), settings.chains])
    return Fit(
        sex=sex,
        locations=tuple(selection.panel.locations[row] for row in np.flatnonzero(rows)),
        stage="variance" if settings.variance == "estimated" else "warm-up",
        variance_curve=curve,
        scans=0,
        thinning=_FIRST_THINNING,
        world_draws=np.empty((settings.chains, 0, 13)),
        country_draws=np.empty((settings.chains, 0, rows.sum(), 6), dtype=np.float32),
        sampler_states=tuple(Group.initial(model, size, rng).pack() for size in sizes),
    )


def stage_length(stage: Stage, settings: Settings) -> int:
    """The most scans that a stage takes: whole blocks."""
    wanted = {"variance": settings.warm_up // 3, "warm-up": settings.warm_up}
    return -(-wanted.get(stage, settings.max_scans) // BLOCK_SCANS) * BLOCK_SCANS


class Fitter:
    """Moves a fit on. Every `fit` that it has held stays valid, and can be resumed."""

    fit: Fit
    _model: Model

    def __init__(self, selection: Selection, fit: Fit, workers: Workers) -> None:
        self._selection, self._settings, self._workers = selection, selection.settings, workers
        self._rows = selection.informing(fit.sex)
        self._adopt(fit)

    def advance(self) -> None:
        """Runs one block of scans in every chain."""
        if self.fit.stage != "sampling" and self._stage_is_over():
            self._begin_next_stage()
        fit = self.fit
        blocks = [
            Block(
                state,
                stream(self._settings.seed, "scans", fit.sex, fit.stage, fit.scans, group),
                fit.scans,
                fit.thinning,
                adapt=fit.stage != "sampling",
            )
            for group, state in enumerate(fit.sampler_states)
        ]
        self._record(self._workers.run(self._model, blocks))
        if fit.stage == "sampling":
            self._check_convergence()
        elif self._stage_is_over() or self.fit.scans % self._scans_between_tunings() == 0:
            self.fit = replace(self.fit, sampler_states=self._retuned())

    def _adopt(self, fit: Fit) -> None:
        self.fit = fit
        self._model = Model.of(self._selection, fit.sex, self._rows, fit.variance_curve)
        self._world, self._countries = _with_room(fit.world_draws), _with_room(fit.country_draws)

    def _scans_between_tunings(self) -> int:
        return 2 * BLOCK_SCANS if self.fit.scans <= 4 * BLOCK_SCANS else 6 * BLOCK_SCANS

    def _stage_is_over(self) -> bool:
        return self.fit.scans >= stage_length(self.fit.stage, self._settings)

    def _begin_next_stage(self) -> None:
        fit = self.fit
        if fit.stage == "variance":
            fit = replace(fit, stage="warm-up", variance_curve=self._variance_curve())
        else:
            fit = replace(fit, stage="sampling")
        no_world, no_countries = fit.world_draws[:, :0], fit.country_draws[:, :0]
        fit = replace(fit, world_draws=no_world, country_draws=no_countries)
        self._adopt(replace(fit, scans=0, thinning=_FIRST_THINNING))

    def _variance_curve(self) -> VarianceCurve:
        levels, gains = (values[self._rows] for values in self._selection.gains(self.fit.sex))
        draws = _settled(self.fit.country_draws, most=200)
        expected = sum(expected_gain(levels, draw[:, np.newaxis]) for draw in draws) / len(draws)
        used = np.isfinite(gains)
        return fit_variance_curve(levels[used], (gains - expected)[used])

    def _record(self, results: list[BlockResult]) -> None:
        start, thinning = self.fit.world_draws.shape[1], self.fit.thinning
        stop = start + results[0].world.shape[1]
        self._world[:, start:stop] = np.concatenate([result.world for result in results])
        self._countries[:, start:stop] = np.concatenate([result.countries for result in results])
        if stop >= _MOST_DRAWS:
            self._world = _with_room(self._world[:, 1:stop:2])
            self._countries = _with_room(self._countries[:, 1:stop:2])
            stop, thinning = stop // 2, thinning * 2
        self.fit = replace(
            self.fit,
            scans=self.fit.scans + BLOCK_SCANS,
            thinning=thinning,
            world_draws=self._world[:, :stop],
            country_draws=self._countries[:, :stop],
            sampler_states=tuple(result.state for result in results),
        )

    def _retuned(self) -> tuple[SamplerState, ...]:
        world, countries = self.fit.world_draws, self.fit.country_draws
        draws = Chains.from_draws(_settled(world, most=1200), _settled(countries, most=1200))
        guide, settled = Guide.from_draws(self._model, draws), _settled(world, most=4000)
        groups = [Group.unpack(state) for state in self.fit.sampler_states]
        scouted = np.concatenate([g.scouts.trail[len(g.scouts.trail) // 5 :] for g in groups])
        penalty = np.mean([group.scouts.penalty for group in groups], axis=0)
        for group in groups:
            group.guide, group.paths = guide, group.paths.learnt_from(settled, scouted)
            group.scouts.penalty = penalty
        return tuple(group.pack() for group in groups)

    def _check_convergence(self) -> None:
        at_limit = self._stage_is_over()
        if at_limit or self.fit.scans % _SCANS_BETWEEN_CHECKS == 0:
            diagnostics = diagnose(self.fit, self._selection, complete=at_limit)
            stage: Stage = "done" if at_limit or diagnostics.converged else "sampling"
            self.fit = replace(self.fit, stage=stage, diagnostics=diagnostics)


def _with_room(draws: Floats) -> Floats:
    """A copy that later draws can be written behind, without touching views of the earlier."""
    room = np.empty((len(draws), _MOST_DRAWS + BLOCK_SCANS, *draws.shape[2:]), dtype=draws.dtype)
    room[:, : draws.shape[1]] = draws
    return room


def _settled(draws: Floats, most: int) -> Floats:
    """Up to about `most` of the later two thirds of all chains' draws, along one axis."""
    later = draws[:, draws.shape[1] // 3 :]
    return np.concatenate(list(later[:, :: -(-len(later) * later.shape[1] // most)]))

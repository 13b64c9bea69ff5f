"""The course of one fit, block by block: variance curve, warm-up, sampling, convergence."""

from dataclasses import replace

import numpy as np

from engine.arrays import Floats
from engine.bayes.fit.chain_statistics import rank_rhat
from engine.bayes.fit.convergence import diagnose
from engine.bayes.fit.sampler.group import Tuning, grouped
from engine.bayes.fit.sampler.scan import BLOCK_SCANS, Block, BlockResult
from engine.bayes.fit.sampler.start import dispersed_chains
from engine.bayes.fit.sampler.workers import Workers
from engine.bayes.fit.target.chains import Chains
from engine.bayes.fit.target.model import Model
from engine.bayes.fit.variance_fit import fit_variance_curve
from engine.bayes.model.curve import expected_gain
from engine.bayes.model.variance_curve import CONSTANT_VARIANCE, VarianceCurve
from engine.bayes.run import Fit, SamplerState, Stage
from engine.bayes.seeds import stream
from engine.bayes.selection import Selection
from engine.bayes.settings import Settings
from engine.data.location import Sex

_MOST_DRAWS = 1600  # a chain; beyond it, every other draw is dropped
_FIRST_THINNING = 1
FIRST_CHECK = 500  # so that four chains hold a draw for each of the usual trajectories
_SCANS_BETWEEN_CHECKS = 250
_SETTLED_RHAT = 1.1


def new_fit(selection: Selection, sex: Sex) -> Fit:
    settings, rows = selection.settings, selection.informing(sex)
    curve = settings.variance if isinstance(settings.variance, VarianceCurve) else CONSTANT_VARIANCE
    model = Model.of(selection, sex, rows, curve)
    rng = np.random.default_rng(stream(settings.seed, "start", sex))
    chains = dispersed_chains(model, settings.chains, rng)
    return Fit(
        sex=sex,
        locations=tuple(selection.panel.locations[row] for row in np.flatnonzero(rows)),
        stage="variance" if settings.variance == "estimated" else "warm-up",
        variance_curve=curve,
        scans=0,
        thinning=_FIRST_THINNING,
        world_draws=np.empty((settings.chains, 0, 13)),
        country_draws=np.empty((settings.chains, 0, rows.sum(), 6), dtype=np.float32),
        sampler_states=grouped(Tuning.initial(model), chains.world_draw(), chains.country_draw()),
    )


def stage_length(stage: Stage, settings: Settings) -> int:
    """The most scans that a stage takes: whole blocks."""
    wanted = {"variance": settings.warm_up // 3, "warm-up": settings.warm_up}
    return -(-wanted.get(stage, settings.max_scans) // BLOCK_SCANS) * BLOCK_SCANS


def least_stage_length(stage: Stage, settings: Settings) -> int:
    """The fewest scans of a stage before the sampling: a fifth of the most, or two blocks."""
    most = stage_length(stage, settings)
    return min(max(-(-most // (5 * BLOCK_SCANS)), 2) * BLOCK_SCANS, most)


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
                fit.stage,
            )
            for group, state in enumerate(fit.sampler_states)
        ]
        self._record(self._workers.run(self._model, blocks))
        if fit.stage == "sampling":
            self._check_convergence()
        elif self._is_time_to_tune():
            self.fit = replace(self.fit, sampler_states=self._retuned())

    def _adopt(self, fit: Fit) -> None:
        self.fit = fit
        self._model = Model.of(self._selection, fit.sex, self._rows, fit.variance_curve)
        self._world, self._countries = _with_room(fit.world_draws), _with_room(fit.country_draws)

    def _is_time_to_tune(self) -> bool:
        fit = self.fit
        due = fit.scans == BLOCK_SCANS or fit.scans % (2 * BLOCK_SCANS) == 0
        return due or fit.stage == "variance" or self._stage_is_over()

    def _stage_is_over(self) -> bool:
        """At its limit; or, before the sampling, as soon as the chains agree well enough."""
        fit = self.fit
        if fit.scans >= stage_length(fit.stage, self._settings):
            return True
        if fit.stage == "sampling" or fit.scans < least_stage_length(fit.stage, self._settings):
            return False
        later = fit.world_draws[:, fit.world_draws.shape[1] // 2 :].transpose(2, 0, 1)
        # The variance curve needs only the residuals, and those have settled when ω has.
        judged = later[-1:] if fit.stage == "variance" else later
        return bool((rank_rhat(judged) <= _SETTLED_RHAT).all())

    def _begin_next_stage(self) -> None:
        fit = self.fit
        if fit.stage == "variance":
            fit = replace(self._with_variance_curve(), stage="warm-up")
        else:
            fit = replace(fit, stage="sampling")
        no_world, no_countries = fit.world_draws[:, :0], fit.country_draws[:, :0]
        fit = replace(fit, world_draws=no_world, country_draws=no_countries)
        self._adopt(replace(fit, scans=0, thinning=_FIRST_THINNING))

    def _with_variance_curve(self) -> Fit:
        levels, gains = (values[self._rows] for values in self._selection.gains(self.fit.sex))
        draws = _settled(self.fit.country_draws, most=200)
        starts = levels.astype(np.float32)
        expected = sum(expected_gain(starts, draw[:, np.newaxis]) for draw in draws) / len(draws)
        used = np.isfinite(gains)
        levels, residuals = levels[used], (gains - expected)[used]
        curve = fit_variance_curve(levels, residuals)
        # ω moves in short steps, so it starts where the new curve puts it.
        omega = np.sqrt(np.mean((residuals / curve(levels)) ** 2))
        omega = np.clip(omega, 1e-3, self._model.priors.omega_upper)
        states = tuple(
            {**state, "world": np.insert(state["world"][:, :-1], 12, omega, axis=1)}
            for state in self.fit.sampler_states
        )
        return replace(self.fit, variance_curve=curve, sampler_states=states)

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
        draws = Chains.from_draws(_settled(world, most=400), _settled(countries, most=400))
        tuning = Tuning.unpack(self.fit.sampler_states)
        tuning = tuning.learnt_from(self._model, _settled(world, most=4000), draws)
        return tuple(tuning.pack(s["world"], s["countries"]) for s in self.fit.sampler_states)

    def _check_convergence(self) -> None:
        at_limit, scans = self._stage_is_over(), self.fit.scans
        if at_limit or (scans >= FIRST_CHECK and scans % _SCANS_BETWEEN_CHECKS == 0):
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

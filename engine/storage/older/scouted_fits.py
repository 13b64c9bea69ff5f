"""Fits of LifeGUI 1.0, in which each chain had a scout and there was no survey, made to go on."""

from dataclasses import replace

import numpy as np
from scipy.special import ndtr

from engine.bayes.fit.moves.quantiles import QuantileMap
from engine.bayes.fit.sampler.group import Tuning, grouped
from engine.bayes.fit.target.chains import Chains
from engine.bayes.fit.target.model import Model
from engine.bayes.run import Fit, Run
from engine.bayes.seeds import stream
from engine.bayes.selection import select

_SURVEYED_DRAWS = 400


def with_present_chains(run: Run) -> Run:
    return replace(run, fits=tuple(_upgraded(fit, run) for fit in run.fits))


def _upgraded(fit: Fit, run: Run) -> Fit:
    """The chains stay where they are, and keep their draws. A stage of tuning begins again."""
    states = fit.sampler_states
    if "trail" not in states[0] or (fit.stage == "done" and fit.converged):
        return fit
    selection = select(run.panel, run.settings)
    model = Model.of(selection, fit.sex, selection.informing(fit.sex), fit.variance_curve)
    rng = np.random.default_rng(stream(selection.settings.seed, "upgrade", fit.sex))
    world, countries = (
        np.concatenate([np.split(state[name], 2)[0] for state in states])
        for name in ("world", "countries")
    )
    if fit.stage in ("sampling", "done"):
        return replace(fit, sampler_states=grouped(_tuning(fit, model, rng), world, countries))
    return replace(
        fit,
        scans=0,
        thinning=1,
        world_draws=fit.world_draws[:, :0],
        country_draws=fit.country_draws[:, :0],
        sampler_states=grouped(Tuning.initial(model), world, countries),
    )


def _tuning(fit: Fit, model: Model, rng: np.random.Generator) -> Tuning:
    """The scouts' trail covers both modes, and the guide says where countries lie along it."""
    states = fit.sampler_states
    blank = Tuning.initial(model).pack(np.empty(0), np.empty(0))
    tuning = Tuning.unpack([{**blank, **states[0]}])
    trail = np.concatenate([state["trail"][len(state["trail"]) // 3 :] for state in states])
    worlds = rng.choice(trail, _SURVEYED_DRAWS)
    draws = Chains.from_draws(worlds, np.zeros((len(worlds), model.gains.countries, 6)))
    scores, _ = tuning.guide.propose(rng, draws.countries[:4], draws.mean)
    draws.countries[:4], _ = QuantileMap(model, draws.mean, draws.sd).to_deltas(ndtr(scores))
    survey = tuning.survey.learnt_from(model, trail, draws)
    return replace(tuning, survey=replace(survey, reach=np.array([0.8])))

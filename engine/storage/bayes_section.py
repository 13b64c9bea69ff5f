"""A run of the Bayesian model, as a group of the run file."""

from dataclasses import replace

import h5py
import numpy as np

from engine.arrays import Floats
from engine.bayes.model.curve import WORLD_PARAMETERS
from engine.bayes.model.variance_curve import VarianceCurve
from engine.bayes.run import Diagnostics, Fit, GapModel, Posterior, Run
from engine.data.location import SEXES, Sex
from engine.data.population import Population
from engine.storage import hdf5
from engine.storage.settings_file import settings_from_toml, settings_to_toml
from engine.storage.values import read_value, write_value

_STATISTICS = ("mean", "sd", "rhat", "ess_bulk", "ess_tail")
_GAP_NUMBERS = ("scale", "degrees_of_freedom", "high_level_sd")
_OWN_SERIES = tuple[Population, ...]
_OWN_CURVES = dict[tuple[str, Sex], Floats]


def write_run(group: h5py.Group, run: Run) -> None:
    group.attrs["seconds"] = run.seconds
    hdf5.write_panel(group, "data", run.panel)
    hdf5.write_text(group, "settings", settings_to_toml(run.settings))
    hdf5.write_texts(group, "parameters", WORLD_PARAMETERS)
    for fit in run.fits:
        write_fit(group.create_group(f"fits/{fit.sex}"), fit)
    for sex, posterior in run.posteriors.items():
        member = group.create_group(f"posteriors/{sex}")
        hdf5.write_locations(member, "locations", posterior.locations)
        member["world"], member["countries"] = posterior.world, posterior.countries
        member.attrs["released"] = int(posterior.released)
    if run.gap_model is not None:
        member = group.create_group("gap_model")
        for name in ("coefficients", *_GAP_NUMBERS):
            member[name] = getattr(run.gap_model, name)
    if run.projection is not None:
        hdf5.write_projection(group, "projection", run.projection)
    if run.own:
        write_value(group, "own_series", run.own, _OWN_SERIES)
        write_value(group, "own_curves", run.own_curves, _OWN_CURVES)


def read_run(group: h5py.Group) -> Run:
    fits = tuple(read_fit(group[f"fits/{sex}"], sex) for sex in SEXES if sex in group["fits"])
    projected = "projection" in group
    run = Run(
        panel=hdf5.read_panel(group, "data"),
        settings=settings_from_toml(hdf5.read_text(group, "settings")),
        fits=fits,
        seconds=float(group.attrs["seconds"]),
        posteriors={f.sex: _read_posterior(group["posteriors"], f) for f in fits if projected},
        gap_model=_read_gap_model(group["gap_model"]) if "gap_model" in group else None,
        projection=hdf5.read_projection(group, "projection") if projected else None,
    )
    if "added" in group:
        from engine.storage.older.added_panel import with_added  # the sampler is slow to import

        run = with_added(run, hdf5.read_panel(group, "added"))
    if run.projection is not None and group.file.attrs["format_version"] == 1:
        from engine.storage.older.first_cautions import with_present_cautions

        return with_present_cautions(run)
    if "own_series" not in group:
        return run
    own = read_value(group, "own_series", _OWN_SERIES)
    return replace(run, own=own, own_curves=read_value(group, "own_curves", _OWN_CURVES))


def write_fit(group: h5py.Group, fit: Fit) -> None:
    group.attrs.update(stage=fit.stage, scans=fit.scans, thinning=fit.thinning)
    hdf5.write_locations(group, "locations", fit.locations)
    group["variance_curve"] = np.array([fit.variance_curve.levels, fit.variance_curve.values])
    group["world_draws"], group["country_draws"] = fit.world_draws, fit.country_draws
    for number, state in enumerate(fit.sampler_states, start=1):
        for name, values in state.items():
            group[f"sampler/{number}/{name}"] = values
    if fit.diagnostics is not None:
        member = group.create_group("diagnostics")
        member.attrs["converged"] = int(fit.diagnostics.converged)
        for name in (*_STATISTICS, "gain_rhat"):
            if (found := getattr(fit.diagnostics, name)) is not None:
                member[name] = found


def read_fit(group: h5py.Group, sex: Sex) -> Fit:
    levels, values = group["variance_curve"][()].tolist()
    states = (group[f"sampler/{number + 1}"] for number in range(len(group["sampler"])))
    return Fit(
        sex=sex,
        locations=hdf5.read_locations(group, "locations"),
        stage=group.attrs["stage"],
        variance_curve=VarianceCurve(tuple(levels), tuple(values)),
        scans=int(group.attrs["scans"]),
        thinning=int(group.attrs["thinning"]),
        world_draws=group["world_draws"][()],
        country_draws=group["country_draws"][()],
        sampler_states=tuple({name: state[name][()] for name in state} for state in states),
        diagnostics=_read_diagnostics(group["diagnostics"]) if "diagnostics" in group else None,
    )


def _read_diagnostics(group: h5py.Group) -> Diagnostics:
    return Diagnostics(
        **{name: group[name][()] for name in _STATISTICS},
        gain_rhat=group["gain_rhat"][()] if "gain_rhat" in group else None,
        converged=bool(group.attrs["converged"]),
    )


def _read_posterior(parent: h5py.Group, fit: Fit) -> Posterior:
    group = parent[fit.sex]
    locations = hdf5.read_locations(group, "locations")
    world, countries = group["world"][()], group["countries"][()]
    released = bool(group.attrs.get("released", True))
    return Posterior(locations, world, countries, fit.variance_curve, released)


def _read_gap_model(group: h5py.Group) -> GapModel:
    coefficients = tuple(group["coefficients"][()].tolist())
    return GapModel(coefficients, *(float(group[name][()]) for name in _GAP_NUMBERS))

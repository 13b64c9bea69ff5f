"""From the chains of a run to its projection."""

from dataclasses import replace

import numpy as np

from engine.arrays import Bools, Floats
from engine.bayes.convergence import diagnose
from engine.bayes.gap import fit_gap_model
from engine.bayes.overlay import overlay
from engine.bayes.priors import PRESET_LABELS
from engine.bayes.run import Fit, Posterior, Run
from engine.bayes.sampler.given_world import draw_given_world
from engine.bayes.sampler.model import Model
from engine.bayes.seeds import stream
from engine.bayes.selection import Selection, select
from engine.bayes.trajectories import Shocks, Simulator
from engine.data.panel import Panel
from engine.data.population import SEX_LABELS, Sex
from engine.data.text import listing
from engine.errors import DataError, LifeGUIError, ModelError
from engine.progress import Progress, ignore_progress, part_of
from engine.projection import Forecast, Projection

UNCONVERGED_CAUTION = "Not converged: do not publish these results."


def can_project(run: Run) -> bool:
    """Whether every fit is past its warm-up."""
    return all(fit.stage in ("sampling", "done") for fit in run.fits)


def selection_of(run: Run) -> Selection:
    """The series behind a run's projection, those added later included."""
    base = select(run.panel, run.settings)
    return base if run.added is None else _with_added(base, run.added)


def can_add(base: Selection, added: Panel) -> bool:
    """Whether a run of `base` could take over the series that were added to another run."""
    world = base.panel
    if not added.timeline.aligns_with(world.timeline) or set(world.sexes) - set(added.sexes):
        return False
    observed = {
        (world.locations[row].key, sex)
        for sex, values in world.values.items()
        for row in np.flatnonzero(np.isfinite(values).any(axis=1))
    }
    try:
        _check_added(_with_added(base, added), added, observed)
    except LifeGUIError:
        return False
    return True


def project(run: Run, progress: Progress = ignore_progress) -> Run:
    """The run with its projection. One that has not converged says so in its cautions."""
    if not can_project(run):
        raise ModelError("The run was stopped in its warm-up, so it has no draws yet. Continue it.")
    selection = select(run.panel, run.settings)
    fits = tuple(
        fit if fit.stage == "done" else replace(fit, diagnostics=diagnose(fit, selection, True))
        for fit in run.fits
    )
    posteriors = {
        fit.sex: _posterior(selection, fit, part_of(progress, i / len(fits) / 2, 0.5))
        for i, fit in enumerate(fits)
    }
    gap_model = fit_gap_model(selection) if selection.males_from_gap else None
    base = replace(run, fits=fits, posteriors=posteriors, gap_model=gap_model, added=None)
    everyone = np.ones(len(selection.panel.locations), dtype=bool)
    forecasts = _forecasts(base, selection, everyone, {}, part_of(progress, 0.5, 1))
    base = replace(base, projection=_projection(base, forecasts))
    if run.added is None:
        return base
    return project_added(replace(base, added=run.added), part_of(progress, 1, 1))


def project_added(run: Run, progress: Progress) -> Run:
    """A projected run, with `run.added` fitted and projected, and all else as it was."""
    assert run.projection is not None and run.added is not None
    selection = selection_of(run)
    rows = _added_rows(run.added, selection)
    _check_added(selection, run.added, {(f.location.key, f.sex) for f in run.projection.forecasts})
    posteriors, share = dict(run.posteriors), 0.8 / rows.sum()
    # One at a time, so that a series added later changes none that was added before.
    for done, row in enumerate(np.flatnonzero(rows)):
        alone, own = (
            np.arange(len(rows)) == row,
            part_of(progress, done * share, (done + 1) * share),
        )
        for sex, posterior in posteriors.items():
            posteriors[sex] = _extended(posterior, selection, sex, alone, own)
    run = replace(run, posteriors=posteriors)
    assert run.projection is not None
    fresh = _forecasts(run, selection, rows, {}, part_of(progress, 0.8, 1))
    merged = {(f.location.key, f.sex): f for f in (*run.projection.forecasts, *fresh)}
    return replace(run, projection=_projection(run, list(merged.values())))


def simulate(run: Run, shocks: Shocks) -> Projection:
    """The locations named in `shocks`, projected again with those errors in place of their own.

    Each array holds standard normal errors, shaped like that forecast's `trajectories`. Give them
    for the sexes in `run.posteriors`: males of the gap model follow their new females.
    """
    selection, keys = selection_of(run), {key for key, _ in shocks}
    rows = np.array([location.key in keys for location in selection.panel.locations])
    return _projection(run, _forecasts(run, selection, rows, shocks, ignore_progress))


def _with_added(base: Selection, added: Panel) -> Selection:
    settings = base.settings
    if settings.last_year is not None:
        # The mean of 2015 to 2019 is called 2015-2020, and a last year of 2019 must not cut it.
        settings = replace(settings, last_year=max(settings.last_year, base.panel.timeline[-1].end))
    whole = select(overlay(base.panel, added), settings)
    informs = whole.informs & ~_added_rows(added, whole)
    return replace(whole, settings=base.settings, informs=informs)


def _added_rows(added: Panel, selection: Selection) -> Bools:
    keys = {location.key for location in added.locations}
    return np.array([location.key in keys for location in selection.panel.locations])


def _check_added(selection: Selection, added: Panel, earlier: set[tuple[str, Sex]]) -> None:
    """The run's years must leave something of each location, and of each series it replaces."""
    names = []
    for place in added.locations:
        row = selection.panel.row(place.key)
        if row is None:
            names.append(place.name)
            continue
        names += [
            f"{place.name} ({SEX_LABELS[sex].lower()})"
            for sex, values in selection.panel.values.items()
            if (place.key, sex) in earlier and np.isnan(values[row]).all()
        ]
    if names:
        raise DataError(f"{listing(names)}: no value lies within the years that the run uses.")
    if selection.males_from_gap:
        selection.check_females_for_males()


def _posterior(selection: Selection, fit: Fit, progress: Progress) -> Posterior:
    """Draws spread evenly over all chains, shuffled so that any few of them are a fair sample."""
    settings = selection.settings
    chains, length = fit.world_draws.shape[:2]
    spread = np.arange(settings.trajectories) * chains * length // settings.trajectories
    rng = np.random.default_rng(stream(settings.seed, "draws", fit.sex))
    chosen = np.divmod(rng.permutation(spread), length)
    countries = fit.country_draws[chosen].transpose(1, 0, 2)
    informing = Posterior(fit.locations, fit.world_draws[chosen], countries, fit.variance_curve)
    return _extended(informing, selection, fit.sex, ~selection.informing(fit.sex), progress)


def _extended(
    posterior: Posterior, selection: Selection, sex: Sex, rows: Bools, progress: Progress
) -> Posterior:
    """With the locations in `rows` fitted given its world draws, in the order of the selection."""
    locations = selection.panel.locations
    drawn: dict[str, Floats] = dict(
        zip((location.key for location in posterior.locations), posterior.countries, strict=True)
    )
    rows = rows & np.isfinite(selection.panel.values[sex]).any(axis=1)
    if rows.any():
        keys = [locations[row].key for row in np.flatnonzero(rows)]
        model = Model.of(selection, sex, rows, posterior.variance_curve)
        rng = np.random.default_rng(stream(selection.settings.seed, "given world", sex, *keys))
        drawn.update(
            zip(keys, draw_given_world(model, posterior.world, rng, progress), strict=True)
        )
    kept = tuple(location for location in locations if location.key in drawn)
    return replace(posterior, locations=kept, countries=np.array([drawn[p.key] for p in kept]))


def _forecasts(
    run: Run, selection: Selection, rows: Bools, shocks: Shocks, progress: Progress
) -> list[Forecast]:
    simulator, forecasts = Simulator(run, selection), []
    for done, row in enumerate(np.flatnonzero(rows)):
        progress(done / rows.sum(), "Projecting")
        forecasts += simulator.forecasts(int(row), shocks)
    return forecasts


def _projection(run: Run, forecasts: list[Forecast]) -> Projection:
    return Projection(
        tuple(forecasts),
        model=f"Bayesian hierarchical model, {PRESET_LABELS[run.settings.preset]}",
        cautions=() if run.converged else (UNCONVERGED_CAUTION,),
    )

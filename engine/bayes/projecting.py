"""From the chains of a run to its projection."""

from collections.abc import Collection
from dataclasses import replace
from itertools import pairwise

import numpy as np

from engine.arrays import Bools, Floats
from engine.bayes.caveats import HIV_CAUTION, NO_GAINS_CAUTION, UNCONVERGED_CAUTION
from engine.bayes.convergence import diagnose
from engine.bayes.gap import fit_gap_model
from engine.bayes.overlay import overlay
from engine.bayes.priors import PRESET_LABELS
from engine.bayes.run import Fit, Posterior, Run
from engine.bayes.sampler.given_world import draw_given_world
from engine.bayes.sampler.model import Model
from engine.bayes.seeds import stream
from engine.bayes.selection import Selection, select
from engine.bayes.series import Shocks
from engine.bayes.settings import Settings
from engine.bayes.trajectories import Simulator
from engine.bayes.world import World
from engine.data.panel import Panel
from engine.data.population import SEX_LABELS, Sex
from engine.data.text import listing
from engine.errors import DataError, LifeGUIError, ModelError
from engine.progress import Progress, ignore_progress, part_of
from engine.projection import Forecast, Projection

_ADDED_CAUTION = "Own series, fitted against the world parameters of the run without changing them."
_OTHER_SEX_ADDED_CAUTION = (
    "The observations are those of the world data set; only the other sex has an own series."
)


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
    return _projected(replace(run, fits=fits, posteriors={}, gap_model=None), progress)


def reproject(run: Run, settings: Settings, progress: Progress = ignore_progress) -> Run:
    """The same fit, projected as `settings` say. Only their `PROJECTION_FIELDS` are used.

    It never samples the world again, and draws parameters anew only for another number of
    trajectories.
    """
    changed = replace(run, settings=run.settings.projected_like(settings))
    if run.projection is None:
        return project(changed, progress)
    if settings.trajectories != run.settings.trajectories:
        changed = replace(changed, posteriors={})
    return _projected(changed, progress)


def project_few(
    run: Run, keys: Collection[str], settings: Settings | None = None, males: bool = True
) -> Projection:
    """A quick look at some of the world's locations, under the projection fields of `settings`.

    Of a projected run, with as many trajectories, it equals their part of `reproject`. Otherwise
    it uses the latest draws, of any stage. Without `males` the gap model is not fitted.
    """
    run = replace(run, settings=run.settings.projected_like(settings or run.settings))
    selection = select(run.panel, run.settings)
    rows = np.array([location.key in keys for location in selection.panel.locations])
    if not any(len(p.world) == run.settings.trajectories for p in run.posteriors.values()):
        fits = [fit for fit in run.fits if fit.world_draws.size]
        drawn = {fit.sex: _posterior(selection, fit, rows, ignore_progress) for fit in fits}
        run = replace(run, posteriors=drawn)
    if males and selection.males_from_gap and run.gap_model is None:
        run = replace(run, gap_model=fit_gap_model(selection))
    return _projection(run, _forecasts(run, selection, rows, {}, ignore_progress))


def model_name(settings: Settings) -> str:
    """What every chart and export says that it was made by."""
    return (
        f"Bayesian hierarchical model, {PRESET_LABELS[settings.preset]}, {settings.method} method"
    )


def _projected(run: Run, progress: Progress) -> Run:
    """Keeps the posteriors and the gap model that the run has."""
    selection = select(run.panel, run.settings)
    selection.check_horizon()
    everyone, share = (
        np.ones(len(selection.panel.locations), dtype=bool),
        0.3 * (not run.posteriors),
    )
    posteriors = run.posteriors or {
        fit.sex: _posterior(selection, fit, everyone, part_of(progress, *ends))
        for fit, ends in zip(
            run.fits, pairwise(np.linspace(0, share, len(run.fits) + 1)), strict=True
        )
    }
    gap_model = run.gap_model or (fit_gap_model(selection) if selection.males_from_gap else None)
    base = replace(run, posteriors=posteriors, gap_model=gap_model, added=None)
    forecasts = _forecasts(base, selection, everyone, {}, part_of(progress, share, 1))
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


def _posterior(selection: Selection, fit: Fit, rows: Bools, progress: Progress) -> Posterior:
    """Draws spread evenly over all chains, shuffled so that any few of them are a fair sample."""
    settings = selection.settings
    chains, length = fit.world_draws.shape[:2]
    spread = np.arange(settings.trajectories) * chains * length // settings.trajectories
    rng = np.random.default_rng(stream(settings.seed, "draws", fit.sex))
    chosen = np.divmod(rng.permutation(spread), length)
    countries = fit.country_draws[chosen].transpose(1, 0, 2)
    informing = Posterior(fit.locations, fit.world_draws[chosen], countries, fit.variance_curve)
    return _extended(informing, selection, fit.sex, rows & ~selection.informing(fit.sex), progress)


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
    simulator, forecasts = Simulator(World.of(run, selection)), []
    has_gains = {sex: selection.has_gains(sex) for sex in run.posteriors}
    for done, row in enumerate(np.flatnonzero(rows)):
        progress(done / rows.sum(), "Projecting")
        for forecast in simulator.forecasts(int(row), shocks):
            fitted: Sex = forecast.sex if forecast.sex in has_gains else "female"
            own_row = run.added.row(forecast.location.key) if run.added else None
            is_own = (
                run.added
                and own_row is not None
                and np.isfinite(run.added.values[forecast.sex][own_row]).any()
            )
            cautions = {
                HIV_CAUTION: selection.hiv[row],
                NO_GAINS_CAUTION: not has_gains[fitted][row],
                _ADDED_CAUTION: is_own,
                _OTHER_SEX_ADDED_CAUTION: own_row is not None and not is_own,
            }
            applying = (caution for caution, applies in cautions.items() if applies)
            forecasts.append(replace(forecast, cautions=(*applying, *forecast.cautions)))
    return forecasts


def _projection(run: Run, forecasts: list[Forecast]) -> Projection:
    return Projection(
        tuple(forecasts),
        model=model_name(run.settings),
        cautions=() if run.converged else (UNCONVERGED_CAUTION,),
    )

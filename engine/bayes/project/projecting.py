"""From the chains of a run to its projection."""

from collections.abc import Collection
from dataclasses import replace
from itertools import pairwise

import numpy as np

from engine.arrays import Bools, Floats
from engine.bayes.fit.convergence import diagnose
from engine.bayes.fit.gap_fit import fit_gap_model
from engine.bayes.fit.sampler.given_world import draw_given_world
from engine.bayes.fit.target.model import Model
from engine.bayes.methods import METHODS
from engine.bayes.model.priors import PRESET_LABELS
from engine.bayes.project.batch import Batch, Shocks
from engine.bayes.project.caveats import HIV_CAUTION, NO_GAINS_CAUTION, UNCONVERGED_CAUTION
from engine.bayes.project.own.projecting import Curves, in_place, own_forecasts
from engine.bayes.project.path import forecasts_of
from engine.bayes.run import Fit, Posterior, Run
from engine.bayes.seeds import stream
from engine.bayes.selection import Selection, select
from engine.bayes.settings import Settings
from engine.data.extended_ages import extension_cautions_of
from engine.data.location import Sex
from engine.data.population import Population
from engine.errors import ModelError
from engine.messages import Message, join
from engine.progress import Progress, ignore_progress, part_of
from engine.projection import Forecast, Projection

_COST_OF_AN_OWN_SERIES = 20  # in locations of the world, for the progress bar


def can_project(run: Run) -> bool:
    """Whether every fit is past its warm-up."""
    return all(fit.stage in ("sampling", "done") for fit in run.fits)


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
    """A quick look at some locations, under the projection fields of `settings`.

    Of a projected run, with as many trajectories, it equals their part of `reproject`. Otherwise
    it uses the latest draws, of any stage. Without `males` the gap model is not fitted.
    """
    run = replace(run, settings=run.settings.projected_like(settings or run.settings))
    selection = select(run.panel, run.settings)
    rows = _rows(selection, keys)
    if not any(len(p.world) == run.settings.trajectories for p in run.posteriors.values()):
        fits = [fit for fit in run.fits if fit.world_draws.size]
        drawn = {fit.sex: _posterior(selection, fit, rows, ignore_progress) for fit in fits}
        run = replace(run, posteriors=drawn, own_curves={})
    if males and selection.males_from_gap and run.gap_model is None:
        run = replace(run, gap_model=fit_gap_model(selection))
    return _projection(run, _forecasts(run, selection, keys, {}, ignore_progress)[0])


def model_name(settings: Settings) -> str:
    """What every chart and export says that it was made by."""
    method = Message("{method} method", method=settings.method)
    errors = "typical data errors" * (settings.data_error == "typical")
    return join(
        ["Bayesian hierarchical model", PRESET_LABELS[settings.preset], method, errors], ", "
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
    curves = run.own_curves if run.posteriors else {}
    run = replace(run, posteriors=posteriors, gap_model=gap_model, own_curves=curves)
    keys = {place.key for place in (*selection.panel.locations, *(s.location for s in run.nations))}
    forecasts, curves = _forecasts(run, selection, keys, {}, part_of(progress, share, 1))
    return replace(run, own_curves=curves, projection=_projection(run, forecasts))


def with_own(run: Run, own: tuple[Population, ...], progress: Progress = ignore_progress) -> Run:
    """The run with just these own series. No forecast changes but those of series that differ."""
    keys = {each.location.key for each in set(own) ^ set(run.own) if each.within is None}
    curves = {series: drawn for series, drawn in run.own_curves.items() if series[0] not in keys}
    run = replace(run, own=own, own_curves=curves)
    if run.projection is None or not keys:
        return run
    selection = select(run.panel, run.settings)
    fresh, curves = _forecasts(run, selection, keys, {}, progress)
    made = {(forecast.location.key, forecast.sex) for forecast in fresh}
    kept = (
        forecast
        for forecast in run.projection.forecasts
        if forecast.location.key not in keys or (forecast.location.key, forecast.sex) in made
    )
    projection = replace(run.projection, forecasts=in_place(kept, fresh))
    return replace(run, own_curves=curves, projection=projection)


def with_world_curves(run: Run, keys: Collection[str]) -> Run:
    """With the parameters of those locations drawn anew from the world's data, or else dropped."""
    selection, posteriors = select(run.panel, run.settings), {}
    for fit in (fit for fit in run.fits if fit.sex in run.posteriors):
        kept = run.posteriors[fit.sex]
        fresh = _posterior(selection, fit, _rows(selection, keys), ignore_progress)
        drawn = {k: v for k, v in _by_key(kept).items() if k not in keys}
        posteriors[fit.sex] = _in_order(kept, selection, _by_key(fresh) | drawn)
    return replace(run, posteriors=posteriors)


def simulate(run: Run, shocks: Shocks) -> Projection:
    """The locations named in `shocks`, projected again with those errors in place of their own.

    Each array holds standard normal errors, shaped like that forecast's `trajectories`. Give them
    for the sexes in `run.posteriors`: males of the gap model follow their new females.
    """
    selection, keys = select(run.panel, run.settings), {key for key, _ in shocks}
    return _projection(run, _forecasts(run, selection, keys, shocks, ignore_progress)[0])


def from_sure_levels(run: Run, key: str) -> tuple[Forecast, ...]:
    """A location's forecasts without the doubt about where they start, typical or stated.

    Their history is the levels that the figures suggest.
    """
    selection = select(run.panel, run.settings)
    return _forecasts(run, selection, {key}, {}, ignore_progress, is_sure=True)[0]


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
    """With the locations in `rows` fitted given its world draws."""
    drawn = _by_key(posterior)
    rows = rows & np.isfinite(selection.panel.values[sex]).any(axis=1)
    if rows.any():
        keys = [selection.panel.locations[row].key for row in np.flatnonzero(rows)]
        model = Model.of(selection, sex, rows, posterior.variance_curve)
        rng = np.random.default_rng(stream(selection.settings.seed, "given world", sex, *keys))
        drawn.update(
            zip(keys, draw_given_world(model, posterior.world, rng, progress), strict=True)
        )
    return _in_order(posterior, selection, drawn)


def _by_key(posterior: Posterior) -> dict[str, Floats]:
    return dict(zip((p.key for p in posterior.locations), posterior.countries, strict=True))


def _in_order(posterior: Posterior, selection: Selection, drawn: dict[str, Floats]) -> Posterior:
    kept = tuple(location for location in selection.panel.locations if location.key in drawn)
    return replace(posterior, locations=kept, countries=np.array([drawn[p.key] for p in kept]))


def _rows(selection: Selection, keys: Collection[str]) -> Bools:
    return np.array([location.key in keys for location in selection.panel.locations])


def _forecasts(
    run: Run,
    selection: Selection,
    keys: Collection[str],
    shocks: Shocks,
    progress: Progress,
    is_sure: bool = False,
) -> tuple[tuple[Forecast, ...], Curves]:
    """Of the locations with those keys, where own series take the place of the world's."""
    world = replace(Batch.of(run, selection), is_sure=is_sure)
    rows, forecasts = np.flatnonzero(_rows(selection, keys)), []
    has_gains = {sex: selection.has_gains(sex) for sex in run.posteriors}
    share = len(rows) / (len(rows) + _COST_OF_AN_OWN_SERIES * len(run.nations) + 1)
    for done, row in enumerate(rows):
        progress(share * done / len(rows), "Projecting")
        for forecast in forecasts_of(world, int(row), shocks):
            fitted: Sex = forecast.sex if forecast.sex in has_gains else "female"
            cautions = {
                HIV_CAUTION: selection.hiv[row],
                NO_GAINS_CAUTION: not has_gains[fitted][row],
            }
            applying = (caution for caution, applies in cautions.items() if applies)
            forecasts.append(replace(forecast, cautions=(*applying, *forecast.cautions)))
    own, curves = own_forecasts(run, world, keys, shocks, part_of(progress, share, 1))
    return tuple(_with_data_cautions(run, f, f in own) for f in in_place(forecasts, own)), curves


def _with_data_cautions(run: Run, forecast: Forecast, has_own: bool) -> Forecast:
    place, sex = forecast.location, forecast.sex
    own = (s for s in run.nations if has_own and s.location.key == place.key and sex in s.sexes)
    notes = next((series.notes for series in own), run.panel.notes)
    found = extension_cautions_of(notes, place, sex)
    return replace(forecast, cautions=(*forecast.cautions, *found)) if found else forecast


def _projection(run: Run, forecasts: tuple[Forecast, ...]) -> Projection:
    unconverged = () if run.converged else (UNCONVERGED_CAUTION,)
    notes = METHODS[run.settings.method].notes(run.settings, [f.location for f in forecasts])
    return Projection(forecasts, model_name(run.settings), cautions=(*unconverged, *notes))

"""Starting a run, and sampling it as a generator of snapshots."""

import time
from collections import deque
from collections.abc import Generator
from contextlib import closing
from dataclasses import dataclass, replace

import numpy as np

from engine.bayes.fit.convergence import LEAST_ESS, MOST_RHAT
from engine.bayes.fit.fitter import FIRST_CHECK, Fitter, least_stage_length, new_fit, stage_length
from engine.bayes.fit.gap_fit import gap_steps
from engine.bayes.fit.sampler.scan import BLOCK_SCANS
from engine.bayes.fit.sampler.workers import Workers, worker_count
from engine.bayes.project.projecting import project
from engine.bayes.run import Fit, Run
from engine.bayes.selection import Selection, select
from engine.bayes.settings import Settings
from engine.data.location import SEX_LABELS
from engine.data.panel import Panel
from engine.data.population import FEWEST_INFORMING
from engine.errors import DataError, SettingsError
from engine.progress import Progress, ignore_progress, part_of

_SECONDS_BETWEEN_SNAPSHOTS = 0.2
_MOMENTS_FOR_THE_PACE = 5
_STAGE_MESSAGES = {
    "variance": "estimating the variance curve",
    "warm-up": "warming up",
    "sampling": "sampling until converged",
    "done": "sampling has ended",
}


@dataclass(frozen=True, eq=False)
class Snapshot:
    """A run in progress, which can be saved and sampled on. `fit` is the one being worked on."""

    run: Run
    fit: Fit
    fraction: float
    seconds_left: float
    message: str


def start_run(panel: Panel, settings: Settings, workers: int | None = None) -> Run:
    """A run at its first scan, or the reason why there can be none."""
    worker_count(workers)
    selection = select(panel, settings)
    _check_usable(selection, panel)
    return Run(panel, settings, tuple(new_fit(selection, sex) for sex in selection.fitted_sexes))


def sample(run: Run, workers: int | None = None) -> Generator[Snapshot, None, None]:
    """Samples until `run.finished`. Close the generator to stop sooner."""
    selection = select(run.panel, run.settings)
    run = replace(run, posteriors={}, gap_model=None, projection=None)
    # The pace is that of the latest moments: the first are slow, and the workers start in them.
    moments, fraction = deque[tuple[float, int]](maxlen=_MOMENTS_FOR_THE_PACE), 0.0
    with closing(Workers(worker_count(workers))) as pool:
        for index in range(len(run.fits)):
            fitter = Fitter(selection, run.fits[index], pool)
            while fitter.fit.stage != "done":
                seconds, blocks = _advance_for_a_moment(fitter)
                moments.append((seconds, blocks * BLOCK_SCANS))
                busy, scans = np.sum(moments, axis=0)
                fits = (*run.fits[:index], fitter.fit, *run.fits[index + 1 :])
                run = replace(run, fits=fits, seconds=run.seconds + seconds)
                done, left = np.sum([_scans_done_and_left(f, run.settings) for f in fits], axis=0)
                fraction = max(fraction, done / (done + left))
                message = f"{SEX_LABELS[fitter.fit.sex]}: {_STAGE_MESSAGES[fitter.fit.stage]}"
                yield Snapshot(
                    run, fitter.fit, float(fraction), float(left * busy / scans), message
                )


def with_scan_limit(run: Run, max_scans: int) -> Run:
    """The run with another limit. Fits that ended unconverged below it can be sampled on."""
    settings = replace(run.settings, max_scans=max_scans)
    limit = stage_length("sampling", settings)
    fits = tuple(
        replace(fit, stage="sampling")
        if fit.stage == "done" and not fit.converged and fit.scans < limit
        else fit
        for fit in run.fits
    )
    return replace(run, settings=settings, fits=fits)


def run_to_end(
    panel: Panel,
    settings: Settings,
    workers: int | None = None,
    progress: Progress = ignore_progress,
) -> Run:
    """Fits and projects in one go."""
    run = start_run(panel, settings, workers)
    with closing(sample(run, workers)) as snapshots:
        for snapshot in snapshots:
            run = snapshot.run
            progress(0.95 * snapshot.fraction, snapshot.message)
    return project(run, part_of(progress, 0.95, 1))


def _advance_for_a_moment(fitter: Fitter) -> tuple[float, int]:
    began, blocks = time.perf_counter(), 0
    while True:
        fitter.advance()
        blocks += 1
        seconds = time.perf_counter() - began
        if seconds >= _SECONDS_BETWEEN_SNAPSHOTS or fitter.fit.stage == "done":
            return seconds, blocks


def _scans_done_and_left(fit: Fit, settings: Settings) -> tuple[float, float]:
    """Stages that are over count as of their least length, since a fit does not record theirs."""
    variance = least_stage_length("variance", settings) if settings.variance == "estimated" else 0
    preparation = variance + least_stage_length("warm-up", settings)
    done = {"variance": 0, "warm-up": variance}.get(fit.stage, preparation) + fit.scans
    if fit.stage == "done":
        return done, 0
    if fit.stage != "sampling":
        stage_left = max(least_stage_length(fit.stage, settings) - fit.scans, BLOCK_SCANS)
        later = preparation - variance if fit.stage == "variance" else 0
        return done, stage_left + later + min(FIRST_CHECK, settings.max_scans)
    needed = float(FIRST_CHECK)
    if fit.diagnostics is not None:
        # Effective size grows, and R-hat's excess shrinks, in proportion to the scans.
        ess = np.minimum(fit.diagnostics.ess_bulk, fit.diagnostics.ess_tail).min()
        excess = (fit.diagnostics.rhat.max() - 1) / (MOST_RHAT - 1)
        factor = np.nanmax([1.3 * LEAST_ESS / ess, min(excess, 2.0), 1.1])
        needed = max(fit.scans * factor, needed)
    return done, max(min(needed, settings.max_scans) - fit.scans, BLOCK_SCANS)


def _check_usable(selection: Selection, whole: Panel) -> None:
    panel, settings = selection.panel, selection.settings
    for sex in selection.fitted_sexes:
        if (count := selection.informing(sex).sum()) < FEWEST_INFORMING:
            raise DataError(
                f"{panel.source}: {count} of the locations can inform the model "
                f"({SEX_LABELS[sex].lower()}, with two successive values in the chosen years), and "
                f"it needs {FEWEST_INFORMING} or more. Widen the years; or, for one country or a "
                "few, use “My country”, which fits them against a world data set."
            )
    selection.check_horizon()
    for bounds in settings.country_bounds:
        if whole.row(bounds.location) is None:
            raise SettingsError(
                f"The settings give bounds for the location {bounds.location}, which is not in "
                f"{panel.source}. Remove those bounds, or correct the location."
            )
    if selection.males_from_gap:
        selection.check_females_for_males()
        gap_steps(selection)  # so that too few are refused now, and not after the sampling

"""`lifegui run`: fits the Bayesian model, projects, and saves the run."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from pathlib import Path

from engine.bayes.fitting import start_run
from engine.bayes.project.own.wording import outcome
from engine.bayes.run import Run
from engine.bayes.selection import select
from engine.data.population import Population
from engine.storage.run_file import Study, save_study
from lifegui.commands.console import notify
from lifegui.commands.options import add_earlier_option, add_model_options, data_and_settings
from lifegui.commands.sampling import add_checkpoint_option, finish_run
from lifegui.work.fit_limit import kept_fits


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("--out", type=Path, required=True, metavar="RUN.h5", help="the run file")
    add_model_options(parser)
    add_earlier_option(parser)
    add_checkpoint_option(parser)


def execute(arguments: Namespace) -> None:
    panel, own, settings = data_and_settings(arguments)
    run = start_run(panel, settings, arguments.workers)
    run = replace(run, own=tuple(_prepared(series, run, arguments) for series in own))
    fits = kept_fits() if arguments.reuse_fit else None
    if fits and (found := fits.find(run)):
        notify("Reused a kept fit.")
        run, fits = found, None
    study = Study(run=run)
    save_study(arguments.out, study)  # a place that cannot be written is refused before the work
    run = finish_run(run, study, arguments.out, arguments)
    if fits:
        fits.keep(run)


def _prepared(series: Population, run: Run, arguments: Namespace) -> Population:
    """Refuses before the sampling. A series in the world's own periods keeps them."""
    world = select(run.panel, run.settings)
    periods = world.panel.timeline
    series = replace(
        series.between(run.settings.first_year, run.settings.last_year),
        keeps_earlier=arguments.keep_earlier,
        yearly=not (periods.width and series.is_given_in(periods)),
    )
    notify(" ".join(outcome(series, world, run.panel)))
    return series

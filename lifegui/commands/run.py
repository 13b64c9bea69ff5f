"""`lifegui run`: fits the Bayesian model, projects, and saves the run."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from engine.bayes.fitting import start_run
from engine.storage.run_file import Study, save_study
from lifegui.commands.options import add_model_options, panel_and_settings
from lifegui.commands.sampling import add_checkpoint_option, finish_run


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("--out", type=Path, required=True, metavar="RUN.h5", help="the run file")
    add_model_options(parser)
    add_checkpoint_option(parser)


def execute(arguments: Namespace) -> None:
    run = start_run(*panel_and_settings(arguments), arguments.workers)
    study = Study(run=run)
    save_study(arguments.out, study)  # a place that cannot be written is refused before the work
    finish_run(run, study, arguments.out, arguments)

"""`lifegui project`: projects a fitted run again, without sampling."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from pathlib import Path

from engine.analysis.analyses import analysis_notes
from engine.bayes.project.projecting import reproject
from engine.storage.run_file import save_study
from lifegui.commands import projection_options
from lifegui.commands.console import console_progress, notify
from lifegui.commands.saved_run import load_run


def configure(parser: ArgumentParser) -> None:
    parser.epilog = "What is not given stays as the run has it."
    parser.add_argument("run_file", type=Path, metavar="RUN.h5")
    parser.add_argument(
        "--out", type=Path, required=True, metavar="NEW.h5", help="the new run file"
    )
    projection_options.configure(parser, with_defaults=False)


def execute(arguments: Namespace) -> None:
    run, study = load_run(arguments.run_file)
    places = (*run.panel.locations, *(series.location for series in run.nations))
    settings = replace(run.settings, **projection_options.changes(arguments))
    settings = projection_options.with_crises(settings, arguments, places)
    run = reproject(run, settings, console_progress())
    assert run.projection is not None
    # The window projects as its waiting settings say, so those must not undo this.
    waiting = study.settings and study.settings.projected_like(settings)
    save_study(arguments.out, replace(study, run=run, settings=waiting))
    said = (*run.projection.cautions, *analysis_notes(run, study.analyses))
    for text in (f"{run.projection.model}.", *said, f"Saved in {arguments.out}."):
        notify(text)

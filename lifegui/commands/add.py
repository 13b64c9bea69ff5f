"""`lifegui add`: projects own series from a fitted run, which they do not change."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from pathlib import Path

from engine.analysis.analyses import analysis_notes
from engine.bayes.project.own.wording import outcome
from engine.bayes.project.projecting import with_own
from engine.bayes.selection import select
from engine.data.location import SEXES
from engine.data.population import joined
from engine.errors import ModelError
from engine.loading import load_own_series
from engine.storage.run_file import save_study
from lifegui.commands.console import console_progress, notify
from lifegui.commands.options import add_earlier_option
from lifegui.commands.read import add_reading_options, choices_from
from lifegui.commands.saved_run import load_run


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("run_file", type=Path, metavar="RUN.h5")
    add("files", nargs="+", type=Path, metavar="FILE", help="life expectancy, or death rates")
    add("--out", type=Path, required=True, metavar="NEW.h5", help="the new run file")
    add("--sex", choices=SEXES, help="the sex to add, or that of a file which does not say")
    add_earlier_option(parser)
    add_reading_options(parser)


def execute(arguments: Namespace) -> None:
    run, study = load_run(arguments.run_file)
    if run.projection is None:
        raise ModelError(
            f"“{arguments.run_file}” has no projection yet. Finish it first, with: "
            f"lifegui resume {arguments.run_file}"
        )
    progress, world = console_progress(), select(run.panel, run.settings)
    loaded = load_own_series(arguments.files, arguments.sex, progress, choices_from(arguments))
    added = [replace(series, keeps_earlier=arguments.keep_earlier) for series in loaded.series]
    own = joined(run.own if study.own_series is None else study.own_series, added)
    keys = {series.location.key for series in added}
    said = [
        " ".join(outcome(series, world, run.panel)) for series in own if series.location.key in keys
    ]
    run = with_own(run, own, progress)
    save_study(arguments.out, replace(study, run=run, own_series=None))
    assert run.projection is not None
    said += analysis_notes(run, study.analyses.without_derived)
    for text in (*(finding.text for finding in loaded.findings), *said, *run.projection.cautions):
        notify(text)
    notify(f"Saved in {arguments.out}.")

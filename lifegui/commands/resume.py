"""`lifegui resume`: continues a stopped or interrupted run."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from engine.bayes.fit.diagnostics import verdict
from engine.bayes.fitting import with_scan_limit
from lifegui.commands.console import notify
from lifegui.commands.options import add_workers_option
from lifegui.commands.sampling import add_checkpoint_option, finish_run
from lifegui.commands.saved_run import load_run


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("run_file", type=Path, metavar="RUN.h5")
    parser.add_argument("--max-scans", type=int, metavar="N", help="a new limit for each chain")
    add_workers_option(parser)
    add_checkpoint_option(parser)


def execute(arguments: Namespace) -> None:
    run, study = load_run(arguments.run_file)
    if arguments.max_scans is not None:
        run = with_scan_limit(run, arguments.max_scans)
    if run.finished and run.projection is not None:
        notify(f"This run has ended. {verdict(run)}")
        if not run.converged:
            notify("Give that limit with --max-scans.")
        return
    finish_run(run, study, arguments.run_file, arguments)

"""What `run` and `resume` share: sampling to the end, with checkpoints in the run file."""

import time
from argparse import ArgumentParser, Namespace
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from engine.bayes.diagnostics import verdict
from engine.bayes.fitting import sample
from engine.bayes.projecting import project
from engine.bayes.run import Run
from engine.storage.run_file import Study, save_study
from lifegui.commands.console import console_progress, notify


def add_checkpoint_option(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--checkpoint-seconds",
        type=float,
        default=20.0,
        metavar="S",
        help="how often the run file is saved while sampling (default 20)",
    )


def finish_run(run: Run, study: Study, path: Path, arguments: Namespace) -> None:
    progress, saved_at = console_progress(), time.monotonic()
    try:
        with closing(sample(run, arguments.workers)) as snapshots:
            for snapshot in snapshots:
                run = snapshot.run
                left = f"about {snapshot.seconds_left:.0f} s left"
                progress(snapshot.fraction, f"{snapshot.message}, {left}")
                if time.monotonic() - saved_at >= arguments.checkpoint_seconds:
                    save_study(path, replace(study, run=run))
                    saved_at = time.monotonic()
        run = project(run)
    finally:
        save_study(path, replace(study, run=run))
        if run.projection is None:
            notify(f"Stopped, and saved. Go on with: lifegui resume {path}")
    notify(verdict(run))
    if not run.converged:
        notify(f"For example: lifegui resume {path} --max-scans {2 * run.settings.max_scans}")
    notify(f"Saved in {path}.")

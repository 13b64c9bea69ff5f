"""What `run` and `resume` share: sampling to the end, with checkpoints in the run file."""

import os
import time
from argparse import ArgumentParser, Namespace
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from engine.atomic import make_folder
from engine.bayes.fit.diagnostics import verdict
from engine.bayes.fitting import sample
from engine.bayes.project.projecting import project
from engine.bayes.run import Run
from engine.errors import StorageError
from engine.storage.run_file import Study, save_study
from engine.user_folder import user_folder
from lifegui.commands.console import console_progress, notify


def add_checkpoint_option(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--checkpoint-seconds",
        type=float,
        default=20.0,
        metavar="S",
        help="how often the run file is saved while sampling (default 20)",
    )


def finish_run(run: Run, study: Study, path: Path, arguments: Namespace) -> Run:
    progress, saved_at = console_progress(), time.monotonic()
    try:
        with closing(sample(run, arguments.workers)) as snapshots:
            for snapshot in snapshots:
                run = snapshot.run
                left = f"about {snapshot.seconds_left:.0f} s left"
                progress(snapshot.fraction, f"{snapshot.message}, {left}")
                if time.monotonic() - saved_at >= arguments.checkpoint_seconds:
                    _checkpoint(path, replace(study, run=run))
                    saved_at = time.monotonic()
        run = project(run)
    except BaseException:
        saved = _save_or_rescue(path, replace(study, run=run))
        notify(f"Stopped, and saved. Go on with: lifegui resume {saved}")
        raise
    if (saved := _save_or_rescue(path, replace(study, run=run))) != path:
        raise StorageError(f"“{path}” does not hold the finished run. It is in “{saved}”.")
    notify(verdict(run))
    if not run.converged:
        notify(f"For example: lifegui resume {path} --max-scans {2 * run.settings.max_scans}")
    notify(f"Saved in {path}.")
    return run


def _checkpoint(path: Path, study: Study) -> None:
    try:
        save_study(path, study)
    except StorageError as error:
        notify(f"Warning: this checkpoint was left out, and the run goes on. {error}")


def _save_or_rescue(path: Path, study: Study) -> Path:
    """Where it was saved. If `path` fails, the user's own folder keeps the work from being lost."""
    try:
        save_study(path, study)
    except StorageError as error:
        rescue = user_folder() / "rescued" / f"{time.strftime('%Y%m%d-%H%M%S')}-{os.getpid()}.h5"
        try:
            make_folder(rescue.parent)
            save_study(rescue, study)
        except StorageError:
            raise error from None
        notify(str(error))
        return rescue
    return path

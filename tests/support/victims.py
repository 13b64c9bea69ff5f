"""Work that is started in a process of its own, in order to be killed."""

import itertools
import multiprocessing
import os
import time
from contextlib import contextmanager

from engine.bayes import fitting
from engine.storage.run_file import load_study, save_study
from lifegui import cli
from lifegui.shell import application
from lifegui.work.preferences import remember

PATIENCE = 120
_SLOW_IMPORTS = (
    "lifegui.commands.resume",
    "lifegui.commands.run",
    "lifegui.tabs.data.tab",
)


@contextmanager
def killed_afterwards(work, *arguments):
    """Runs `work` while the block lasts. Forked from a server, it has its imports for free."""
    forks = "forkserver" in multiprocessing.get_all_start_methods()
    context = multiprocessing.get_context("forkserver" if forks else "spawn")
    if forks:
        context.set_forkserver_preload([__name__, *_SLOW_IMPORTS])
    process = context.Process(target=work, args=arguments)
    process.start()
    try:
        yield process
    finally:
        process.kill()
        process.join()


def wait_for(condition, victim=None):
    """A `victim` that ends by itself would never meet the condition, so that fails at once."""
    deadline = time.monotonic() + PATIENCE
    while not condition():
        if victim is not None and not victim.is_alive():
            assert condition(), f"the victim ended with {victim.exitcode}: see its standard error"
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.001)


def save_in_turn(sources, path):
    for study in itertools.cycle([load_study(source) for source in sources]):
        save_study(path, study)


def command_line(words):
    fitting._SECONDS_BETWEEN_SNAPSHOTS = 0
    cli.main(words)


def window_that_runs(home, panel, settings):
    """Keeps a checkpoint as often as it can."""
    os.environ["LIFEGUI_HOME"] = str(home)
    fitting._SECONDS_BETWEEN_SNAPSHOTS = 0
    remember("workers", 1)
    app = application.create_application()
    window = application.create_window()
    window.checkpoints.least_pause_seconds = 0
    window.state.set_panel(panel)
    window.state.set_settings(settings)
    window.control.start()
    app.exec()

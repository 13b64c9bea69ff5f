"""Kills 1,000 saves and checkpoints at random moments, and checks that nothing is lost.

Half are saves, after which the file must be one of two studies, whole. Half are checkpoints of a
command, which must open, never go back, and end in the numbers of the unbroken run.
"""

import random
import sys
import tempfile
import time
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[2]))

from engine.bayes.fitting import run_to_end, start_run
from engine.storage.run_file import Study, load_study, save_study
from engine.storage.sealed_file import fingerprint
from tests.support import victims
from tests.support.bayes import quick_settings, small_panel, small_run
from tests.support.shell import assert_same, assert_same_run
from tests.support.victims import killed_afterwards, wait_for

STAGES = ("variance", "warm-up", "sampling", "done")


def drafts(folder):
    return set(folder.glob(".lifegui-*"))


def kill_soon(victim, path, moments, longest):
    """Returns while the victim writes, or up to `longest` seconds after it has begun to."""
    before, mark = drafts(path.parent), fingerprint(path)
    wait_for(lambda: drafts(path.parent) - before or fingerprint(path) != mark, victim)
    time.sleep(moments.uniform(0, moments.choice([0.001, longest])))


def kill_saves(folder, count, moments):
    studies = {seed: Study(small_run(seed=seed)) for seed in (1, 2)}
    sources, path = [folder / f"{seed}.h5" for seed in studies], folder / "saved.h5"
    for target, study in (*zip(sources, studies.values(), strict=True), (path, studies[2])):
        save_study(target, study)
    for _ in range(count):
        with killed_afterwards(victims.save_in_turn, sources, path) as victim:
            kill_soon(victim, path, moments, 0.1)
        found = load_study(path)
        assert_same(found, studies[found.run.settings.seed])
    print(f"{count} saves killed, {len(drafts(folder))} of them in mid-write: none lost anything")


def kill_checkpoints(folder, count, moments):
    path, settings = folder / "run.h5", quick_settings(chains=2, warm_up=300, max_scans=700)
    unbroken, ended, reached = run_to_end(small_panel(), settings, workers=1), 0, None
    words = ["resume", str(path), "--workers", "1", "--checkpoint-seconds", "0"]
    for _ in range(count):
        if reached is None:
            save_study(path, Study(start_run(small_panel(), settings)))
            reached = (0, 0)
        with killed_afterwards(victims.command_line, words) as victim:
            kill_soon(victim, path, moments, 0.15)
        run = load_study(path).run
        before, reached = reached, (STAGES.index(run.fits[0].stage), run.fits[0].scans)
        assert reached >= before, "a checkpoint went back"
        if run.projection is not None:
            assert_same_run(run, unbroken)
            ended, reached = ended + 1, None
    print(
        f"{count} checkpointing commands killed, {len(drafts(folder))} of them in mid-write: all "
        f"opened, and the {ended} runs that reached their end equal the unbroken one"
    )


if __name__ == "__main__":
    each = int(sys.argv[1]) // 2 if sys.argv[1:] else 500
    for kill in (kill_saves, kill_checkpoints):
        with tempfile.TemporaryDirectory() as name:
            kill(Path(name), each, random.Random(1))

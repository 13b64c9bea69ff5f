"""The program is killed at random moments, or closed in mid-run. Nothing is lost or left."""

import os
import random
import subprocess
import sys
import time
from pathlib import Path

import pytest

from engine.bayes.fitting import run_to_end
from engine.loading import load_panel
from engine.storage.run_file import Study, load_study, save_study
from engine.storage.sealed_file import fingerprint
from engine.storage.settings_file import save_settings
from lifegui import cli
from lifegui.work.preferences import remember
from tests.support import victims
from tests.support.bayes import quick_settings, small_panel, small_run
from tests.support.shell import assert_same, assert_same_run
from tests.support.victims import killed_afterwards, wait_for

ROOT = Path(__file__).parents[2]
LENGTH = {"chains": 2, "warm_up": 200, "max_scans": 300}
with_proc = pytest.mark.skipif(not Path("/proc/self/stat").exists(), reason="needs Linux")

CLOSE_IN_MID_RUN = """
import sys
from lifegui import cli
from lifegui.shell import application
from lifegui.widgets import dialogs

create_window = application.create_window

def create_and_run():
    window = create_window()
    def on_snapshot():
        window.state.run_advanced.disconnect(on_snapshot)
        print("sampling", flush=True)
        sys.stdin.readline()
        window.close()
    dialogs.ask = lambda parent, question, choices: choices[-1]
    window.state.run_advanced.connect(on_snapshot)
    window.run_button.click()
    return window

application.create_window = create_and_run
sys.exit(cli.main([]))
"""


def living_members(session):
    members = []
    for stat in Path("/proc").glob("[0-9]*/stat"):
        try:
            state, _, _, their_session = stat.read_text().rpartition(")")[2].split()[:4]
        except OSError:
            continue
        if int(their_session) == session and state != "Z":
            members.append(stat.parent.name)
    return members


def command(tmp_path, settings):
    """The words of a `lifegui run` on odd paths, its run file, and the run when unbroken."""
    folder = tmp_path / "Mes données 数据"
    folder.mkdir()
    data, panel = folder / "ж e0F.txt", small_panel()
    rows = [["country", "country_code", *panel.timeline.labels]]
    for place, values in zip(panel.locations, panel.values["female"], strict=True):
        rows.append([place.name, str(place.code), *(f"{value:.2f}" for value in values)])
    data.write_text("\n".join(map("\t".join, rows)))
    path = folder / "résultat 一.h5"
    save_settings(folder / "s.toml", settings)
    words = ["run", data, "--settings", folder / "s.toml", "--out", path]
    return list(map(str, words)), path, run_to_end(load_panel([data]), settings, workers=1)


def test_a_killed_save_leaves_one_whole_study_or_the_other(tmp_path):
    moments = random.Random(1)
    studies = {seed: Study(small_run(seed=seed)) for seed in (1, 2)}
    sources = [tmp_path / f"{seed}.h5" for seed in studies]
    for source, study in zip(sources, studies.values(), strict=True):
        save_study(source, study)
    path = tmp_path / "saved" / "run.h5"
    path.parent.mkdir()
    save_study(path, studies[2])
    for attempt in range(20):
        before = set(path.parent.iterdir())
        with killed_afterwards(victims.save_in_turn, sources, path) as victim:
            # A draft shows that it is writing to the disk, which is the short, dangerous part.
            wait_for(lambda: set(path.parent.iterdir()) - before, victim)  # noqa: B023
            time.sleep(moments.uniform(0, 0.1 if attempt % 2 else 0.002))
        found = load_study(path)
        assert_same(found, studies[found.run.settings.seed])
    assert len(list(path.parent.iterdir())) > 1, "no kill came in the middle of writing"


def test_a_command_killed_again_and_again_ends_as_the_unbroken_run(tmp_path):
    words, path, unbroken = command(tmp_path, quick_settings(**{**LENGTH, "max_scans": 700}))
    moments, reached = random.Random(2), set()
    options = ["--workers", "1", "--checkpoint-seconds", "0"]
    for attempt in range(100):
        before = fingerprint(path)
        step = ["resume", str(path)] if attempt else words
        with killed_afterwards(victims.command_line, [*step, *options]) as process:
            wait_for(lambda: fingerprint(path) != before, process)  # noqa: B023
            time.sleep(moments.uniform(0, 0.06))
        run = load_study(path).run
        reached.add((run.fits[0].stage, run.fits[0].scans))
        if run.projection is not None:
            break
    assert len(reached) >= 5
    assert_same_run(run, unbroken)


@with_proc
def test_the_workers_of_a_killed_command_end_too_and_its_file_resumes(tmp_path):
    words, path, unbroken = command(tmp_path, quick_settings())
    options = ["--workers", "2", "--checkpoint-seconds", "0"]
    with subprocess.Popen(
        [sys.executable, "-m", "lifegui", *words, *options], cwd=ROOT, start_new_session=True
    ) as process:
        try:
            wait_for(lambda: len(living_members(process.pid)) >= 3)
        finally:
            process.kill()
    wait_for(lambda: not living_members(process.pid))
    assert cli.main(["resume", str(path), "--workers", "1"]) == 0
    assert_same_run(load_study(path).run, unbroken)


@pytest.mark.parametrize("seed", range(3))
def test_a_killed_window_offers_its_run_which_ends_as_the_unbroken_one(
    seed, private_home, make_window, dialogs, settle
):
    arguments = (private_home, small_panel(), quick_settings(**LENGTH))

    def holds_a_run():
        return any(load_study(path).run for path in private_home.glob("recovery/*/unsaved.h5"))

    with killed_afterwards(victims.window_that_runs, *arguments) as victim:
        wait_for(lambda: time.sleep(0.02) or holds_a_run(), victim)
        time.sleep(random.Random(seed).uniform(0, 0.4))
    window = make_window()
    dialogs.will_click("Recover")
    window.checkpoints.offer_recovery()
    settle()
    assert "not closed properly" in dialogs.questions[0]
    if window.state.projection is None:
        assert (window.tab.name, window.run_button.text()) == ("run", "Continue")
        window.run_button.click()
        settle()
    assert_same_run(window.state.run, small_run(**LENGTH))


@with_proc
def test_closing_in_mid_run_leaves_no_process_and_no_checkpoint(private_home):
    remember("workers", 2)
    with subprocess.Popen(
        [sys.executable, "-c", CLOSE_IN_MID_RUN],
        cwd=ROOT,
        env={**os.environ, "LC_ALL": "de_DE.UTF-8"},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        start_new_session=True,
    ) as process:
        try:
            assert process.stdout.readline() == b"sampling\n"
            assert len(living_members(process.pid)) >= 3
            process.communicate(b"\n", timeout=victims.PATIENCE)
        finally:
            process.kill()
    assert process.returncode == 0
    wait_for(lambda: not living_members(process.pid))
    assert not list(private_home.glob("recovery/*"))
    assert (private_home / "lifegui.log").read_text() == ""

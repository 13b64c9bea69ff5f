import itertools

import pytest

from engine.errors import StorageError
from engine.storage.run_file import load_study
from lifegui.cli import main
from lifegui.commands import sampling

QUICK = ["--warm-up=100", "--max-scans=100", "--trajectories=100", "--workers=1", "--sex=female"]


@pytest.fixture
def run_with_failures(tmp_path, monkeypatch, capsys):
    def run(fails):
        save, numbers = sampling.save_study, itertools.count()

        def unreliable(path, study):
            if fails(next(numbers), path):
                raise StorageError(f"“{path}” could not be saved: the disk is full.")
            save(path, study)

        monkeypatch.setattr(sampling, "save_study", unreliable)
        options = ["--checkpoint-seconds=0", "--first-year=1990", f"--out={tmp_path / 'run.h5'}"]
        return main(["run", *QUICK, *options]), capsys.readouterr().err

    return run


def test_a_failed_checkpoint_only_warns(run_with_failures, tmp_path):
    status, said = run_with_failures(lambda number, path: number == 0)
    assert status == 0 and "the run goes on" in said and "Stopped" not in said
    assert load_study(tmp_path / "run.h5").run.projection is not None


def test_a_finished_run_that_cannot_be_saved_is_not_lost(run_with_failures, private_home):
    status, said = run_with_failures(lambda number, path: path.name == "run.h5")
    (rescued,) = (private_home / "rescued").iterdir()
    assert status == 2 and str(rescued) in said and "Saved in" not in said
    assert load_study(rescued).run.projection is not None


def test_no_save_is_claimed_when_none_succeeds(run_with_failures):
    status, said = run_with_failures(lambda number, path: True)
    assert status == 2 and "run.h5” could not be saved" in said.splitlines()[-1]
    assert "and saved" not in said and "Saved in" not in said

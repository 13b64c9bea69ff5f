import re
from dataclasses import replace
from pathlib import Path

import h5py
import numpy as np
import pytest

from engine.analysis.analyses import full_projection
from engine.bayes.fitting import sample, with_scan_limit
from engine.progress import Cancelled
from engine.storage.run_file import Study, load_study, save_study
from tests.support.bayes import quick_settings, small_panel, small_run
from tests.support.shell import assert_same

ROOT = Path(__file__).parents[3]
FORMAT_1 = ROOT / "tests" / "formats" / "run-1.h5"


def example_in_manual(language):
    manual = (ROOT / "docs" / "run-file.md").read_text(encoding="utf-8")
    return re.search(f"```{language}\n(.*?)```", manual, re.DOTALL)[1]


@pytest.fixture
def japan(tmp_path, monkeypatch):
    """Its forecast, saved where the manual's examples look for it."""
    monkeypatch.chdir(tmp_path)
    save_study(Path("projection.h5"), Study(small_run()))
    return small_run().projection.find("392", "female")


@pytest.mark.parametrize("with_run", [False, True])
def test_a_study_comes_back(tmp_path, with_run):
    study = Study(panel=small_panel(seed=2), settings=quick_settings(seed=8))
    study = replace(study, run=small_run() if with_run else None)
    save_study(tmp_path / "étude 一.h5", study)
    assert_same(load_study(tmp_path / "étude 一.h5"), study)


def test_a_cancelled_save_writes_nothing(tmp_path):
    def cancel(fraction, message):
        raise Cancelled

    with pytest.raises(Cancelled):
        save_study(tmp_path / "run.h5", Study(small_run()), cancel)
    assert not list(tmp_path.iterdir())


def test_the_file_holds_only_numbers_and_text(japan):
    kinds = set()

    def note(_, member):
        if isinstance(member, h5py.Dataset):
            kinds.add("text" if h5py.check_string_dtype(member.dtype) else member.dtype.kind)

    with h5py.File("projection.h5") as file:
        file.visititems(note)
    assert {"text", "f"} <= kinds <= {"text", "f", "i", "u"}


def test_the_manuals_python_example_reads_the_medians(japan):
    found = {}
    exec(example_in_manual("python"), found)
    assert found["starts"].tolist() == japan.future.starts.tolist()
    np.testing.assert_allclose(found["medians"], japan.median, atol=1e-4)


def test_format_1_opens_with_all_its_parts():
    study = load_study(FORMAT_1)
    projection = full_projection(study.run, study.analyses)
    with h5py.File(FORMAT_1) as file:
        assert file.attrs["format_version"] == 1
        saved = file["run/projection/trajectories/1"][()]
    assert study.run.projection.forecasts[0].trajectories.tolist() == saved.tolist()
    shift = (
        projection.find("392", "female").median - study.run.projection.find("392", "female").median
    )
    np.testing.assert_allclose(shift, 1.5, atol=1e-4)
    assert [place.name for place in projection.locations[-3:]] == ["Atlantis", "Süd", "Kerala"]
    assert [result.settings.model for result in study.rates] == ["lee-carter"]
    assert (study.run.settings.seed, study.settings.seed) == (1, 2)
    assert study.panel.sexes == ("both",)


def test_a_run_of_format_1_can_be_continued():
    run = with_scan_limit(load_study(FORMAT_1).run, 200)
    *_, last = sample(run, workers=1)
    earlier = run.fits[0].world_draws
    assert last.fit.scans == 200
    assert last.fit.world_draws[:, : earlier.shape[1]].tolist() == earlier.tolist()

import os
from dataclasses import fields, replace

import pytest

from engine.bayes import fit_keeper
from engine.bayes.fit_keeper import run_or_reuse
from engine.bayes.fitting import run_to_end, start_run
from engine.bayes.settings import PROJECTION_FIELDS, Settings
from engine.data.calendar import Timeline
from engine.data.panel import Inclusion
from engine.storage import kept_fit, library
from engine.storage.kept_fit import KeptFit, key_of
from engine.storage.kept_fits import KeptFits
from tests.support.bayes import OTHER_SETTINGS, quick_settings, small_panel, small_run
from tests.support.shell import assert_same, assert_same_run, disk_that_takes


def started(**changes):
    return start_run(small_panel(), quick_settings(**changes))


def under_seed(seed):
    return replace(small_run(), settings=quick_settings(seed=seed))


@pytest.fixture
def kept():
    fits = KeptFits()
    fits.keep(small_run())
    return fits


def test_a_reused_fit_gives_exactly_the_numbers_of_a_fresh_one(kept, monkeypatch):
    settings = quick_settings(method="adaptive", end_year=2060, trajectories=300, crisis_years=())
    fresh = run_to_end(small_panel(), settings, workers=1)
    monkeypatch.setattr(fit_keeper, "run_to_end", None)
    assert_same_run(run_or_reuse(kept, small_panel(), settings), fresh)
    assert kept.reused == 1


@pytest.mark.parametrize("name", [field.name for field in fields(Settings)])
def test_only_the_settings_of_the_fit_make_another_fit(name):
    other = replace(small_run(), settings=quick_settings(**{name: OTHER_SETTINGS[name]}))
    if name == "five_year_means":
        other = replace(other, panel=small_panel(timeline=Timeline(1950, 1, 70)))
        assert key_of(other) != key_of(replace(other, settings=quick_settings()))
    else:
        assert (key_of(other) == key_of(small_run())) == (name in PROJECTION_FIELDS)


def test_other_data_or_another_sampler_make_another_fit(kept, monkeypatch):
    panel, corrected = small_panel(), small_panel()
    corrected.values["female"][3, 3] += 1e-9
    projected_only = replace(panel, inclusions=(Inclusion.PROJECT_ONLY, *panel.inclusions[1:]))
    for other in (corrected, projected_only):
        assert kept.find(start_run(other, quick_settings())) is None
    assert kept.find(start_run(replace(panel, source="A copy"), quick_settings())) is not None
    monkeypatch.setattr(kept_fit, "SAMPLER_VERSION", kept_fit.SAMPLER_VERSION + 1)
    assert kept.find(started()) is None


@pytest.mark.parametrize(
    "damage",
    [lambda b: b[:-1], lambda b: b"", lambda b: b[:9000] + bytes([b[9000] ^ 1]) + b[9001:]],
)
def test_a_damaged_entry_is_dropped(kept, damage):
    (file,) = kept.files()
    file.path.write_bytes(damage(file.path.read_bytes()))
    assert kept.find(started()) is None and kept.files() == []


def test_an_entry_under_the_name_of_another_is_dropped(kept):
    (file,) = kept.files()
    file.path.rename(str(file.path).replace(key_of(small_run()), key_of(under_seed(2))))
    assert kept.find(started(seed=2)) is None and kept.files() == []


def test_beyond_the_limit_the_fit_unused_for_longest_goes(kept):
    kept.limit = int(2.5 * kept.files()[0].size)
    kept.keep(under_seed(2))
    for age, file in enumerate(kept.files(), start=1):
        os.utime(file.path, (file.last_used - 60 * age,) * 2)
    assert kept.find(started())
    kept.keep(under_seed(3))
    assert [kept.find(started(seed=seed)) is not None for seed in (1, 2, 3)] == [True, False, True]
    assert KeptFits(0).find(started()) is None
    (kept.folder / "notes.txt").write_text("not ours")
    kept.clear()
    assert [path.name for path in kept.folder.iterdir()] == ["notes.txt"]


def test_a_full_disk_only_loses_the_fit():
    fits, run = KeptFits(), small_run()
    with disk_that_takes(1000):
        fits.keep(run)
    assert list(fits.folder.iterdir()) == []


def test_a_library_carries_the_fits_of_its_data(kept, tmp_path, monkeypatch):
    kept.keep(replace(small_run(), panel=small_panel(seed=1)))
    path = tmp_path / f"office{library.SUFFIX}"
    carried = kept.read(kept.files_of([small_panel()]))
    library.write_library(path, [library.DataSet("World", small_panel())], carried)
    kept.clear()
    assert library.add_library(path) == ["World"]
    assert [kept.add(fit) for fit in library.fits_in(path)] == [True]
    panel = library.entries()[0][0].load().panel
    assert_same(kept.find(start_run(panel, quick_settings())).fits, small_run().fits)
    kept.clear()
    monkeypatch.setattr(library, "resource_path", lambda _: tmp_path)
    assert_same(kept.find(started()).fits, small_run().fits)


@pytest.mark.parametrize("change", [{"sampler_version": 0}, {"key": "../elsewhere"}])
def test_a_fit_that_this_version_cannot_use_is_not_taken(change):
    assert not KeptFits().add(replace(KeptFit.of(small_run()), **change))
    assert not KeptFits().folder.exists()

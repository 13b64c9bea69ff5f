"""Run files in the hands of R and of other HDF5 programs."""

import hashlib
import re
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import h5py
import numpy as np
import pytest

from engine.analysis.analyses import Analyses
from engine.analysis.places.regions import Region
from engine.analysis.places.weights import fixed_weights
from engine.data.observed.age_structures import AgeStructures
from engine.errors import StorageError
from engine.storage.run_file import Study, load_study, save_study
from tests.support.analysis import INDIA
from tests.support.bayes import small_run
from tests.support.shell import assert_same

RELEASED = Path(__file__).parents[2] / "formats" / "run-1.h5"
DIES_WITH_IT_OPEN = (
    "import h5py, os, sys; file = h5py.File(sys.argv[1], 'r+'); file.flush(); os._exit(0)"
)


@pytest.fixture
def saved(tmp_path):
    save_study(tmp_path / "run.h5", Study(small_run()))
    return tmp_path / "run.h5"


def leave_open(path):
    before = path.read_bytes()
    subprocess.run([sys.executable, "-c", DIES_WITH_IT_OPEN, path], check=True)
    assert path.read_bytes() != before


def reseal(path):
    content = path.read_bytes()
    checksum = hashlib.sha256(content[512:]).hexdigest().encode()
    path.write_bytes(re.sub(rb"[0-9a-f]{64}", checksum, content, count=1))


@pytest.mark.parametrize("released", [False, True])
def test_a_file_that_a_dying_program_left_open_is_read_whole(saved, released):
    if released:
        shutil.copyfile(RELEASED, saved)
    study = load_study(saved)
    leave_open(saved)
    assert_same(load_study(saved), study)


def test_a_changed_number_is_refused_in_a_file_left_open_too(saved):
    with h5py.File(saved, "r+") as file:
        file["run/projection/trajectories/1"][0, 0] = 99
    leave_open(saved)
    with pytest.raises(StorageError, match="changed by another program"):
        load_study(saved)


@pytest.mark.parametrize("member", ["run/data/female", "run/projection/trajectories/1"])
def test_a_huge_declared_dataset_is_refused_unread(saved, member):
    with h5py.File(saved, "r+") as file:
        del file[member]
        file.create_dataset(member, shape=(10**7, 10**7), dtype="f8", chunks=(10, 10))
    reseal(saved)
    with pytest.raises(StorageError, match=r"run\.h5.*declares more numbers"):
        load_study(saved)


def test_no_empty_dataset_is_of_a_type_that_r_cannot_read(saved):
    ages = AgeStructures(*[np.zeros(0, np.int64)] * 3, np.zeros((0, 22)))
    weights = replace(fixed_weights({INDIA: 1}, "w.csv"), by_age=ages)
    save_study(saved, Study(small_run(), Analyses(regions=(Region("R", (INDIA,), weights),))))
    members = []
    with h5py.File(saved) as file:
        file.visititems(lambda _, member: members.append(member))
        empty = {m.dtype.name for m in members if isinstance(m, h5py.Dataset) and not m.size}
    assert "int32" in empty and empty <= {"int32", "float32", "float64", "object"}

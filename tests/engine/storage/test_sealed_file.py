from dataclasses import dataclass

import h5py
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.arrays import Floats
from engine.errors import StorageError
from engine.storage.sealed_file import FileFormat, fingerprint


@dataclass(frozen=True)
class Content:
    numbers: Floats


FORMAT = FileFormat("run", 1, Content)
NUMBERS = np.arange(300.0)


def save(path, file_format=FORMAT, numbers=NUMBERS):
    file_format.save(path, Content(numbers))
    return path


def load(path):
    return FORMAT.load(path).numbers


@pytest.fixture(scope="module")
def sound(tmp_path_factory):
    return save(tmp_path_factory.mktemp("sealed") / "sound.h5")


def test_any_hdf5_reader_can_open_it_even_for_writing_without_breaking_the_seal(tmp_path):
    path = save(tmp_path / "run.h5")
    with h5py.File(path, "r+") as file:
        assert (file.attrs["format"], file.attrs["format_version"]) == ("LifeGUI run", 1)
        assert file["numbers"][()].tolist() == NUMBERS.tolist()
    assert load(path).tolist() == NUMBERS.tolist()


@given(st.integers(512, 10**6), st.integers(0, 7))
def test_any_flipped_bit_of_the_content_is_refused(sound, place, bit):
    content = bytearray(sound.read_bytes())
    content[512 + place % (len(content) - 512)] ^= 1 << bit
    damaged = sound.with_name("damaged.h5")
    damaged.write_bytes(content)
    with pytest.raises(StorageError, match="damaged"):
        load(damaged)


@given(st.integers(0, 120), st.integers(0, 7))
def test_a_flipped_bit_of_the_header_never_gives_other_numbers(sound, place, bit):
    content = bytearray(sound.read_bytes())
    content[place] ^= 1 << bit
    damaged = sound.with_name("header.h5")
    damaged.write_bytes(content)
    try:
        assert load(damaged).tolist() == NUMBERS.tolist()
    except StorageError as error:
        assert "header.h5" in str(error)


@given(st.integers(8, 10**6))
def test_a_file_cut_anywhere_is_refused(sound, length):
    content, cut = sound.read_bytes(), sound.with_name("cut.h5")
    cut.write_bytes(content[: 8 + length % (len(content) - 8)])
    with pytest.raises(StorageError, match="cut short"):
        load(cut)


@pytest.mark.parametrize("user_block", [0, 512])
def test_another_programs_hdf5_file_is_named_as_such(tmp_path, user_block):
    with h5py.File(tmp_path / "other.h5", "w", userblock_size=user_block) as file:
        file["numbers"] = NUMBERS
    with pytest.raises(StorageError, match="HDF5 file of another program"):
        load(tmp_path / "other.h5")


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b"", "is empty"), (b"country,1950\n", "Data tab"), (None, "does not exist")],
)
def test_what_is_no_hdf5_file_is_explained(tmp_path, content, cause):
    if content is not None:
        (tmp_path / "run.h5").write_bytes(content)
    with pytest.raises(StorageError, match=cause):
        load(tmp_path / "run.h5")


def test_another_kind_of_file_is_named(tmp_path):
    with pytest.raises(StorageError, match="data library file, not a run file"):
        load(save(tmp_path / "run.h5", FileFormat("data library", 1, Content)))


def test_a_newer_format_is_refused_whether_the_header_or_the_attribute_says_so(tmp_path):
    with h5py.File(save(tmp_path / "edited.h5"), "r+") as file:
        file.attrs["format_version"] = 2
    for path in (
        save(tmp_path / "newer.h5", FileFormat("run", 2, Content)),
        tmp_path / "edited.h5",
    ):
        with pytest.raises(StorageError, match=r"newer version of LifeGUI \(format 2"):
            load(path)


def test_numbers_edited_by_another_program_are_refused(tmp_path):
    with h5py.File(save(tmp_path / "run.h5"), "r+") as file:
        file["numbers"][3] = 99
    with pytest.raises(StorageError, match="changed by another program"):
        load(tmp_path / "run.h5")


def test_a_missing_part_is_a_refusal(sound):
    with pytest.raises(StorageError, match="lacks part"):
        FORMAT.load(sound, without="numbers")


def test_the_fingerprint_follows_the_content(sound, tmp_path):
    assert fingerprint(save(tmp_path / "run.h5", numbers=NUMBERS + 1)) != fingerprint(sound)
    assert fingerprint(tmp_path / "none.h5") is None

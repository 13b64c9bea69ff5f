"""The library: imported data sets, kept between starts.

The user's folder has a file for each data set. The same format holds a whole library, for another
machine or to ship with a build, whose library files lie in `resources/library`.
Such a file may carry fits of its data too.
"""

import hashlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import h5py

from engine.atomic import make_folder
from engine.data.mortality import Mortality
from engine.data.panel import Panel
from engine.errors import StorageError
from engine.locked_files import patiently
from engine.resources import resource_path
from engine.storage import hdf5
from engine.storage.fit_section import KeptFit, read_kept_fit, read_key, write_kept_fit
from engine.storage.rates_section import read_mortality, write_mortality
from engine.storage.sealed_file import FileFormat, fingerprint
from engine.user_folder import user_folder

SUFFIX = ".lifeguilib"

_FORMAT = FileFormat("data library", 2)
_FITS = "fits"


@dataclass(frozen=True, eq=False)
class DataSet:
    name: str
    panel: Panel | None
    mortality: tuple[Mortality, ...] = ()


@dataclass(frozen=True, eq=False)
class Entry:
    """A data set in the library, without its death rates, which `load` reads when wanted."""

    name: str
    panel: Panel | None
    path: Path
    number: int

    @property
    def is_shipped(self) -> bool:
        return self.path.parent != _own_folder()

    def load(self) -> DataSet:
        with _FORMAT.open(self.path) as file:
            return _read_data_set(file[str(self.number)])


def entries() -> tuple[list[Entry], list[str]]:
    """The data sets by name, and what is wrong with each file that could not be opened."""
    found: list[Entry] = []
    faults = []
    for folder in (_own_folder(), resource_path("library")):
        for path in _files_in(folder):
            try:
                found += _entries_of(path, (fingerprint(path), path.stat().st_size))
            except (OSError, StorageError) as error:
                faults.append(str(error))
    return sorted(found, key=lambda entry: entry.name.casefold()), faults


def keep(data: DataSet) -> None:
    """Replaces the user's data set of that name, if there is one."""
    make_folder(_own_folder())
    write_library(_path_of(data.name), [data])


def is_taken(name: str) -> bool:
    return _path_of(name).exists()


def free_name(name: str) -> str:
    """The name itself, or else `name (2)`, `name (3)` and so on."""
    number, free = 1, name
    while is_taken(free):
        number += 1
        free = f"{name} ({number})"
    return free


def remove(entry: Entry) -> None:
    if entry.is_shipped:
        raise StorageError(f"“{entry.name}” came with the program, and cannot be removed.")
    try:
        patiently(lambda: entry.path.unlink(missing_ok=True))
    except OSError as error:
        raise StorageError(f"“{entry.name}” could not be removed: {error.strerror}.") from error


def add_library(path: Path) -> list[str]:
    """Adds the data sets of a library file, and returns their names here. Nothing is replaced."""
    names = []
    for data in read_library(path):
        names.append(free_name(data.name))
        keep(DataSet(names[-1], data.panel, data.mortality))
    return names


def write_library(path: Path, data_sets: Sequence[DataSet], fits: Iterable[KeptFit] = ()) -> None:
    with _FORMAT.create(path) as file:
        for number, data in enumerate(data_sets, start=1):
            group = file.create_group(str(number))
            hdf5.write_text(group, "name", data.name)
            if data.panel is not None:
                hdf5.write_panel(group, "life_expectancy", data.panel)
            populations = group.create_group("mortality")
            for index, mortality in enumerate(data.mortality, start=1):
                write_mortality(populations, str(index), mortality)
        for number, kept in enumerate(fits, start=1):
            write_kept_fit(file.create_group(f"{_FITS}/{number}"), kept)


def read_library(path: Path) -> tuple[DataSet, ...]:
    with _FORMAT.open(path) as file:
        return tuple(map(_read_data_set, _numbered(file)))


def fits_in(path: Path) -> Iterator[KeptFit]:
    with _FORMAT.open(path) as file:
        yield from map(read_kept_fit, _numbered(file.get(_FITS, {})))


def shipped_fit(key: str) -> KeptFit | None:
    """The fit with that key, if a library that came with the program carries it."""
    for path in _files_in(resource_path("library")):
        with suppress(StorageError), _FORMAT.open(path) as file:
            for group in _numbered(file.get(_FITS, {})):
                if read_key(group) == key:
                    return read_kept_fit(group)
    return None


def _files_in(folder: Path) -> list[Path]:
    return sorted(folder.glob(f"[!.]*{SUFFIX}"))


def _numbered(group: h5py.Group) -> list[h5py.Group]:
    return [group[str(number + 1)] for number in range(len(group) - (_FITS in group))]


def _read_data_set(group: h5py.Group) -> DataSet:
    populations = group["mortality"]
    mortality = (read_mortality(populations[str(i + 1)]) for i in range(len(populations)))
    return DataSet(hdf5.read_text(group, "name"), _read_panel(group), tuple(mortality))


def _read_panel(group: h5py.Group) -> Panel | None:
    return hdf5.read_panel(group, "life_expectancy") if "life_expectancy" in group else None


@lru_cache(maxsize=200)
def _entries_of(path: Path, version: object) -> list[Entry]:
    """`version` changes with the file, so that an unchanged one is not read again."""
    with _FORMAT.open(path) as file:
        return [
            Entry(hdf5.read_text(g, "name"), _read_panel(g), path, number)
            for number, g in enumerate(_numbered(file), start=1)
        ]


def _own_folder() -> Path:
    return user_folder() / "library"


def _path_of(name: str) -> Path:
    # A name may hold any character, and a file's name may not.
    digest = hashlib.sha256(name.encode(errors="replace")).hexdigest()
    return _own_folder() / f"{digest[:16]}{SUFFIX}"

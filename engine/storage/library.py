"""The library: imported data sets, kept between starts.

The user's folder has a file for each data set. The same format holds a whole library, for another
machine or to ship with a build, whose library files lie in `resources/library`.
Such a file may carry fits of its data too.
"""

import hashlib
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import ClassVar

from engine.atomic import make_folder
from engine.data.mortality import Mortality
from engine.data.panel import Panel
from engine.errors import StorageError
from engine.locked_files import patiently
from engine.resources import resource_path
from engine.storage.kept_fit import KeptFit
from engine.storage.layouts import Layout
from engine.storage.sealed_file import FileFormat, fingerprint
from engine.user_folder import user_folder

SUFFIX = ".lifeguilib"


@dataclass(frozen=True, eq=False)
class DataSet:
    name: str
    panel: Panel | None
    mortality: tuple[Mortality, ...] = ()
    layout: ClassVar = Layout({"panel": "life_expectancy"})


@dataclass(frozen=True, eq=False)
class _Library:
    data_sets: tuple[DataSet, ...]
    fits: tuple[KeptFit, ...] = ()
    layout: ClassVar = Layout(inline="data_sets")


_FORMAT = FileFormat("data library", 3, _Library)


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
        others = rf"fits|(?!{self.number}/)\d+/mortality"
        return _FORMAT.load(self.path, without=others).data_sets[self.number - 1]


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
        keep(replace(data, name=names[-1]))
    return names


def write_library(path: Path, data_sets: Sequence[DataSet], fits: Iterable[KeptFit] = ()) -> None:
    _FORMAT.save(path, _Library(tuple(data_sets), tuple(fits)))


def read_library(path: Path) -> tuple[DataSet, ...]:
    return _FORMAT.load(path, without="fits").data_sets


def fits_in(path: Path) -> tuple[KeptFit, ...]:
    return _FORMAT.load(path, without=r"\d+").fits


def shipped_fit(key: str) -> KeptFit | None:
    """The fit with that key, if a library that came with the program carries it."""
    for path in _files_in(resource_path("library")):
        with suppress(StorageError):
            if found := next((kept for kept in fits_in(path) if kept.key == key), None):
                return found
    return None


def _files_in(folder: Path) -> list[Path]:
    return sorted(folder.glob(f"[!.]*{SUFFIX}"))


@lru_cache(maxsize=200)
def _entries_of(path: Path, version: object) -> list[Entry]:
    """`version` changes with the file, so that an unchanged one is not read again."""
    data_sets = _FORMAT.load(path, without=r"fits|\d+/mortality").data_sets
    return [Entry(data.name, data.panel, path, n) for n, data in enumerate(data_sets, start=1)]


def _own_folder() -> Path:
    return user_folder() / "library"


def _path_of(name: str) -> Path:
    # A name may hold any character, and a file's name may not.
    digest = hashlib.sha256(name.encode(errors="replace")).hexdigest()
    return _own_folder() / f"{digest[:16]}{SUFFIX}"

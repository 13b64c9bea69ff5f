"""Finished fits in the user's folder, so that none is sampled twice.

Losing one is never an error: it is only sampled again.
"""

import logging
import os
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from engine.atomic import make_folder, sweep_drafts
from engine.bayes.fit.sampler import SAMPLER_VERSION
from engine.bayes.run import Run
from engine.data.digest import digest
from engine.data.panel import Panel
from engine.errors import LifeGUIError, StorageError
from engine.locked_files import patiently
from engine.storage import library
from engine.storage.kept_fit import KeptFit, key_of
from engine.storage.sealed_file import FileFormat
from engine.user_folder import user_folder

FIT_FORMAT = FileFormat("fit", 2, KeptFit)
MEGABYTE = 10**6
USUAL_LIMIT = 1000 * MEGABYTE
_NAME = re.compile(r"(?P<data>[0-9a-f]{16})-[0-9a-f]{64}\.h5")
_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class FitFile:
    path: Path
    size: int
    last_used: float


class KeptFits:
    """Beyond `limit` bytes, those unused for longest go. With a limit of 0 none is kept or used.

    `reused` counts the fits that `find` has handed out.
    """

    def __init__(self, limit: int = USUAL_LIMIT) -> None:
        self.limit = limit
        self.folder = user_folder() / "fits"
        self.reused = 0

    def find(self, started: Run) -> Run | None:
        if not self.limit:
            return None
        key = key_of(started)
        own = (self._read(file.path) for file in self.files() if key in file.path.name)
        kept = next(filter(None, own), None) or library.shipped_fit(key)
        if kept is None or not _suits(kept, started):
            return None
        self.reused += 1
        return replace(started, fits=kept.fits, seconds=kept.seconds)

    def keep(self, finished: Run) -> None:
        try:
            self.add(KeptFit.of(finished))
        except StorageError as error:
            _log.warning("The fit was not kept: %s", error)

    def add(self, kept: KeptFit) -> bool:
        """False for one that this version cannot use, or that is beyond the limit by itself."""
        name = _name_of(kept)
        size = sum(fit.country_draws.nbytes + fit.world_draws.nbytes for fit in kept.fits)
        if (
            not _NAME.fullmatch(name)
            or kept.sampler_version != SAMPLER_VERSION
            or size > self.limit
        ):
            return False
        make_folder(self.folder)
        FIT_FORMAT.save(self.folder / name, kept)
        self.trim()
        return (self.folder / name).exists()

    def files(self) -> list[FitFile]:
        """The latest used first."""
        found = []
        with suppress(OSError):
            for path in self.folder.iterdir():
                with suppress(OSError):  # another window may have removed it
                    if _NAME.fullmatch(path.name):
                        found.append(FitFile(path, (stat := path.stat()).st_size, stat.st_mtime))
        return sorted(found, key=lambda file: -file.last_used)

    def files_of(self, panels: Iterable[Panel]) -> list[FitFile]:
        names = tuple(f"{digest(panel)[:16]}-" for panel in panels)
        return [file for file in self.files() if file.path.name.startswith(names)]

    def read(self, files: Iterable[FitFile]) -> Iterator[KeptFit]:
        """Those that are whole, and that this version can use."""
        found = filter(None, (self._read(file.path) for file in files))
        return (kept for kept in found if kept.sampler_version == SAMPLER_VERSION)

    def trim(self) -> None:
        sweep_drafts(self.folder)  # they are counted nowhere
        room = self.limit
        for file in self.files():
            if file.size <= room:
                room -= file.size
            else:
                with suppress(OSError):
                    patiently(file.path.unlink)

    def clear(self) -> None:
        for file in self.files():
            try:
                patiently(file.path.unlink)
            except FileNotFoundError:
                continue
            except OSError as error:
                raise StorageError(f"“{file.path}” cannot be removed: {error.strerror}.") from error

    def _read(self, path: Path) -> KeptFit | None:
        try:
            kept = FIT_FORMAT.load(path)
            if _name_of(kept) != path.name:
                raise StorageError(f"“{path}” holds another fit than its name says.")
        except LifeGUIError as error:
            _log.warning("A kept fit was dropped: %s", error)
            with suppress(OSError):
                patiently(path.unlink)
            return None
        with suppress(OSError):
            os.utime(path)
        return kept


def _name_of(kept: KeptFit) -> str:
    return f"{kept.data[:16]}-{kept.key}.h5"


def _suits(kept: KeptFit, started: Run) -> bool:
    wanted = [(fit.sex, fit.locations, "done") for fit in started.fits]
    return [(fit.sex, fit.locations, fit.stage) for fit in kept.fits] == wanted

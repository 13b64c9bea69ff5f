"""Versioned HDF5 files that carry a checksum of all their bytes, so that damage is never read.

The checksum stands in the user block, which HDF5 readers skip. The HDF5 library works on a copy
in memory: it never meets a full disk or a lock, and no file stays open.
"""

import hashlib
import io
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import h5py

from engine import __version__
from engine.errors import StorageError
from engine.storage.atomic import write_bytes

_HEADER_BYTES = 512
_HEADER = re.compile(
    rb"LifeGUI (?P<kind>[a-z ]+)\nformat (?P<version>\d+)\nbytes (?P<size>\d+)\n"
    rb"sha256 (?P<checksum>[0-9a-f]{64})\n"
)
_HDF5_SIGNATURE = b"\x89HDF\r\n\x1a\n"
_HDF5_ERRORS = (OSError, KeyError, ValueError, TypeError, IndexError, RuntimeError)
_TAKE_A_COPY = "Use a backup, or copy the file again from where it came."


@dataclass(frozen=True)
class FileFormat:
    """A `kind` of file in lower-case words, such as "run", and the version written today."""

    kind: str
    version: int

    @contextmanager
    def create(self, path: Path) -> Iterator[h5py.File]:
        """Yields an empty HDF5 file. Once filled, it replaces `path` in one step."""
        image = io.BytesIO()
        # The format of HDF5 1.8 is the oldest with large attributes, and every reader knows it.
        with h5py.File(image, "w", userblock_size=_HEADER_BYTES, libver=("v108", "v108")) as file:
            file.attrs["format"] = f"LifeGUI {self.kind}"
            file.attrs["format_version"] = self.version
            file.attrs["program_version"] = __version__
            yield file
        with image.getbuffer() as content:
            header = (
                f"LifeGUI {self.kind}\nformat {self.version}\nbytes {len(content)}\n"
                f"sha256 {_checksum(content)}\n"
            )
            content[:_HEADER_BYTES] = header.encode().ljust(_HEADER_BYTES, b"\0")
            write_bytes(path, content)

    @contextmanager
    def open(self, path: Path) -> Iterator[h5py.File]:
        """Yields the file for reading, once it is known to be whole and of this format."""
        content = self._checked_content(path)
        try:
            with h5py.File(io.BytesIO(content), "r") as file:
                yield file
        except _HDF5_ERRORS as error:
            raise StorageError(
                f"“{path}” lacks part of what a LifeGUI {self.kind} file holds ({error}). "
                f"{_TAKE_A_COPY}"
            ) from error

    def _checked_content(self, path: Path) -> bytes:
        start = _read(path, _HEADER_BYTES + len(_HDF5_SIGNATURE))
        content = _read(path) if _HEADER.match(start) else start  # a foreign file may be huge
        if (header := _HEADER.match(content)) is None:
            raise StorageError(f"“{path}” {self._why_unsealed(path, content)}")
        kind, size = header["kind"].decode(), int(header["size"])
        if kind != self.kind:
            raise StorageError(f"“{path}” is a LifeGUI {kind} file, not a {self.kind} file.")
        self._refuse_newer(path, int(header["version"]))
        if _checksum(memoryview(content)) == header["checksum"].decode():
            return content
        self._refuse_newer(path, self._stated_version(path))
        if len(content) < size:
            raise StorageError(
                f"“{path}” is cut short: it has {len(content):,} of its {size:,} bytes. "
                f"{_TAKE_A_COPY}"
            )
        raise StorageError(
            f"“{path}” was damaged, or changed by another program, after it was saved, so its "
            f"numbers cannot be trusted. {_TAKE_A_COPY}"
        )

    def _why_unsealed(self, path: Path, start: bytes) -> str:
        if not start:
            return f"is empty. {_TAKE_A_COPY}"
        if start.startswith(b"LifeGUI "):
            return f"is damaged or cut short. {_TAKE_A_COPY}"
        if _HDF5_SIGNATURE not in start:
            return f"is not a LifeGUI {self.kind} file. To read data, open it in the Data tab."
        if version := self._stated_version(path):
            self._refuse_newer(path, version)
            return f"was damaged or rewritten, and has lost its checksum. {_TAKE_A_COPY}"
        return f"is an HDF5 file of another program, not a LifeGUI {self.kind} file."

    def _stated_version(self, path: Path) -> int:
        """What the HDF5 attributes of a file that failed its check say; 0 if nothing."""
        try:
            with path.open("rb") as stream, h5py.File(stream, "r") as file:
                ours = "program_version" in file.attrs and "format" in file.attrs
                return int(file.attrs["format_version"]) if ours else 0
        except (*_HDF5_ERRORS, OverflowError):
            return 0

    def _refuse_newer(self, path: Path, version: int) -> None:
        if version > self.version:
            raise StorageError(
                f"“{path}” was saved by a newer version of LifeGUI (format {version}; this is "
                f"LifeGUI {__version__}, which reads up to format {self.version}). "
                "Install the newer version to open it."
            )


def fingerprint(path: Path) -> bytes | None:
    """Changes whenever a sealed file is saved with other content. None if it cannot be read."""
    try:
        return _read(path, _HEADER_BYTES)
    except StorageError:
        return None


def _checksum(content: memoryview) -> str:
    return hashlib.sha256(content[_HEADER_BYTES:]).hexdigest()


def _read(path: Path, size: int = -1) -> bytes:
    try:
        if not path.is_file():
            cause = "is not a file" if path.exists() else "does not exist. Was it moved or renamed?"
            raise StorageError(f"“{path}” {cause}")
        with path.open("rb", buffering=0) as file:
            return file.read(size)
    except OSError as error:
        raise StorageError(f"“{path}” cannot be read: {error.strerror or error}.") from error

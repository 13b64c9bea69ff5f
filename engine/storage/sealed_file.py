"""Versioned HDF5 files that carry a checksum of all their bytes, so that damage is never read.

The checksum stands in the user block, which HDF5 readers skip. The HDF5 library works on a copy
in memory: it never meets a full disk or a lock, and no file stays open.
"""

import hashlib
import io
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Generic, TypeVar, cast

import h5py

from engine import __version__
from engine.atomic import write_bytes
from engine.errors import SettingsError, StorageError
from engine.locked_files import patiently
from engine.progress import Progress, ignore_progress
from engine.storage.tree import HollowDatasetError, read_tree, write_tree
from engine.storage.values import codec_of

_HEADER_BYTES = 512
_HEADER = re.compile(
    rb"LifeGUI (?P<kind>[a-z ]+)\nformat (?P<version>\d+)\nbytes (?P<size>\d+)\n"
    rb"sha256 (?P<checksum>[0-9a-f]{64})\n"
)
_HDF5_SIGNATURE = b"\x89HDF\r\n\x1a\n"
_OPEN_FOR_WRITING_FLAG = _HEADER_BYTES + 11  # in a superblock of version 2
_HDF5_ERRORS = (OSError, LookupError, ValueError, TypeError, RuntimeError, OverflowError)
_TAKE_A_COPY = "Use a backup, or copy the file again from where it came."
T = TypeVar("T")


@dataclass(frozen=True)
class FileFormat(Generic[T]):
    """A `kind` of file in lower-case words, such as "run"; today's version; and what it holds."""

    kind: str
    version: int
    content: type[T]

    def save(self, path: Path, value: T, progress: Progress = ignore_progress) -> None:
        """Replaces `path` in one step: a failed, cancelled or killed save leaves it as it was."""
        image, message = io.BytesIO(), f"Saving {path.name}…"
        tree = codec_of(cast(type, self.content)).pack(value)
        progress(0.2, message)
        # The format of HDF5 1.8 is the oldest with large attributes, and every reader knows it.
        with h5py.File(image, "w", userblock_size=_HEADER_BYTES, libver=("v108", "v108")) as file:
            file.attrs["format"] = f"LifeGUI {self.kind}"
            file.attrs["format_version"] = self.version
            file.attrs["program_version"] = __version__
            write_tree(file, tree)
        progress(0.6, message)
        with image.getbuffer() as content:
            header = (
                f"LifeGUI {self.kind}\nformat {self.version}\nbytes {len(content)}\n"
                f"sha256 {_checksum(content)}\n"
            )
            content[:_HEADER_BYTES] = header.encode().ljust(_HEADER_BYTES, b"\0")
            write_bytes(path, content)

    def load(self, path: Path, without: str = "") -> T:
        """Only a file that is whole and of this kind. `without` is as for `read_tree`."""
        try:
            with h5py.File(io.BytesIO(self._checked_content(path)), "r") as file:
                tree = read_tree(file, without)
            if (version := int(tree["format_version"])) < self.version:
                from engine.storage.older import opened  # seldom needed

                return cast(T, opened(tree, self.content, version))
            return cast(T, codec_of(cast(type, self.content)).unpack(tree))
        except SettingsError as error:
            raise StorageError(f"“{path}” cannot be opened by this LifeGUI. {error}") from error
        except HollowDatasetError as error:
            raise StorageError(
                f"“{path}” declares more numbers than it holds, so it is not as LifeGUI saved it. "
                f"{_TAKE_A_COPY}"
            ) from error
        except MemoryError as error:
            raise StorageError(
                f"“{path}” needs more memory than this computer has free. Close other programs."
            ) from error
        except (*_HDF5_ERRORS, AttributeError) as error:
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
        content = _as_if_closed(content)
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
            with patiently(lambda: path.open("rb")) as stream, h5py.File(stream, "r") as file:
                ours = "program_version" in file.attrs and "format" in file.attrs
                return int(file.attrs["format_version"]) if ours else 0
        except _HDF5_ERRORS:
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


def _as_if_closed(content: bytes) -> bytes:
    """Without the mark that a program leaves if it dies with the file open, as R's can."""
    if not any(content[_OPEN_FOR_WRITING_FLAG : _OPEN_FOR_WRITING_FLAG + 1]):
        return content
    image = io.BytesIO(content)
    try:
        h5py.File(image, "r+").close()  # clears the flag, and renews the superblock's checksum
    except _HDF5_ERRORS:
        return content
    return image.getvalue()


def _checksum(content: memoryview) -> str:
    return hashlib.sha256(content[_HEADER_BYTES:]).hexdigest()


def _read(path: Path, size: int = -1) -> bytes:
    try:
        if not path.is_file():
            cause = "is not a file" if path.exists() else "does not exist. Was it moved or renamed?"
            raise StorageError(f"“{path}” {cause}")
        with patiently(lambda: path.open("rb", buffering=0)) as file:
            return file.read(size)
    except OSError as error:
        raise StorageError(f"“{path}” cannot be read: {error.strerror or error}.") from error

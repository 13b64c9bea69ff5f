"""A small JSON file in the user's folder, which holds one value beside its format's version."""

import json
from dataclasses import dataclass
from pathlib import Path

from engine.atomic import make_folder, write_text
from engine.errors import StorageError
from engine.locked_files import patiently
from engine.user_folder import user_folder


@dataclass(frozen=True)
class UserJson:
    """The file `name` has its value under `key`."""

    name: str
    key: str
    version: int

    @property
    def path(self) -> Path:
        return user_folder() / self.name

    def read(self) -> object:
        """None if the file is absent, unreadable, damaged or of another version."""
        try:
            return self.read_to_change()
        except StorageError:
            return None

    def read_to_change(self) -> object:
        """Refuses a file that cannot be read, since all that it holds would be written over."""
        stored = self._stored()
        return stored.get(self.key) if stored.get("format_version") == self.version else None

    def write(self, value: object) -> None:
        """Leaves the file of another version as it is."""
        if self._stored().get("format_version", self.version) == self.version:
            make_folder(user_folder())
            content = {"format_version": self.version, self.key: value}
            write_text(self.path, json.dumps(content, indent=1) + "\n")

    def _stored(self) -> dict[str, object]:
        try:
            stored = json.loads(patiently(lambda: self.path.read_text(encoding="utf-8")))
        except (FileNotFoundError, NotADirectoryError, ValueError):
            return {}
        except OSError as error:
            raise StorageError(f"“{self.path}” cannot be read: {error.strerror}.") from error
        return stored if isinstance(stored, dict) else {}

"""What the program remembers between starts. Losing it is never an error."""

import json
import logging
from pathlib import Path
from typing import Any, TypeVar

from engine.atomic import write_text
from engine.bayes.settings import Settings
from engine.errors import LifeGUIError, StorageError
from engine.locked_files import patiently
from engine.storage.settings_file import settings_from_toml, settings_to_toml
from engine.user_folder import user_folder

FORMAT_VERSION = 1
T = TypeVar("T")


def recall(key: str, default: T) -> T:
    """The remembered value, if there is one of the same type as `default`."""
    stored = _load()
    value = stored.get(key) if _is_ours(stored) else None
    return value if isinstance(value, type(default)) else default


def remember(key: str, value: object) -> None:
    """`value` is anything that JSON holds. Reads first, to keep what other windows stored."""
    stored = _load()
    if not _is_ours(stored):
        return
    try:
        user_folder().mkdir(parents=True, exist_ok=True)
        merged = {**stored, "format_version": FORMAT_VERSION, key: value}
        write_text(_path(), json.dumps(merged, indent=1) + "\n")
    except (OSError, StorageError) as error:
        logging.getLogger(__name__).warning("Preferences were not saved: %s", error)


def _path() -> Path:
    return user_folder() / "preferences.json"


def _is_ours(stored: dict[str, Any]) -> bool:
    """Those of a newer version are neither read nor overwritten."""
    version = stored.get("format_version")
    return not (isinstance(version, int) and version > FORMAT_VERSION)


def _load() -> dict[str, Any]:
    try:
        stored = json.loads(patiently(_path().read_bytes))
    except (OSError, ValueError):
        return {}
    return stored if isinstance(stored, dict) else {}


def remember_settings(settings: Settings) -> None:
    remember("settings", settings_to_toml(settings))


def recall_settings() -> Settings:
    try:
        return settings_from_toml(text) if (text := recall("settings", "")) else Settings()
    except LifeGUIError:
        return Settings()

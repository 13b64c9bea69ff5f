"""Settings as TOML, in a file of their own or inside the run file."""

import tomllib
from dataclasses import asdict, is_dataclass, replace
from pathlib import Path
from types import NoneType, UnionType
from typing import Any, Union, get_args, get_origin, get_type_hints

import tomli_w

from engine.atomic import write_text
from engine.bayes.model.priors import Priors
from engine.bayes.model.variance_curve import VarianceCurve
from engine.bayes.settings import CountryBounds, LocalCrisis, Settings
from engine.errors import SettingsError
from engine.locked_files import patiently

FORMAT_VERSION = 3
_ADDED_IN = {"data_error": 3}
_LARGEST_FILE = 2**20
_HEADING = "# LifeGUI settings. What is left out takes its default. k and z are five-year gains.\n"
_PARTS = {
    Settings: "the settings",
    Priors: "the priors",
    VarianceCurve: "the parts of the variance curve",
    CountryBounds: "a country's bounds",
    LocalCrisis: "a location's crisis years",
}


def save_settings(path: Path, settings: Settings) -> None:
    write_text(path, settings_to_toml(settings))


def load_settings(path: Path) -> Settings:
    try:
        with patiently(lambda: path.open("rb")) as file:
            content = file.read(_LARGEST_FILE + 1)
        if len(content) > _LARGEST_FILE:
            raise SettingsError("This is too large for a settings file.")
        wide = content[:2] in (b"\xff\xfe", b"\xfe\xff")
        return settings_from_toml(content.decode("utf-16" if wide else "utf-8-sig"))
    except OSError as error:
        raise SettingsError(f"“{path}” cannot be read: {error.strerror}.") from error
    except UnicodeDecodeError as error:
        raise SettingsError(f"“{path}” is not a settings file, which is UTF-8 text.") from error
    except SettingsError as error:
        raise SettingsError(f"{path.name}: {error}") from error


def settings_to_toml(settings: Settings, version: int = FORMAT_VERSION) -> str:
    """As version 2 or a later one wrote them."""
    table = {
        name: value
        for name, value in asdict(settings).items()
        if value is not None and _ADDED_IN.get(name, version) <= version
    }
    if settings.priors is not None:
        table["priors"] = {**table["priors"], "sum_range": settings.priors.sum_range or ()}
    return _HEADING + tomli_w.dumps({"format_version": version, **table})


def settings_from_toml(text: str) -> Settings:
    try:
        table = tomllib.loads(text)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise SettingsError(f"This is not valid TOML: {error}.") from error
    version = table.pop("format_version", FORMAT_VERSION)
    if version not in range(1, FORMAT_VERSION + 1):
        raise SettingsError(
            f"These settings are of format version {version!r}, and this LifeGUI reads versions "
            f"1 to {FORMAT_VERSION}. Use a newer LifeGUI."
        )
    parts = _fields(table, Settings, complete=False)
    priors, settings = parts.pop("priors", None), Settings(**parts)
    if priors is None:
        return settings
    return replace(settings, priors=replace(settings.active_priors, **priors))


def _fields(table: Any, kind: Any, complete: bool) -> dict[str, Any]:
    known, where = get_type_hints(kind), _PARTS.get(kind, "the parts of a setting")
    if not isinstance(table, dict):
        raise SettingsError(f"{where.capitalize()} must be a table of {', '.join(known)}.")
    for name in table.keys() - known:
        raise SettingsError(f"“{name}” is not among {where}, which are {', '.join(known)}.")
    for name in known.keys() - table if complete else ():
        raise SettingsError(f"{where.capitalize()} lack “{name}”.")
    return {name: _typed(name, value, known[name]) for name, value in table.items()}


def _typed(name: str, value: Any, kind: Any) -> Any:
    """What a user wrote, as the annotated type. `Settings` checks words and whole numbers."""
    if get_origin(kind) in (Union, UnionType):
        choices = get_args(kind)
        *words, kind = (each for each in choices if each is not NoneType)
        if words and isinstance(value, str):
            return value
        if value == [] and get_origin(kind) is tuple and NoneType in choices:
            return None
    if kind is Priors:  # those left out are the preset's
        return _fields(value, kind, complete=False)
    if isinstance(kind, type) and is_dataclass(kind):
        return kind(**_fields(value, kind, complete=True))
    if get_origin(kind) is tuple:
        if not isinstance(value, list):
            raise SettingsError(f"“{name}” is {value!r}. It must be a list, in square brackets.")
        items = tuple(_typed(name, item, get_args(kind)[0]) for item in value)
        if ... not in get_args(kind) and len(items) != 2:
            raise SettingsError(f"“{name}” must be two numbers: the lowest and the highest.")
        return items
    if kind is bool and not isinstance(value, bool):
        raise SettingsError(f"“{name}” is {value!r}. It must be true or false.")
    if kind is float:
        if isinstance(value, bool) or not isinstance(value, int | float):
            raise SettingsError(f"“{name}” holds {value!r}, which is not a number.")
        return float(value) if isinstance(value, float) or abs(value) < 1e300 else float("inf")
    return str(value) if kind is str else value

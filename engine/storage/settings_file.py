"""Settings as TOML, in a file of their own or inside the run file."""

import tomllib
from collections.abc import Callable
from dataclasses import asdict, fields, replace
from pathlib import Path
from typing import Any

import tomli_w

from engine.atomic import write_text
from engine.bayes.model.priors import Priors
from engine.bayes.model.variance_curve import VarianceCurve
from engine.bayes.settings import CountryBounds, LocalCrisis, Settings
from engine.errors import SettingsError
from engine.locked_files import patiently

FORMAT_VERSION = 2
"""Version 1 lacks the method and the crisis years, which then take their defaults."""

_LARGEST_FILE = 2**20
_HEADING = "# LifeGUI settings. What is left out takes its default. k and z are five-year gains.\n"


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


def settings_to_toml(settings: Settings) -> str:
    table = {"format_version": FORMAT_VERSION, **_present(asdict(settings))}
    if settings.priors is not None:
        table["priors"] = {**table["priors"], "sum_range": settings.priors.sum_range or ()}
    return _HEADING + tomli_w.dumps(table)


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
    _check_keys("the settings", table, Settings, complete=False)
    priors, bounds = table.pop("priors", None), table.pop("country_bounds", [])
    settings = Settings(**_read(table, lambda name, value: value))
    return replace(
        settings,
        priors=None if priors is None else _priors(priors, settings.active_priors),
        country_bounds=_country_bounds(bounds),
    )


def _present(table: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in table.items() if value is not None}


def _check_keys(where: str, table: Any, kind: type[Any], complete: bool) -> None:
    known = [field.name for field in fields(kind)]
    if not isinstance(table, dict):
        raise SettingsError(f"{where.capitalize()} must be a table of {', '.join(known)}.")
    for name in table.keys() - set(known):
        raise SettingsError(f"“{name}” is not among {where}, which are {', '.join(known)}.")
    for name in set(known) - table.keys() if complete else ():
        raise SettingsError(f"{where.capitalize()} lack “{name}”.")


def _read(table: dict[str, Any], usual: Callable[[str, Any], Any]) -> dict[str, Any]:
    return {name: _READERS.get(name, usual)(name, value) for name, value in table.items()}


def _items(name: str, value: Any) -> tuple[Any, ...]:
    if not isinstance(value, list):
        raise SettingsError(f"“{name}” is {value!r}. It must be a list, in square brackets.")
    return tuple(value)


def _number(name: str, value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise SettingsError(f"“{name}” holds {value!r}, which is not a number.")
    return float(value) if isinstance(value, float) or abs(value) < 1e300 else float("inf")


def _numbers(name: str, value: Any) -> tuple[float, ...]:
    return tuple(_number(name, item) for item in _items(name, value))


def _pair(name: str, value: Any) -> tuple[float, ...]:
    if len(numbers := _numbers(name, value)) != 2:
        raise SettingsError(f"“{name}” must be two numbers: the lowest and the highest.")
    return numbers


def _flag(name: str, value: Any) -> bool:
    if not isinstance(value, bool):
        raise SettingsError(f"“{name}” is {value!r}. It must be true or false.")
    return value


def _variance(name: str, value: Any) -> str | VarianceCurve:
    if isinstance(value, str):
        return value
    _check_keys("the parts of the variance curve", value, VarianceCurve, complete=True)
    return VarianceCurve(_numbers("levels", value["levels"]), _numbers("values", value["values"]))


def _priors(table: Any, preset: Priors) -> Priors:
    _check_keys("the priors", table, Priors, complete=False)
    return replace(preset, **_read(table, _numbers))


def _country_bounds(tables: Any) -> tuple[CountryBounds, ...]:
    for table in _items("country_bounds", tables):
        _check_keys("a country's bounds", table, CountryBounds, complete=True)
    return tuple(
        CountryBounds(
            str(t["location"]), _numbers("lower", t["lower"]), _numbers("upper", t["upper"])
        )
        for t in tables
    )


def _local_crises(name: str, tables: Any) -> tuple[LocalCrisis, ...]:
    for table in _items(name, tables):
        _check_keys("a location's crisis years", table, LocalCrisis, complete=True)
    return tuple(LocalCrisis(str(t["location"]), _items("years", t["years"])) for t in tables)


_READERS: dict[str, Callable[[str, Any], Any]] = {
    "sexes": _items,
    "skipped_years": _items,
    "crisis_years": _items,
    "local_crises": _local_crises,
    "five_year_means": _flag,
    "outliers": lambda name, value: value if isinstance(value, str) else _pair(name, value),
    "variance": _variance,
    "omega_upper": _number,
    "sum_range": lambda name, value: None if value == [] else _pair(name, value),
}

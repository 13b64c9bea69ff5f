"""The options that decide only the projection, which `run`, `validate` and `project` share."""

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, get_args

from engine.analysis.places.members import find_members
from engine.bayes.methods import METHODS, PUBLISHED
from engine.bayes.settings import DataErrors, Settings
from engine.data.location import Location
from engine.data.text import quoted
from engine.data.years import parse_years
from engine.errors import SettingsError

_NO_YEARS = "none"


def configure(parser: ArgumentParser, with_defaults: bool = True) -> None:
    def add(flag: str, purpose: str, usual: str, **details: Any) -> None:
        parser.add_argument(
            flag, help=f"{purpose} (default {usual})" if with_defaults else purpose, **details
        )

    methods = "; ".join(f"{name}: {each.summary}" for name, each in METHODS.items())
    add("--method", methods.replace("%", "%%"), PUBLISHED, choices=list(METHODS))
    add(
        "--data-error",
        "typical allows for later revisions of the last observed level",
        "none",
        choices=get_args(DataErrors),
    )
    add(
        "--crisis-year",
        "adds a year whose fall a method may take as passing, as 1994 or Rwanda:1994; "
        f"may be repeated; {_NO_YEARS} first clears those already named",
        "2020 to 2022",
        action="append",
        default=[],
        metavar="YEAR",
    )
    add("--end-year", "project to this year", "2100", type=int, metavar="N")
    add("--trajectories", "the number of trajectories", "2000", type=int, metavar="N")


def changes(arguments: Namespace) -> dict[str, Any]:
    """Besides the crisis years, which may need the data's locations."""
    given = {
        name: getattr(arguments, name)
        for name in ("method", "data_error", "end_year", "trajectories")
    }
    return {name: value for name, value in given.items() if value is not None}


def with_crises(settings: Settings, arguments: Namespace, places: Sequence[Location]) -> Settings:
    words = [word for word in arguments.crisis_year if word.strip().lower() != _NO_YEARS]
    if len(words) < len(arguments.crisis_year):
        settings = replace(settings, crisis_years=(), local_crises=())
    for word in words:
        where, _, when = word.rpartition(":")
        if not (years := parse_years(when, "--crisis-year")):
            raise SettingsError(f"--crisis-year {quoted(word)} names no year. Write it as 1994.")
        if not where:
            everywhere = tuple(sorted({*settings.crisis_years, *years}))
            settings = replace(settings, crisis_years=everywhere)
            continue
        keys = {place.key for place in find_members([where], places)} & {p.key for p in places}
        if not keys:
            raise SettingsError(f"--crisis-year names {quoted(where)}, which is not in the data.")
        for key in keys:
            settings = settings.with_local_crisis(key, (*settings.local_crisis_years(key), *years))
    return settings

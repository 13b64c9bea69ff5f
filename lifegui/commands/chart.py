"""`lifegui chart`: a location's fan chart from a run, as PNG, SVG or PDF."""

import argparse
from difflib import get_close_matches
from importlib import import_module
from pathlib import Path

from engine.analysis.analyses import full_projection
from engine.data.built_in import locations
from engine.data.location import SEXES
from engine.data.text import listing, plain, quoted
from engine.errors import DataError
from engine.projection import Projection
from lifegui.commands.console import notify
from lifegui.commands.saved_run import load_run


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("run_file", type=Path, metavar="RUN.h5", help="a finished run")
    parser.add_argument("--location", required=True, help="a country, region or area: name or code")
    parser.add_argument("--sex", choices=SEXES, help="by default, females and males together")
    parser.add_argument(
        "--out", required=True, type=Path, metavar="FILE", help="ends in .png, .svg or .pdf"
    )


def execute(arguments: argparse.Namespace) -> None:
    run, study = load_run(arguments.run_file)
    projection = full_projection(run, study.analyses)
    key = _find(projection, arguments.location)
    # On demand, so that the other commands work where Qt's system libraries are missing.
    drawing = import_module("lifegui.report.headless")
    if warning := drawing.save_location_chart(
        run, study, projection, key, arguments.sex, arguments.out
    ):
        notify(warning)


def _find(projection: Projection, text: str) -> str:
    """By its key, its name as spelt in the run, or any name by which a country is known."""
    places, known = projection.locations, locations.find(text)
    found = (
        [place for place in places if place.key == text]
        or [place for place in places if place.name == text]
        or [place for place in places if plain(place.name) == plain(text)]
        or [place for place in places if known is not None and place.key == known.key]
    )
    if len(found) > 1:
        keys = " or ".join(quoted(place.key) for place in found)
        raise DataError(f"Several locations are called {quoted(text)}. Give {keys} instead.")
    if not found:
        close = get_close_matches(text, [place.name for place in places])
        advice = (
            f"The nearest names are {listing(close)}." if close else "Give its name or UN code."
        )
        raise DataError(f"The run does not project {quoted(text)}. {advice}")
    return found[0].key

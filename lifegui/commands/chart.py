"""`lifegui chart`: a location's fan chart from a run, as PNG, SVG or PDF."""

import argparse
from importlib import import_module
from pathlib import Path

from engine.analysis.analyses import full_projection
from engine.data.built_in import locations
from engine.data.location import SEXES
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
    key = locations.among(projection.locations, arguments.location, "the run").key
    # On demand, so that the other commands work where Qt's system libraries are missing.
    drawing = import_module("lifegui.report.headless")
    if warning := drawing.save_location_chart(
        run, study, projection, key, arguments.sex, arguments.out
    ):
        notify(warning)

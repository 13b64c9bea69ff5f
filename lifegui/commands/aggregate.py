"""`lifegui aggregate`: the projection of a region of chosen countries."""

import argparse
from dataclasses import replace
from pathlib import Path

from engine.analysis.analyses import (
    analysis_notes,
    model_projection,
    possible_members,
    region_forecasts,
    with_members,
)
from engine.analysis.places.members import find_members, split_list
from engine.analysis.places.regions import Region
from engine.analysis.places.weights import Weights, built_in_weights, imported_weights
from engine.data.location import SEXES, Location
from engine.errors import SettingsError
from engine.exports.tables import cautions_of, summary_table
from engine.loading import load_population
from lifegui.commands.console import console_progress, notify
from lifegui.commands.options import add_out_option, emit
from lifegui.commands.read import add_reading_options, choices_from
from lifegui.commands.saved_run import load_run

_MEMBERS_HELP = "UN numbers, ISO codes, names or UN regions, with commas between them"
_WEIGHTS_HELP = "a country and its weight in each row, or populations by year (default: built in)"
_LIFE_TABLE_HELP = "pool the members' death rates, in place of averaging their life expectancies"


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("run_file", type=Path, metavar="RUN.h5", help="a finished run")
    add("--members", required=True, metavar="CODES", help=_MEMBERS_HELP)
    weights = parser.add_mutually_exclusive_group()
    weights.add_argument("--weights", type=Path, metavar="FILE", help=_WEIGHTS_HELP)
    weights.add_argument("--equal", action="store_true", help="let all members count the same")
    add("--weights-year", type=int, metavar="YEAR", help="use that year's weights throughout")
    add("--correlated", action="store_true", help="draw the members' random changes jointly")
    add("--life-table", action="store_true", help=_LIFE_TABLE_HELP)
    add("--name", default="Region", help="what to call the region")
    add("--sex", choices=SEXES, help="print only this sex")
    add_reading_options(parser)
    add_out_option(parser)


def execute(arguments: argparse.Namespace) -> None:
    run, study = load_run(arguments.run_file)
    projection = model_projection(run)
    if arguments.sex not in (None, *projection.sexes):
        raise SettingsError(
            f"{arguments.run_file} has no projection for --sex {arguments.sex}. "
            f"Choose {' or '.join(projection.sexes)}."
        )
    members = find_members(split_list(arguments.members), possible_members(run))
    weights = _weights(arguments, members)
    region = Region(
        arguments.name,
        members,
        weights,
        arguments.weights_year,
        arguments.correlated,
        arguments.life_table,
    )
    # A saved region of the same name may be another one: its adjustments are not this region's.
    analyses = study.analyses.without_region(region)
    forecasts = region_forecasts(run, analyses, region, console_progress())
    result = replace(
        projection, forecasts=tuple(f for f in forecasts if arguments.sex in (None, f.sex))
    )
    notes = [
        with_members(run, analyses, region)[1].weighting,
        *cautions_of(result),
        *analysis_notes(run, analyses.without_derived),
        f"{result.model}.",
        study.chart_texts.credit(run.credit),
    ]
    emit(summary_table(result), arguments, notes)


def _weights(arguments: argparse.Namespace, members: tuple[Location, ...]) -> Weights | None:
    if arguments.weights is None:
        return None if arguments.equal else built_in_weights(members)
    population = load_population([arguments.weights], choices=choices_from(arguments))
    for note in population.notes:
        notify(note)
    return imported_weights(population)

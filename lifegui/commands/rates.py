"""`lifegui rates`: forecasts by an age-specific model."""

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path
from typing import get_args

import pandas as pd

from engine.data.examples import load_mortality_example
from engine.data.locations import resolve
from engine.data.mortality import Mortality
from engine.data.population import SEXES, Sex
from engine.data.text import listing, quoted
from engine.errors import DataError, LifeGUIError, ModelError, SettingsError
from engine.loading import load_mortality
from engine.progress import Progress, part_of
from engine.projection import Projection
from engine.rates.backtest import backtest
from engine.rates.catalogue import BAYESIAN, JUMP_OFF_LABELS, MODELS
from engine.rates.fitting import fit_model
from engine.rates.preparation import Population, by_location, population_name, sexes_of
from engine.rates.results import RatesResult
from engine.rates.settings import Convergence, JumpOff, RatesSettings
from engine.storage import rates_tables
from engine.storage.tables import trajectory_tables
from lifegui.commands.console import console_progress
from lifegui.commands.options import add_out_option, emit
from lifegui.commands.read import add_reading_options, choices_from

_TABLES = ("summary", "trajectories", "rates", "life-table", "components")
_WHOLE_NUMBERS = {
    "first_year": "keep periods that start in or after this year (default: all)",
    "last_year": "keep periods that end in or before this year",
    "end_year": "forecast to this year (default 2100)",
    "first_age": "the youngest age fitted (default 0)",
    "open_age": "ages from here up form one group (default 100)",
    "components": "of the Hyndman-Ullah models (default 6)",
    "error_rounds": "simulations of direct extrapolation's estimation error (default 200)",
    "trajectories": "the number of trajectories (default 1000)",
    "seed": "the same seed gives the same numbers (default 1)",
}


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="*", type=Path, metavar="FILE", help="deaths and exposures, or death rates")
    add("--model", required=True, metavar="M", help=f"one of {', '.join(MODELS)}")
    add("--sex", choices=SEXES, help="the sex to forecast, or that of a file which does not say")
    add("--location", metavar="NAME", help="the name or code of one location (default: all)")
    add("--age", type=int, default=0, metavar="N", help="of the life expectancy (default 0)")
    for name, purpose in _WHOLE_NUMBERS.items():
        add(f"--{name.replace('_', '-')}", type=int, metavar="N", help=purpose)
    add("--jump-off", choices=get_args(JumpOff), help="the rates from which the forecast starts")
    add("--convergence", choices=get_args(Convergence), help="of direct extrapolation's slopes")
    add("--decay", type=float, metavar="KAPPA", help="of weighted Hyndman-Ullah (default 0.1)")
    add("--validate-decay", action="store_true", help="choose that weight by validation")
    add("--no-refit", action="store_true", help="keep the least-squares k(t)")
    add("--optimal-period", action="store_true", help="start Lee-Carter at Ediev's mean start year")
    add("--run", type=Path, metavar="RUN.h5", help="the projection for --model bayesian")
    add("--table", choices=_TABLES, default="summary", help="what to print (default summary)")
    add("--variants", action="store_true", help="add direct extrapolation's high and low variants")
    add("--backtest", type=int, metavar="N", help="hold back N periods, and print the scores")
    add_reading_options(parser)
    add_out_option(parser)


def execute(arguments: Namespace) -> None:
    settings = _settings(arguments)
    projection = _projection(arguments) if settings.variant is BAYESIAN else None
    populations = _chosen(by_location(_mortality(arguments)), arguments.location)
    tables: list[pd.DataFrame] = []
    notes: list[str] = []
    progress, count = console_progress(), len(populations)
    for number, population in enumerate(populations):
        own = part_of(progress, number / count, (number + 1) / count)
        try:
            table, told = _outcome(population, settings, projection, arguments, own)
        except LifeGUIError as error:
            if not tables and number == count - 1:
                raise
            notes.append(f"Left out. {error}")
        else:
            tables.append(table)
            notes += told
    emit(tables, arguments, list(dict.fromkeys(notes)))


def _outcome(
    population: Population,
    settings: RatesSettings,
    projection: Projection | None,
    arguments: Namespace,
    progress: Progress,
) -> tuple[pd.DataFrame, list[str]]:
    sexes = _sexes(population, arguments.sex)
    if arguments.backtest is not None:
        table = backtest(population, sexes, [settings], arguments.backtest, progress).table
        told = [f"{settings.title}; jump-off from {JUMP_OFF_LABELS[settings.start]}."]
        return _keyed(table, population[0], " and ".join(sexes)), [*told, *population[0].notes]
    results = fit_model(population, sexes, settings, projection, progress)
    notes = [
        f"{population_name(result.data)}: {note}"
        for result in results
        for note in rates_tables.provenance(result)
    ]
    return pd.concat([_table(result, arguments) for result in results]), notes


def _table(result: RatesResult, arguments: Namespace) -> pd.DataFrame:
    if arguments.table == "summary":
        table = rates_tables.life_expectancy_table(result, arguments.age)
        return table if arguments.variants else table.drop(columns=["high", "low"], errors="ignore")
    if arguments.table == "trajectories":
        return next(trajectory_tables([result.life_expectancy(arguments.age)]))
    if arguments.table == "components":
        table = rates_tables.components_table(result)
    elif arguments.table == "rates":
        table = rates_tables.rates_table(result, None)
    else:
        table = rates_tables.life_tables(result, None)
    return _keyed(table, result.data, result.data.sex)


def _keyed(table: pd.DataFrame, data: Mortality, sex: str) -> pd.DataFrame:
    keys = {"location": data.location.name, "code": data.location.code, "sex": sex}
    return pd.concat([pd.DataFrame(keys, index=table.index), table], axis=1)


def _settings(arguments: Namespace) -> RatesSettings:
    given = {field.name: getattr(arguments, field.name, None) for field in fields(RatesSettings)}
    chosen = {name: value for name, value in given.items() if value is not None}
    chosen["refit_index"] = not arguments.no_refit
    if arguments.validate_decay:
        chosen["decay"] = None
    return RatesSettings(**chosen)


def _projection(arguments: Namespace) -> Projection:
    from engine.analysis.analyses import full_projection
    from engine.storage.run_file import load_study

    study = arguments.run and load_study(arguments.run)
    if not study or study.run is None or study.run.projection is None:
        raise ModelError("The model “bayesian” needs a projected run. Name one with --run RUN.h5.")
    return full_projection(study.run, study.analyses)


def _mortality(arguments: Namespace) -> Sequence[Mortality]:
    """With every sex in the files, since some models read females and males together."""
    if not arguments.files:
        return load_mortality_example()
    choices = choices_from(arguments)
    try:
        return load_mortality(arguments.files, choices=choices)
    except DataError:
        if arguments.sex is None:
            raise
        return load_mortality(arguments.files, arguments.sex, choices=choices)


def _chosen(populations: list[Population], name: str | None) -> list[Population]:
    if name is None:
        return populations
    places = [population[0].location for population in populations]
    key = resolve(name).key
    for population, place in zip(populations, places, strict=True):
        if place.key == key or name.casefold() in (place.name.casefold(), str(place.code)):
            return [population]
    names = listing([place.name for place in places])
    raise SettingsError(f"The data have no location {quoted(name)}. They have {names}.")


def _sexes(population: Population, wanted: Sex | None) -> list[Sex]:
    present = sexes_of(population)
    return [wanted] if wanted else [sex for sex in present if sex != "both"] or list(present)

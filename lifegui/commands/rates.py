"""`lifegui rates`: forecasts by an age-specific model."""

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, get_args

import pandas as pd

from engine.analysis.analyses import full_projection
from engine.analysis.life_tables import credited
from engine.cautions import has_kind
from engine.data.location import SEXES
from engine.data.mortality import Mortality
from engine.data.text import listing
from engine.errors import LifeGUIError, SettingsError
from engine.exports import rates_tables
from engine.exports.cohort_tables import cohort_life_expectancy, cohort_life_tables
from engine.exports.life_table_book import write_life_table_book
from engine.exports.tables import trajectory_tables
from engine.progress import Progress, part_of
from engine.rates.backtest import Projector, backtest
from engine.rates.catalogue import BAYESIAN, JUMP_OFF_LABELS, MODELS
from engine.rates.cohorts import Cohorts
from engine.rates.extrapolation import WithheldError
from engine.rates.fitting import fit_model
from engine.rates.preparation import BySex, population_name
from engine.rates.results import RatesResult
from engine.rates.settings import Convergence, Graduation, JumpOff, RatesSettings
from engine.rates.tables.shocks import SHOCK
from lifegui.commands.console import console_progress, notify
from lifegui.commands.options import add_out_option, add_workers_option, emit
from lifegui.commands.rates_input import (
    chosen_populations,
    chosen_sexes,
    past_projector,
    projected_study,
    run_with,
)
from lifegui.commands.read import add_reading_options

if TYPE_CHECKING:
    from engine.storage.study import Study

_BY_PERIOD = ("rates", "life-table", "workbook")
_BY_COHORT = {"cohort": cohort_life_expectancy, "cohort-life-table": cohort_life_tables}
_TABLES = ("summary", "trajectories", "components", *_BY_PERIOD, *_BY_COHORT)
_SHOCK_HINT = "To leave the shock out, add --leave-out-shock."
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
    add(
        "--paper-intervals", action="store_true", help="Ediev's own intervals, which are too narrow"
    )
    add("--leave-out-shock", action="store_true", help="keep a last shock out of the trend")
    add("--smooth-old-ages", action="store_true", help="and make rates rise from 80, as the window")
    add("--graduation", choices=get_args(Graduation), help="smooth rates over age and time")
    add("--run", type=Path, metavar="RUN.h5", help="the projection for --model bayesian")
    add("--pattern", metavar="NAME", help="the country or region whose age pattern is borrowed")
    add("--table", choices=_TABLES, default="summary", help="what to print (default summary)")
    for name, purpose in (("forecast-year", "of rates or life tables"), ("cohort", "of birth")):
        text = f"only this year {purpose}; may be repeated"
        add(f"--{name}", type=int, action="append", default=[], metavar="YEAR", help=text)
    add("--variants", action="store_true", help="add direct extrapolation's high and low variants")
    add("--backtest", type=int, metavar="N", help="hold back N periods, and print the scores")
    add_workers_option(parser)
    add_reading_options(parser)
    add_out_option(parser)


def execute(arguments: Namespace) -> None:
    settings = _settings(arguments)
    _check_options(arguments, settings)
    study = projector = None
    if settings.variant is BAYESIAN and (arguments.run or arguments.backtest is None):
        study = projected_study(arguments)
    if settings.variant is BAYESIAN and arguments.backtest is not None:
        projector = past_projector(study, arguments.workers)
    populations = chosen_populations(arguments, study)
    if arguments.table == "workbook":
        _write_workbook(populations, settings, study, arguments)
        return
    tables: list[pd.DataFrame] = []
    notes: list[str] = []
    progress, count = console_progress(), len(populations)
    for number, population in enumerate(populations):
        own = part_of(progress, number / count, (number + 1) / count)
        try:
            if arguments.backtest is None:
                table, told = _outcome(population, settings, study, arguments, own)
            else:
                table, told = _backtest(population, settings, projector, arguments, own)
        except LifeGUIError as error:
            is_shock = isinstance(error, WithheldError) and error.kind == SHOCK
            reason = f"{error} {_SHOCK_HINT}" if is_shock else str(error)
            if not tables and number == count - 1:
                raise type(error)(reason) from error
            notes.append(f"Left out. {reason}")
        else:
            tables.append(table)
            notes += told
    emit(tables, arguments, list(dict.fromkeys(notes)))


def _check_options(arguments: Namespace, settings: RatesSettings) -> None:
    """An option that would have no effect is refused."""
    for option, tables in (("forecast-year", _BY_PERIOD), ("cohort", _BY_COHORT)):
        if getattr(arguments, option.replace("-", "_")) and arguments.table not in tables:
            raise SettingsError(f"--{option} goes with --table {' or '.join(tables)}.")
    if arguments.pattern and settings.variant is not BAYESIAN:
        raise SettingsError("--pattern goes with --model bayesian.")
    if arguments.table == "workbook" and (arguments.out is None or arguments.backtest is not None):
        raise SettingsError("--table workbook needs --out NAME.xlsx, and holds no backtest.")


def _fitted(
    population: BySex,
    settings: RatesSettings,
    study: "Study | None",
    arguments: Namespace,
    progress: Progress,
) -> Sequence[RatesResult]:
    sexes = chosen_sexes(population, arguments.sex, study)
    if study is None or study.run is None:
        return fit_model(population, sexes, settings, None, progress)
    run = run_with(population, study.run, study.analyses)
    results = fit_model(population, sexes, settings, full_projection(run, study.analyses), progress)
    return credited(results, run, study.analyses)


def _outcome(
    population: BySex,
    settings: RatesSettings,
    study: "Study | None",
    arguments: Namespace,
    progress: Progress,
) -> tuple[pd.DataFrame, list[str]]:
    results = _fitted(population, settings, study, arguments, progress)
    table = pd.concat([_table(result, arguments) for result in results])
    notes = rates_tables.joint_provenance(results)
    if arguments.table in _BY_COHORT:
        notes += [note for result in results for note in Cohorts(result, arguments.age).notes]
    notes += [_SHOCK_HINT] * any(has_kind(result.cautions, SHOCK) for result in results)
    whose = population_name(results[0].data) if len(results) == 1 else population[0].location.name
    return table, [f"{whose}: {note}" for note in notes]


def _backtest(
    population: BySex,
    settings: RatesSettings,
    projector: Projector | None,
    arguments: Namespace,
    progress: Progress,
) -> tuple[pd.DataFrame, list[str]]:
    sexes = chosen_sexes(population, arguments.sex, None)
    scored = backtest(population, sexes, [settings], arguments.backtest, progress, projector)
    told = f"{settings.title}; jump-off from {JUMP_OFF_LABELS[settings.start]}."
    table = _keyed(scored.table, population[0], " and ".join(sexes))
    return table, [told, *scored.cautions, *scored.notes]


def _write_workbook(
    populations: Sequence[BySex],
    settings: RatesSettings,
    study: "Study | None",
    arguments: Namespace,
) -> None:
    if len(populations) > 1:
        names = listing([population[0].location.name for population in populations])
        raise SettingsError(f"A workbook holds one location. Choose one of {names} (--location).")
    progress = console_progress()
    results = _fitted(populations[0], settings, study, arguments, part_of(progress, 0, 0.3))
    write_life_table_book(
        arguments.out, results, arguments.forecast_year, part_of(progress, 0.3, 1)
    )
    for note in rates_tables.joint_provenance(results):
        notify(note)


def _table(result: RatesResult, arguments: Namespace) -> pd.DataFrame:
    if arguments.table == "summary":
        table = rates_tables.life_expectancy_table(result, arguments.age)
        return table if arguments.variants else table.drop(columns=["high", "low"], errors="ignore")
    if arguments.table == "trajectories":
        return next(trajectory_tables([result.life_expectancy(arguments.age)]))
    if arguments.table == "components":
        table = rates_tables.components_table(result)
    elif arguments.table in _BY_COHORT:
        table = _BY_COHORT[arguments.table](Cohorts(result, arguments.age), arguments.cohort)
    else:
        build = rates_tables.rates_table if arguments.table == "rates" else rates_tables.life_tables
        table = build(result, rates_tables.periods_holding(result, arguments.forecast_year))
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

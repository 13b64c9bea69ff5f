"""`lifegui rates`: forecasts by an age-specific model."""

from argparse import ArgumentParser, Namespace, RawDescriptionHelpFormatter
from collections.abc import Sequence
from dataclasses import fields
from functools import partial
from pathlib import Path

import pandas as pd

from engine.cautions import has_kind
from engine.data.location import SEXES
from engine.data.mortality import Mortality
from engine.data.text import listing
from engine.errors import LifeGUIError, SettingsError
from engine.exports import rates_tables
from engine.exports.cohort_tables import cohort_life_expectancy, cohort_life_tables
from engine.exports.life_table_book import write_life_table_book
from engine.exports.tables import trajectory_tables
from engine.messages import Message, field_of, flag
from engine.progress import Progress, in_turn, part_of
from engine.rates.backtest import backtest
from engine.rates.catalogue import JUMP_OFF_LABELS, MODELS, advanced_options
from engine.rates.cohorts import Cohorts
from engine.rates.options import EXTENT, Option
from engine.rates.preparation import BySex
from engine.rates.results import RatesResult
from engine.rates.settings import LIMITS, RatesSettings
from engine.rates.tables.gate import population_name
from engine.rates.tables.shocks import SHOCK
from lifegui.commands.console import console_progress, notify
from lifegui.commands.options import add_out_option, add_workers_option, emit
from lifegui.commands.rates_input import Sources
from lifegui.commands.read import add_reading_options

_BY_PERIOD = ("rates", "life-table", "workbook")
_BY_COHORT = {"cohort": cohort_life_expectancy, "cohort-life-table": cohort_life_tables}
_TABLES = ("summary", "trajectories", "components", *_BY_PERIOD, *_BY_COHORT)
_SHOCK_HINT = "To leave the shock out, add --leave-out-shock."
_ONE_LOCATION = "A workbook holds one location. Choose one of {names}{flag}."
_Outcome = tuple[pd.DataFrame, list[str]]


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="*", type=Path, metavar="FILE", help="deaths and exposures, or death rates")
    add("--model", required=True, metavar="M", help="one of the models below")
    parser.formatter_class = RawDescriptionHelpFormatter
    models = (f"  {key:<24}{model.title} ({model.citation})" for key, model in MODELS.items())
    parser.epilog = "\n".join(["models:", *models])
    add("--sex", choices=SEXES, help="the sex to forecast, or that of a file which does not say")
    add("--location", metavar="NAME", help="the name or code of one location (default: all)")
    add("--age", type=int, default=0, metavar="N", help="of the life expectancy (default 0)")
    for name, option in (EXTENT | advanced_options()).items():
        _add_setting(parser, name, option)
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


def _add_setting(parser: ArgumentParser, name: str, option: Option) -> None:
    usual, word = getattr(RatesSettings, name), f"--{option.flag or name.replace('_', '-')}"
    add = partial(parser.add_argument, dest=name, default=usual)
    purpose = option.purpose.replace("%", "%%")
    with_default = purpose + " (default %(default)s)" * (usual is not None)
    if option.choices:
        add(word, choices=list(option.choices), help=with_default)
    elif name in LIMITS:
        add(word, type=float if isinstance(usual, float) else int, metavar="N", help=with_default)
    elif usual:
        add(word, action="store_false", help=f"Turns this off: {purpose}")
    else:
        add(word, action="store_true", help=purpose)
    if automatic := option.automatic:
        add(f"--{automatic.flag}", action="store_const", const=None, help=automatic.purpose)


def execute(arguments: Namespace) -> None:
    names = [field.name for field in fields(RatesSettings)]
    settings = RatesSettings(**{name: getattr(arguments, name) for name in names})
    _check_options(arguments, settings)
    sources = Sources(arguments, settings)
    populations, progress = sources.populations(), console_progress()
    if arguments.table == "workbook":
        _write_workbook(populations, sources, progress)
        return
    outcome = _forecast if arguments.backtest is None else _backtest
    tables: list[pd.DataFrame] = []
    notes: list[str] = []
    for population, own in in_turn(populations, progress):
        try:
            table, told = outcome(population, sources, own)
        except LifeGUIError as error:
            is_shock = field_of(str(error), "kind") == SHOCK
            reason = f"{error} {_SHOCK_HINT}" if is_shock else str(error)
            if not tables and population is populations[-1]:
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
    if arguments.pattern and not settings.is_derived:
        raise SettingsError("--pattern goes with --model bayesian.")
    if arguments.table == "workbook" and (arguments.out is None or arguments.backtest is not None):
        raise SettingsError("--table workbook needs --out NAME.xlsx, and holds no backtest.")


def _forecast(population: BySex, sources: Sources, progress: Progress) -> _Outcome:
    results, arguments = sources.results(population, progress), sources.arguments
    table = pd.concat([_table(result, arguments) for result in results])
    notes = rates_tables.joint_provenance(results)
    if arguments.table in _BY_COHORT:
        notes += [note for result in results for note in Cohorts(result, arguments.age).notes]
    notes += [_SHOCK_HINT] * any(has_kind(result.cautions, SHOCK) for result in results)
    whose = population_name(results[0].data) if len(results) == 1 else population[0].location.name
    return table, [f"{whose}: {note}" for note in notes]


def _backtest(population: BySex, sources: Sources, progress: Progress) -> _Outcome:
    settings, sexes = sources.settings, sources.sexes(population)
    held_back = sources.arguments.backtest
    scored = backtest(population, sexes, [settings], held_back, progress, sources.projector)
    told = f"{settings.title}; jump-off from {JUMP_OFF_LABELS[settings.start]}."
    table = _keyed(scored.table, population[0], " and ".join(sexes))
    return table, [told, *scored.cautions, *scored.notes]


def _write_workbook(populations: Sequence[BySex], sources: Sources, progress: Progress) -> None:
    if len(populations) > 1:
        names = listing([population[0].location.name for population in populations])
        raise SettingsError(Message(_ONE_LOCATION, names=names, flag=flag("--location")))
    results, given = sources.results(populations[0], part_of(progress, 0, 0.3)), sources.arguments
    write_life_table_book(given.out, results, given.forecast_year, part_of(progress, 0.3, 1))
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

"""`lifegui life-table`: observed life tables, which need no run."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from engine.data.location import SEXES
from engine.errors import DataError, LifeGUIError
from engine.exports.observed_tables import observed_frame, observed_notes
from engine.messages import Message, join
from engine.progress import in_turn
from engine.rates.tables.gate import cut_years, population_name
from engine.rates.tables.observed import observed_tables
from lifegui.commands.console import console_progress
from lifegui.commands.options import add_out_option, emit
from lifegui.commands.rates_input import in_files
from lifegui.commands.read import add_reading_options


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="+", type=Path, metavar="FILE", help="deaths and population, or death rates")
    add("--pool", type=int, default=1, metavar="N", help="join N years, counted from the last")
    add("--single-ages", action="store_true", help="ages 0 to 100+, also from age groups")
    add("--sex", choices=SEXES, help="the sex to print, or that of a file which does not say")
    add("--location", metavar="NAME", help="the name or code of one location (default: all)")
    add("--first-year", type=int, metavar="N", help="keep periods that start in or after it")
    add("--last-year", type=int, metavar="N", help="keep periods that end in or before it")
    add_reading_options(parser)
    add_out_option(parser)


def execute(arguments: Namespace) -> None:
    found = [data for population in in_files(arguments, arguments.location) for data in population]
    chosen = [data for data in found if arguments.sex in (None, data.sex)]
    if not chosen:
        text = "The data have no death rates for the sex “{sex}”, only for {sexes}."
        sexes = join(dict.fromkeys(data.sex for data in found), ", ")
        raise DataError(Message(text, sex=arguments.sex, sexes=sexes))
    made, refusals = [], []
    for data, progress in in_turn(chosen, console_progress()):
        progress(0, f"Life tables: {data.location.name}")
        try:
            within = cut_years(data, arguments.first_year, arguments.last_year, fewest=1)
            made.append(observed_tables(within, arguments.pool, single_ages=arguments.single_ages))
        except LifeGUIError as error:
            refusals.append(error)
    if not made:
        raise refusals[0]
    concerned: dict[str, list[str]] = {}
    for tables in made:
        for note in dict.fromkeys(observed_notes(tables)):
            concerned.setdefault(note, []).append(population_name(tables.data))
    notes: list[str] = [Message("Left out. {reason}", reason=str(error)) for error in refusals]
    notes += [
        note
        if len(names) == len(made)
        else Message("{names}: {note}", names=join(names, "; "), note=note)
        for note, names in concerned.items()
    ]
    emit([observed_frame(tables) for tables in made], arguments, notes)

"""`lifegui export`: prints a table from a run."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from engine.analysis.other_periods import STEPS
from engine.data.location import SEXES
from engine.exports.catalogue import EXPORTS, Request
from lifegui.commands.options import add_out_option, emit
from lifegui.commands.saved_run import load_run


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    tables = "; ".join(f"{name}: {export.label}" for name, export in EXPORTS.items())
    add("run_file", type=Path, metavar="RUN.h5")
    add("--table", choices=EXPORTS, default="summary", metavar="NAME", help=tables)
    add("--sex", choices=SEXES, help="needed where a table holds one sex")
    add("--step", type=int, choices=STEPS, help="move to single years, or to the UN's periods")
    add_out_option(parser)


def execute(arguments: Namespace) -> None:
    run, study = load_run(arguments.run_file)
    request = Request(run, study.analyses, study.chart_texts, None, arguments.sex, arguments.step)
    table, notes = EXPORTS[arguments.table].make(request)
    emit(table, arguments, notes)

"""`lifegui read`: prints what is understood of data files."""

import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Iterator
from pathlib import Path

from engine.data.observations import MEASURES
from engine.data.periods import Period
from engine.data.population import SEXES, Sex
from engine.data.tidy import csv_lines
from engine.loading import read_files
from engine.reading.choices import Choices, SheetChoices
from engine.reading.labels.numbers import DecimalMark
from engine.reading.labels.periods import parse_period
from engine.storage.atomic import atomic_write
from engine.storage.library_matches import remembered_matches
from lifegui.commands.console import console_progress, notify

_MARKS: dict[str, DecimalMark] = {"point": ".", "comma": ","}


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="+", type=Path, metavar="FILE", help="CSV, text or workbook; zipped or not")
    add("--sex", choices=SEXES, help="the sex to print, or that of a file which does not say")
    add("--projections", action="store_true", help="print projected values too")
    add("--out", type=Path, metavar="FILE.csv", help="save, in place of printing")
    add_reading_options(parser)


def add_reading_options(parser: ArgumentParser) -> None:
    """The answers to what a file can leave open, for every command that takes data files."""
    add = parser.add_argument_group("what a data file leaves open").add_argument
    add("--measure", choices=MEASURES, help="the indicator")
    add("--per", type=_positive, metavar="N", help="rates are per this many people")
    add("--year", type=_period, metavar="YEAR", help="the year or period of a table without one")
    add("--country", metavar="NAME", help="whose data it is, or which country its areas lie in")
    add("--decimal", choices=_MARKS, help="the decimal mark")
    add("--sheet", action="append", default=[], metavar="NAME", help="read only this sheet")
    add("--header-row", type=_positive, metavar="N", help="the row of the headings, from 1")
    add("--column", metavar="HEADING", help="the column that holds the values")
    add("--where", type=_pair, action="append", metavar="HEADING=LABEL", help="keep these rows")
    add("--sex-label", type=_sex_pair, action="append", metavar="LABEL=SEX", help="as in 1=male")
    add("--last-observed", type=int, metavar="YEAR", help="later values are projections")
    add("--skip-bad-cells", action="store_true", help="leave out impossible and clashing values")


def choices_from(arguments: Namespace) -> Choices:
    general = SheetChoices(
        header_row=arguments.header_row and arguments.header_row - 1,
        measure=arguments.measure,
        period=arguments.year,
        country=arguments.country,
        per=arguments.per,
        decimal=_MARKS.get(arguments.decimal),
        column=arguments.column,
        where=dict(arguments.where or ()),
        sex_labels=dict(arguments.sex_label or ()),
    )
    return Choices(
        general,
        sheet_names=tuple(arguments.sheet),
        last_observed=arguments.last_observed,
        matches=remembered_matches(),
        skip_bad_cells=arguments.skip_bad_cells,
    )


def execute(arguments: Namespace) -> None:
    choices = choices_from(arguments)
    observations, reading = read_files(arguments.files, arguments.sex, console_progress(), choices)
    for finding in reading.findings:
        notify(finding.text)
    projected = observations.records["projected"]
    if projected.all():
        notify("All values printed are projections, not observations.")
    elif projected.any() and not arguments.projections:
        notify("The projections are cut off. Add --projections to print them too.")
        observations = observations.observed()
    _write(csv_lines(observations), arguments.out)


def _write(text: Iterator[str], path: Path | None) -> None:
    if path is None:
        sys.stdout.writelines(text)
        return
    with atomic_write(path) as temporary, temporary.open("w", encoding="utf-8") as file:
        file.writelines(text)


def _positive(text: str) -> int:
    if not text.isdecimal() or not 0 < int(text) <= 1_000_000:
        raise ArgumentTypeError(f"“{text}” is no whole number from 1 to 1000000")
    return int(text)


def _period(text: str) -> Period:
    period = parse_period(text)
    if period is None:
        raise ArgumentTypeError(f"“{text}” is no year or period, such as 2020 or 2015-2020")
    return period


def _pair(text: str) -> tuple[str, str]:
    first, sign, second = text.partition("=")
    if not sign:
        raise ArgumentTypeError(f"“{text}” has no = in it")
    return first, second


def _sex_pair(text: str) -> tuple[str, Sex]:
    label, sex = _pair(text)
    if sex not in SEXES:
        raise ArgumentTypeError(f"“{sex}” is not one of {', '.join(SEXES)}")
    return label, sex

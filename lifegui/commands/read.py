"""`lifegui read`: prints what is understood of data files."""

import sys
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from pathlib import Path

from engine.atomic import atomic_write
from engine.data.calendar import Period
from engine.data.location import SEXES
from engine.data.observed.tidy import csv_lines
from engine.errors import DataError
from engine.exports.tables import defuse
from engine.loading import read_files
from engine.messages import Message
from engine.reading.choices import Ambiguity, Choices, SheetChoices
from engine.reading.holdings import Holding, parse_holding
from engine.reading.labels.ages import OLDEST
from engine.reading.labels.meanings import STATED
from engine.reading.labels.numbers import DecimalMark, parse_number
from engine.reading.labels.periods import parse_period
from engine.reading.layout.questions import POOLING_LABELS
from engine.storage.library_matches import remembered_matches
from engine.storage.remembered_layouts import remember_layouts, remembered_layouts
from lifegui.commands.console import console_progress, notify

_MARKS: dict[str, DecimalMark] = {"point": ".", "comma": ","}
_YES_NO = {"yes": True, "no": False}
_ERRORS_HELP = "what ± or bounds mean: se, the level of an interval such as 95, or none"
_HOLDS_HELP = (
    "what a column holds, by its letter or heading: A=location, B=year, C=female,ex, D=nothing"
)


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="+", type=Path, metavar="FILE", help="CSV, text or workbook; zipped or not")
    add("--sex", choices=SEXES, help="the sex to print, or that of a file which does not say")
    add("--projections", action="store_true", help="print projected values too")
    add("--errors", action="store_true", help="add the column se: the standard error of each value")
    add("--out", type=Path, metavar="FILE.csv", help="save, in place of printing")
    add("--remember", action="store_true", help="keep these choices for files of this layout")
    add_reading_options(parser)


def add_reading_options(parser: ArgumentParser) -> None:
    """The answers to what a file can leave open, for every command that takes data files."""
    add = parser.add_argument_group("what a data file leaves open").add_argument
    add("--measure", choices=STATED, help="the indicator")
    add("--per", type=_positive, metavar="N", help="rates are per this many people")
    add("--year", type=_period, metavar="YEAR", help="the year or period of a table without one")
    add("--country", metavar="NAME", help="whose data it is, or which country its areas lie in")
    add("--decimal", choices=_MARKS, help="the decimal mark")
    add("--sheet", action="append", default=[], metavar="NAME", help="read only this sheet")
    add("--header-row", type=_positive, metavar="N", help="the row of the headings, from 1")
    add("--column", metavar="HEADING", help="the column that holds the values")
    add("--where", type=_pair, action="append", metavar="HEADING=LABEL", help="keep these rows")
    add("--sex-label", type=_sex_pair, action="append", metavar="LABEL=SEX", help="as in 1=male")
    add("--holds", type=_holding, action="append", metavar="COLUMN=WHAT", help=_HOLDS_HELP)
    add("--label", type=_pair, action="append", metavar="LABEL=WORDS", help="as in Moterys=females")
    add("--at-age", type=_age, metavar="AGE", help="the age of life expectancy, if not at birth")
    add("--swap-sexes", choices=_YES_NO, help="whether females and males are the wrong way round")
    add("--deaths", choices=POOLING_LABELS, help="what those of a period of several years are")
    add("--errors-are", type=_meant, metavar="WHAT", help=_ERRORS_HELP)
    add("--afresh", action="store_true", help="do not use the choices remembered for this layout")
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
        holds=dict(arguments.holds or ()),
        labels=dict(arguments.label or ()),
        age=arguments.at_age,
        swap_sexes=_YES_NO.get(arguments.swap_sexes),
        deaths=arguments.deaths,
        errors=arguments.errors_are,
    )
    return Choices(
        general,
        sheet_names=tuple(arguments.sheet),
        last_observed=arguments.last_observed,
        matches=remembered_matches(),
        skip_bad_cells=arguments.skip_bad_cells,
        layouts=() if arguments.afresh else remembered_layouts(),
    )


def execute(arguments: Namespace) -> None:
    choices = choices_from(arguments)
    observations, reading = read_files(arguments.files, arguments.sex, console_progress(), choices)
    if arguments.errors:
        observations.require_errors()
    for finding in reading.findings:
        notify(finding.text)
    if isinstance(doubt := observations.error_doubt, Ambiguity):
        notify(Message("Some errors are not read. {question}", question=str(doubt)))
    if arguments.remember:
        remember_layouts(reading.known_layouts())
    projected = observations.records["projected"]
    if projected.all():
        notify("All values printed are projections, not observations.")
    elif projected.any() and not arguments.projections:
        notify("The projections are cut off. Add --projections to print them too.")
        observations = observations.observed()
    if arguments.out is None:
        sys.stdout.writelines(csv_lines(observations, with_errors=arguments.errors))
        return
    with (
        atomic_write(arguments.out) as draft,
        draft.open("w", encoding="utf-8", newline="") as file,
    ):
        file.writelines(csv_lines(observations, defuse, arguments.errors))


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


def _sex_pair(text: str) -> tuple[str, str]:
    label, sex = _pair(text)
    if sex not in (*SEXES, "none"):
        raise ArgumentTypeError(f"“{sex}” is not one of {', '.join(SEXES)} or none")
    return label, sex


def _age(text: str) -> int:
    if not text.isdecimal() or int(text[:4]) > OLDEST:
        raise ArgumentTypeError(f"“{text}” is no age in whole years")
    return int(text)


def _meant(text: str) -> str | float:
    if text.lower() in ("se", "none"):
        return text.lower()
    if not 50 <= (level := parse_number(text.rstrip("% "))) < 100:
        raise ArgumentTypeError(f"“{text}” is not se, none, or a level in percent, such as 95")
    return level


def _holding(text: str) -> tuple[str, Holding]:
    column, what = _pair(text)
    try:
        return column.strip(), parse_holding(what)
    except DataError as error:
        raise ArgumentTypeError(str(error)) from None

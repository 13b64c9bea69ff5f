"""What the commands share: options for the model, and tables out."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, get_args

from engine.bayes.model.priors import Preset
from engine.bayes.settings import MaleMethod, Settings
from engine.data.examples import EXAMPLES, load_example
from engine.data.location import SEXES
from engine.data.panel import Panel
from engine.data.population import FEWEST_INFORMING, Population
from engine.errors import SettingsError
from engine.exports.tables import write_csv, write_table
from engine.exports.workbook import Table
from engine.loading import Loaded, assemble, load_own_series, load_panel, read_files
from engine.reading.choices import Choices
from engine.storage.settings_file import load_settings
from engine.storage.variance_file import load_variance_curve
from lifegui.commands import projection_options
from lifegui.commands.console import console_progress, notify
from lifegui.commands.read import add_reading_options, choices_from

_WHOLE_NUMBERS = {
    "first_year": "keep periods that start in or after this year (default 1870)",
    "last_year": "keep periods that end in or before this year",
    "seed": "the same seed gives the same numbers (default 1)",
    "chains": "the number of chains (default 4)",
    "warm_up": "the most scans in which the sampler tunes itself",
    "max_scans": "where a chain ends if it has not converged",
}


def add_model_options(parser: ArgumentParser) -> None:
    """The data files, and the options of the Bayesian model."""
    add = parser.add_argument
    add("files", nargs="*", type=Path, metavar="FILE", help="data; without any, the example")
    add("--settings", type=Path, metavar="FILE.toml", help="saved settings; options override them")
    add("--preset", choices=get_args(Preset), help="the published priors and rules (default un)")
    add("--sex", choices=SEXES, help="the sex to project, or that of a file which does not say")
    add("--male-method", choices=get_args(MaleMethod), help="males from females, or on their own")
    for name, purpose in _WHOLE_NUMBERS.items():
        add(f"--{name.replace('_', '-')}", type=int, metavar="N", help=purpose)
    add("--skip-year", type=int, action="append", metavar="YEAR", help="leave it out of the fit")
    add("--five-year-means", action="store_true", default=None, help="average annual data first")
    add("--variance-curve", type=Path, metavar="FILE", help="two columns, e0 and f")
    add("--world", type=Path, action="append", metavar="FILE", help="world data for own series")
    add("--reuse-fit", action="store_true", help="use a kept fit if there is one; keep a new one")
    projection_options.configure(parser)
    add_workers_option(parser)
    add_reading_options(parser)


def add_workers_option(parser: ArgumentParser) -> None:
    parser.add_argument("--workers", type=int, metavar="N", help="processes (default: one a core)")


def add_earlier_option(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--keep-earlier",
        action="store_true",
        help="keep the world data's earlier years beneath an own series",
    )


def data_and_settings(arguments: Namespace) -> tuple[Panel, tuple[Population, ...], Settings]:
    """What `add_model_options` was given: the world, own series and settings. Notes are printed."""
    settings = _settings(arguments)
    if arguments.world and not arguments.files:
        raise SettingsError("--world needs a file with your own series, to put on top of it.")
    loaded = _loaded(arguments) if arguments.files else Loaded(load_example())
    assert loaded.panel is not None
    world = _world_for(loaded.series, arguments) if loaded.series else loaded.panel
    for note in dict.fromkeys(loaded.panel.notes + world.notes):
        notify(note)
    if "both" in world.sexes and {series.sexes for series in loaded.series} == {("both",)}:
        settings = replace(settings, sexes=settings.sexes or ("both",))
    places = (*world.locations, *(series.location for series in loaded.series))
    return world, loaded.series, projection_options.with_crises(settings, arguments, places)


def add_out_option(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--out", type=Path, metavar="FILE", help="CSV or .xlsx, in place of printing"
    )


def emit(table: Table, arguments: Namespace, notes: Sequence[str] = ()) -> None:
    """Prints the table as CSV, or saves it where `--out` says. Notes are printed and saved."""
    for note in notes:
        notify(note)
    if arguments.out is None:
        write_csv(table, sys.stdout)
    else:
        write_table(table, arguments.out, notes, plain=True)


def _settings(arguments: Namespace) -> Settings:
    names = ("preset", "male_method", "five_year_means", *_WHOLE_NUMBERS)
    given: dict[str, Any] = {name: getattr(arguments, name) for name in names}
    given["sexes"] = arguments.sex and (arguments.sex,)
    given["skipped_years"] = arguments.skip_year and tuple(arguments.skip_year)
    given["variance"] = arguments.variance_curve and load_variance_curve(arguments.variance_curve)
    given |= projection_options.changes(arguments)
    saved = load_settings(arguments.settings) if arguments.settings else Settings()
    return replace(saved, **{name: value for name, value in given.items() if value is not None})


def _loaded(arguments: Namespace) -> Loaded:
    """A few countries say little about the world parameters, so they are taken as own series."""
    progress, choices = console_progress(), choices_from(arguments)
    found, reading = read_files(
        arguments.files, arguments.sex, progress, choices, "life expectancy"
    )
    loaded = (
        None if arguments.world else assemble(found, reading.findings, "life expectancy", progress)
    )
    if loaded and loaded.panel and len(loaded.panel.locations) >= FEWEST_INFORMING:
        return loaded
    return load_own_series(arguments.files, arguments.sex, progress, choices)


def _world_for(own: tuple[Population, ...], arguments: Namespace) -> Panel:
    if arguments.world:
        choices = Choices(matches=choices_from(arguments).matches)
        return load_panel(arguments.world, arguments.sex, console_progress(), choices)
    notify("Too few locations to fit alone: using the example. Name other world data with --world.")
    worlds = (load_example(example.key) for example in EXAMPLES)
    return next(world for world in worlds if own[0].sexes[0] in world.sexes)

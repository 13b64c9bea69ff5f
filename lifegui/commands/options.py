"""What the commands share: options for the model, and tables out."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, get_args

from engine.bayes.own_series import merge_series
from engine.bayes.priors import Preset
from engine.bayes.selection import FEWEST_INFORMING
from engine.bayes.settings import MaleMethod, Settings
from engine.data.examples import EXAMPLES, load_example
from engine.data.panel import Panel
from engine.data.population import SEXES
from engine.errors import SettingsError
from engine.loading import load_panel
from engine.reading.choices import Choices
from engine.storage.settings_file import load_settings
from engine.storage.tables import Table, write_csv, write_table
from engine.storage.variance_file import load_variance_curve
from lifegui.commands.console import console_progress, notify
from lifegui.commands.read import add_reading_options, choices_from

_WHOLE_NUMBERS = {
    "first_year": "keep periods that start in or after this year (default 1870)",
    "last_year": "keep periods that end in or before this year",
    "end_year": "project to this year (default 2100)",
    "seed": "the same seed gives the same numbers (default 1)",
    "chains": "the number of chains (default 4)",
    "warm_up": "scans in which the sampler tunes itself",
    "max_scans": "where a chain ends if it has not converged",
    "trajectories": "the number of trajectories (default 2000)",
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
    add_workers_option(parser)
    add_reading_options(parser)


def add_workers_option(parser: ArgumentParser) -> None:
    parser.add_argument("--workers", type=int, metavar="N", help="processes (default: one a core)")


def panel_and_settings(arguments: Namespace) -> tuple[Panel, Settings]:
    """What `add_model_options` was given. Notes on the data go to standard error."""
    settings = _settings(arguments)
    if arguments.world and not arguments.files:
        raise SettingsError("--world needs a file with your own series, to put on top of it.")
    panel = load_example()
    if arguments.files:
        panel = load_panel(
            arguments.files, arguments.sex, console_progress(), choices_from(arguments)
        )
        panel = _with_world(panel, arguments)
    for note in panel.notes:
        notify(note)
    return panel, settings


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
    saved = load_settings(arguments.settings) if arguments.settings else Settings()
    return replace(saved, **{name: value for name, value in given.items() if value is not None})


def _with_world(panel: Panel, arguments: Namespace) -> Panel:
    """A few series say little about the world parameters, so they are put on top of a world."""
    if arguments.world:
        choices = Choices(matches=choices_from(arguments).matches)
        world = load_panel(arguments.world, arguments.sex, console_progress(), choices)
        return merge_series(world, panel)
    if len(panel.locations) >= FEWEST_INFORMING:
        return panel
    worlds = (load_example(example.key) for example in EXAMPLES)
    world = next(world for world in worlds if panel.sexes[0] in world.sexes)
    notify("Too few locations to fit alone: using the example. Name other world data with --world.")
    return merge_series(world, panel)

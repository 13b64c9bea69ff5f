"""`lifegui validate`: scores of the forecasts of periods that were held back."""

import argparse
from dataclasses import replace

from engine.analysis.validation.out_of_sample import GROUPINGS, validate
from engine.bayes.methods import PUBLISHED
from engine.data.text import counted
from engine.errors import SettingsError
from engine.scores import summarise
from lifegui.commands.console import console_progress, notify
from lifegui.commands.options import add_model_options, add_out_option, data_and_settings, emit
from lifegui.work.fit_limit import kept_fits


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = f"The {PUBLISHED} method is always scored, and that of --method beside it."
    add_model_options(parser)
    add = parser.add_argument
    scored = "how many periods after --last-year to score (default: 2)"
    add("--steps", type=int, default=2, metavar="N", help=scored)
    further = "a further cut-off, with a fit of its own; may be repeated"
    add("--also-last-year", type=int, action="append", default=[], metavar="YEAR", help=further)
    apart = "score each group on its own, named in a first column; may be repeated"
    add("--by", choices=GROUPINGS, action="append", default=[], help=apart)
    add_out_option(parser)


def execute(arguments: argparse.Namespace) -> None:
    panel, own, settings = data_and_settings(arguments)
    if own:
        notify("The scores are those of the world data. Own series are not scored.")
    if settings.last_year is None:
        raise SettingsError("Give the cut-off, such as --last-year 1995: later periods are scored.")
    fits = kept_fits() if arguments.reuse_fit else None
    validation = validate(
        panel,
        replace(settings, last_year=None),
        [settings.last_year, *arguments.also_last_year],
        arguments.steps,
        arguments.workers,
        console_progress(),
        keeper=fits,
        methods=[settings.method],
    )
    if fits and fits.reused:
        notify(f"Reused {counted(fits.reused, 'kept fit')}.")
    by = list(dict.fromkeys(arguments.by))
    if len(sexes := validation.records["sex"].unique()) > 1 and "sex" not in by:
        notify(f"The scores pool the sexes ({', '.join(sexes)}). Add --by sex to part them.")
    scores = summarise(validation.records, by)
    listed = scores.melt([*by, "model"], var_name="measure", ignore_index=False).dropna()
    emit(listed.sort_index(kind="stable"), arguments, validation.cautions)

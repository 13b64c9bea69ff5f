"""`lifegui validate`: scores of the forecasts of periods that were held back."""

import argparse
from dataclasses import replace
from pathlib import Path

from engine.analysis.validation.out_of_sample import GROUPINGS, validate
from engine.analysis.validation.revisions import as_judge
from engine.analysis.validation.splits import Splits
from engine.bayes.methods import PUBLISHED
from engine.bayes.selection import select
from engine.data.panel import Panel
from engine.data.text import counted
from engine.errors import SettingsError
from engine.loading import load_panel
from engine.reading.choices import Choices
from engine.scores import summarise
from lifegui.commands.console import console_progress, notify
from lifegui.commands.options import add_model_options, add_out_option, data_and_settings, emit
from lifegui.commands.read import choices_from
from lifegui.work.fit_limit import kept_fits

_USUAL_STEPS = 2


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = f"The {PUBLISHED} method is always scored, and that of --method beside it."
    add_model_options(parser)
    add = parser.add_argument
    scored = "how many periods after --last-year to score (default: 2; with --judge-by, all)"
    add("--steps", type=int, metavar="N", help=scored)
    further = "a further cut-off, with a fit of its own; may be repeated"
    add("--also-last-year", type=int, action="append", default=[], metavar="YEAR", help=further)
    apart = "score each group on its own, named in a first column; may be repeated"
    add("--by", choices=GROUPINGS, action="append", default=[], help=apart)
    later = (
        "a later revision of the data, against which the forecasts are scored; may be repeated, "
        "as for each sex. --last-year is then by default the latest that it can judge"
    )
    add("--judge-by", type=Path, action="append", default=[], metavar="FILE", help=later)
    add_out_option(parser)


def execute(arguments: argparse.Namespace) -> None:
    panel, own, settings = data_and_settings(arguments)
    if own:
        notify("The scores are those of the world data. Own series are not scored.")
    cutoff, settings = settings.last_year, replace(settings, last_year=None)
    later, steps = _later_revision(arguments), _USUAL_STEPS
    if later is not None:
        data = select(panel, settings).panel
        splits = Splits(data.timeline, as_judge(later, data).timeline)
        cutoff = cutoff or max(splits.cutoffs, default=data.timeline[-1].end)
        steps = len(splits.judged) - len(splits.fitted(cutoff))
    if cutoff is None:
        raise SettingsError("Give the cut-off, such as --last-year 1995: later periods are scored.")
    fits = kept_fits() if arguments.reuse_fit else None
    validation = validate(
        panel,
        settings,
        [cutoff, *arguments.also_last_year],
        steps if arguments.steps is None else arguments.steps,
        arguments.workers,
        console_progress(),
        keeper=fits,
        methods=[settings.method],
        later=later,
    )
    if fits and fits.reused:
        notify(f"Reused {counted(fits.reused, 'kept fit')}.")
    by = list(dict.fromkeys(arguments.by))
    if len(sexes := validation.records["sex"].unique()) > 1 and "sex" not in by:
        notify(f"The scores pool the sexes ({', '.join(sexes)}). Add --by sex to part them.")
    scores = summarise(validation.records, by)
    if later is None and settings.data_error == "none":  # the rows that it has always printed
        scores = scores.drop(columns=scores.filter(like="intervalscore").columns)
    listed = scores.melt([*by, "model"], var_name="measure", ignore_index=False).dropna()
    notes = [validation.description, *validation.cautions, validation.reach]
    emit(listed.sort_index(kind="stable"), arguments, notes)


def _later_revision(arguments: argparse.Namespace) -> Panel | None:
    """The options that say how to read the data are not for it: its layout may be another."""
    if not arguments.judge_by:
        return None
    choices = Choices(matches=choices_from(arguments).matches)
    return load_panel(arguments.judge_by, arguments.sex, console_progress(), choices)

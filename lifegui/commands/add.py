"""`lifegui add`: projects own populations and areas from a fitted run, which they do not change."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from pathlib import Path

from engine.analysis.analyses import Analyses, analysis_notes, area_forecasts, model_projection
from engine.analysis.places.adding import nation_called, with_areas
from engine.analysis.places.scaling import MEAN_KIND
from engine.bayes.project.own.wording import outcome
from engine.bayes.project.projecting import with_own
from engine.bayes.run import Run
from engine.bayes.selection import select
from engine.cautions import as_caution, named, warnings_among
from engine.data.location import SEXES, Location
from engine.data.population import LARGEST_ERROR, areas_by_nation, joined
from engine.data.text import listing
from engine.errors import ModelError, SettingsError
from engine.loading import load_own_series
from engine.messages import Message
from engine.storage.run_file import save_study
from lifegui.commands.console import console_progress, notify
from lifegui.commands.options import add_earlier_option
from lifegui.commands.read import add_reading_options, choices_from
from lifegui.commands.saved_run import load_run


def configure(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("run_file", type=Path, metavar="RUN.h5")
    add("files", nargs="+", type=Path, metavar="FILE", help="life expectancy, data by age, sizes")
    add("--out", type=Path, required=True, metavar="NEW.h5", help="the new run file")
    add("--sex", choices=SEXES, help="the sex to add, or that of a file which does not say")
    add("--error", type=float, metavar="YEARS", help="standard error of values that state none")
    add("--within", metavar="PLACE", help="add them as areas of that country or own population")
    add("--scale-to-nation", action="store_true", help="make the areas average to their nation")
    add_earlier_option(parser)
    add_reading_options(parser)


def execute(arguments: Namespace) -> None:
    run, study = load_run(arguments.run_file)
    if run.projection is None:
        raise ModelError(
            f"“{arguments.run_file}” has no projection yet. Finish it first, with: "
            f"lifegui resume {arguments.run_file}"
        )
    if arguments.scale_to_nation and not arguments.within:
        raise SettingsError("--scale-to-nation needs --within, to say which nation.")
    if arguments.error is not None and not 0 <= arguments.error <= LARGEST_ERROR:
        raise SettingsError(
            f"--error is {arguments.error:g}. Give one from 0 to {LARGEST_ERROR:g} years."
        )
    own = run.own if study.own_series is None else study.own_series
    nation = arguments.within and nation_called(arguments.within, own, run.projection.locations)
    progress, choices = console_progress(), choices_from(arguments)
    known = [p for p in own if not nation or nation.key == (p.within or p.location).key]
    loaded = load_own_series(arguments.files, arguments.sex, progress, choices, bool(nation), known)
    sized = {each.location.key: each for each in loaded.resized}
    own = tuple(sized.get(each.location.key, each) for each in own)
    added = [
        replace(each.with_error(arguments.error or 0), keeps_earlier=arguments.keep_earlier)
        for each in loaded.series
    ]
    if nation:
        areas = added or areas_by_nation(own).get(nation.key, ())
        run = with_own(run, with_areas(own, areas, nation, arguments.scale_to_nation), progress)
        said = _of_areas(run, study.analyses, nation)
    else:
        own, keys = joined(own, added), {each.location.key for each in added}
        world, changed = select(run.panel, run.settings), (p for p in own if p.location.key in keys)
        said = [" ".join(outcome(each, world, run.panel)) for each in changed]
        run = with_own(run, own, progress)
    save_study(arguments.out, replace(study, run=run, own_series=None))
    said += analysis_notes(run, study.analyses.without_derived)
    findings = (each.text for each in loaded.findings if not (nation and each.kind == "unmatched"))
    for text in dict.fromkeys([*findings, *said, *model_projection(run).cautions]):
        notify(text)
    notify(f"Saved in {arguments.out}.")


def _of_areas(run: Run, analyses: Analyses, nation: Location) -> list[str]:
    """Refuses areas that cannot be projected."""
    forecasts = area_forecasts(run, analyses, nation)
    names = list(dict.fromkeys(forecast.location.name for forecast in forecasts))
    said = named((f.location.name, f.cautions) for f in forecasts if f.sex == forecasts[0].sex)
    means = (c for f in forecasts for c in map(as_caution, f.cautions) if c.kind == MEAN_KIND)
    text = "Areas of {nation}, projected yearly: {names}."
    return [Message(text, nation=nation.name, names=listing(names)), *warnings_among(said), *means]

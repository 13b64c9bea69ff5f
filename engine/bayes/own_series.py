"""“My own country”: a few series on top of a world data set, or added to a finished run."""

from dataclasses import replace

import numpy as np

from engine.bayes.overlay import overlay
from engine.bayes.projecting import project_added
from engine.bayes.resampling import resample
from engine.bayes.run import Run
from engine.bayes.selection import select
from engine.data.panel import Inclusion, Panel
from engine.data.periods import Timeline
from engine.data.population import SEX_LABELS, Sex
from engine.data.text import listing
from engine.errors import DataError, ModelError
from engine.progress import Progress, ignore_progress


def merge_series(world: Panel, own: Panel) -> Panel:
    """The world data set with `own` replacing or joining its series, for the sexes both have.

    The finer of the two is moved to the other's periods. The notes say what was done.
    """
    sexes = _common_sexes(world, own)
    world = replace(world, values={sex: world.values[sex] for sex in sexes})
    notes = [f"{_names(own)}: fitted against the world data set {world.source}."]
    if own.timeline.step > world.timeline.step:
        world = _moved(world, own.timeline)
    own = _moved(_projected(own), world.timeline)
    return replace(
        overlay(world, own),
        source=f"{world.source}; {own.source}",
        notes=(*world.notes, *own.notes, *notes),
    )


def add_to_run(run: Run, own: Panel, progress: Progress = ignore_progress) -> Run:
    """Projects `own` from a run's world parameters, which do not change; nor do other series."""
    if run.projection is None:
        raise ModelError("Series can be added to a run once it has a projection. Finish it first.")
    base = select(run.panel, run.settings).panel
    sexes = _common_sexes(base, own)
    if own.timeline.step > base.timeline.step:
        raise DataError(
            f"{own.source} has a value every {own.timeline.step} years, and the run one every "
            f"{base.timeline.step}. Put the series on top of the world data set, and run again."
        )
    own = _moved(_projected(own), base.timeline)
    blank = np.full_like(own.values[sexes[0]], np.nan)
    own = replace(own, values={sex: own.values.get(sex, blank) for sex in base.sexes})
    if run.added is not None:
        sources = dict.fromkeys([run.added.source, own.source])
        notes = tuple(dict.fromkeys(run.added.notes + own.notes))
        own = replace(overlay(run.added, own), source="; ".join(sources), notes=notes)
    return project_added(replace(run, added=own), progress)


def _projected(own: Panel) -> Panel:
    """Without the rows that are left out: they must not blank the world's series."""
    rows = [row for row, kind in enumerate(own.inclusions) if kind != Inclusion.LEAVE_OUT]
    if not rows:
        raise DataError(f"{own.source}: every location is left out. Choose one to project.")
    return own.with_rows(rows)


def _common_sexes(world: Panel, own: Panel) -> tuple[Sex, ...]:
    sexes = tuple(sex for sex in own.sexes if sex in world.sexes)
    if not sexes:
        yours, theirs = (
            " and ".join(SEX_LABELS[sex].lower() for sex in panel.sexes) for panel in (own, world)
        )
        raise DataError(
            f"{own.source} is about {yours}, but {world.source} is about {theirs}. "
            f"Choose world data for {yours}."
        )
    return sexes


def _moved(panel: Panel, pattern: Timeline) -> Panel:
    if panel.timeline.aligns_with(pattern):
        return panel
    moved = resample(panel, pattern)
    had, has = (np.isfinite(list(p.values.values())).any(axis=(0, 2)) for p in (panel, moved))
    periods = f"{pattern.step}-yearly periods, such as {pattern[-1].label}"
    if not has.any() or (lost := had & ~has).sum() > had.sum() / 2:
        raise DataError(
            f"{panel.source} ({panel.timeline[0].label} to {panel.timeline[-1].label}) does not "
            f"cover any of the {periods}. Give a longer series, or choose other world data."
        )
    last = moved.timeline[int(np.isfinite(list(moved.values.values())).nonzero()[2].max())]
    notes = [
        f"{panel.source} was moved to the other data's {periods}, by averaging or interpolating. "
        f"Its last value is now that of {last.label}."
    ]
    if lost.any():
        names = _names(panel.with_rows(np.flatnonzero(lost).tolist()))
        notes.append(f"{names}: too short to give a value for such a period, and not used.")
    return replace(moved, notes=(*moved.notes, *notes))


def _names(panel: Panel) -> str:
    return listing([location.name for location in panel.locations])

"""Fits of the UN's data up to a cut-off, for the benchmarks of the adaptive method."""

import os
from dataclasses import replace
from functools import cache
from pathlib import Path

from engine.bayes.fitting import run_to_end
from engine.bayes.selection import select
from engine.bayes.settings import Settings
from engine.data.calendar import Timeline
from engine.loading import load_panel
from engine.storage.run_file import Study, load_study, save_study

SHARED = Path(__file__).parents[2] / os.environ.get("LIFEGUI_REFERENCE_DATA", "../shared")
SHORT_CHAINS = {"chains": 2, "warm_up": 450, "max_scans": 300, "trajectories": 400}


@cache
def un_data(name):
    return load_panel([SHARED / f"data/{name}/e0{sex}.txt" for sex in "FM"])


def every_tenth_year(panel, through):
    """Single years ten apart, as in the example, of which `through` is one."""
    first = (through - panel.timeline.start) % 10
    values = {sex: series[:, first::10] for sex, series in panel.values.items()}
    timeline = Timeline(panel.timeline.start + first, 10, values["female"].shape[1])
    return replace(panel, timeline=timeline, values=values)


def fitted(name, cutoff, folder=None, **settings):
    """Each sex on its own, from 1950. A fit that `folder` holds is not made again.

    The names "decades" and "means" are WPP 2024 at steps of ten and five years.
    """
    kept = folder and folder / f"{name}-{cutoff}.h5"
    if kept and kept.exists():
        return load_study(kept).run
    if name == "decades":
        panel = every_tenth_year(un_data("wpp2024"), cutoff)
    else:
        panel = (
            select(un_data("wpp2024"), Settings(five_year_means=True)).panel
            if name == "means"
            else un_data(name)
        )
    chosen = Settings(
        preset="raftery2013" if name == "wpp2008" else "un",
        male_method="separate",
        first_year=1950,
        last_year=cutoff,
        end_year=cutoff + panel.timeline.step,
        **settings,
    )
    run = run_to_end(panel, chosen, workers=1)
    if kept:
        save_study(kept, Study(run=run))
    return run


def default_run(name, folder=None, last_year=None):
    """With the settings that a user starts with."""
    kept = folder and folder / f"{name}-default-{last_year or 'all'}.h5"
    if kept and kept.exists():
        return load_study(kept).run
    run = run_to_end(un_data(name), Settings(last_year=last_year), workers=1)
    if kept:
        save_study(kept, Study(run=run))
    return run

"""From files to what the models are given."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pandas as pd

from engine.data.locations import FIRST_AGGREGATE_CODE, by_code
from engine.data.panel import Inclusion, Panel
from engine.data.periods import Timeline
from engine.data.population import Location, Sex
from engine.progress import Progress, ignore_progress


def load_panel(
    paths: Sequence[Path], sex: Sex | None = None, progress: Progress = ignore_progress
) -> Panel:
    """Life expectancy at birth from files in bayesLife's layout."""
    values = {}
    for path in paths:
        table = pd.read_csv(path, sep="\t").query(f"country_code < {FIRST_AGGREGATE_CODE}")
        labels = [label for label in table if label[0].isdigit()]
        values["female" if "e0F" in Path(path).name else "male"] = table[labels].to_numpy(
            np.float64
        )
    step = int(labels[1][:4]) - int(labels[0][:4])
    places = tuple(by_code(code) or Location(str(code), code) for code in table["country_code"])
    timeline = Timeline(int(labels[0][:4]), step, len(labels), step if "-" in labels[0] else 0)
    kept = {key: array for key, array in values.items() if sex in (None, key)}
    return Panel(places, timeline, kept, (Inclusion.DEFAULT,) * len(places), Path(path).name)

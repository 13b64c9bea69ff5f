"""Which periods hold the crisis years that the user has named."""

import numpy as np

from engine.arrays import Bools
from engine.bayes.settings import Settings
from engine.data.panel import Panel


def panel_crises(panel: Panel, settings: Settings, also: tuple[int, ...] = ()) -> Bools:
    """(locations, periods), with the years `also` counted among the crises."""
    common = panel.timeline.holding((*settings.crisis_years, *also))
    crises = np.tile(common, (len(panel.locations), 1))
    for crisis in settings.local_crises:
        if (row := panel.row(crisis.location)) is not None:
            crises[row] |= panel.timeline.holding(crisis.years)
    return crises

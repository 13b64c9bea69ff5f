"""A third method, written as any new one is: this file, and a line in `METHODS`."""

import numpy as np

from engine.bayes.methods import Method
from engine.cautions import note

LINE = "tests.support.toy_method:TOY"
GAIN = 0.5  # years a period, in the median


def _futures(batch, row, shocks):
    paths = {}
    for sex in batch.values:
        history = batch.history(row, sex)
        steps = np.arange(1, len(batch.timeline) - len(history) + 1)
        paths[sex] = history[-1] + np.outer(steps, np.linspace(0, 2 * GAIN, batch.count))
    return paths


TOY = Method(
    "Toy",
    "Straight lines, 100% steady",
    "The projection is by straight lines.",
    _futures,
    account=lambda step: [f"Each line gains the same in every {step} years.", ["e′ = e + u"]],
    scoring_notes=(note("The toy was never tuned."),),
)

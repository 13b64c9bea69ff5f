"""Absolute residuals against level, with the variance curve (Raftery et al. 2013, figure 3)."""

import math

import numpy as np

from engine.bayes.model.curve import expected_gain
from engine.data.location import SEX_LABELS, Sex
from lifegui.charts.figure import Axis, Figure, Line, Points
from lifegui.charts.results.charted_run import Results
from lifegui.charts.results.model import LEVEL_AXIS, draws_of, model_cautions, posterior_of

_LEVELS = 100
_MEAN_SIZE_OF_A_NORMAL = math.sqrt(2 / math.pi)
_SHARE_IN_VIEW = 0.99


def residual_figure(results: Results, key: str, sex: Sex) -> Figure:
    """Those of all countries that inform the model, with one location's marked."""
    draws = draws_of(results, key, sex)  # refuses a location that has no curve
    found, posterior = results.residuals(sex), posterior_of(results, sex)
    name, sizes = results.location(key).name, np.abs(found.residual)
    if spans := results.own_spans(key, sex):
        # The mean gain over several steps varies less than one step's, so it is scaled to one.
        misses = spans.gains - expected_gain(spans.levels[:, None], draws).mean(axis=1)
        own_sizes = np.abs(misses) * np.sqrt((spans.ends - spans.starts) / results.timeline.step)
        own_levels, steps = spans.levels, spans.labels
    else:
        own = [place.key for place in found.locations].index(key)
        own_levels, own_sizes = found.level[own], sizes[own]
        steps = [f"from {label}" for label in found.timeline.labels]
    rows, columns = np.nonzero(found.informs[:, None] & np.isfinite(sizes))
    levels = np.linspace(np.nanmin(found.level), np.nanmax(found.level), _LEVELS)
    sd = posterior.world[:, -1].mean() * posterior.variance_curve(levels)
    all_sizes = sizes[rows, columns]
    top = 1.05 * np.nanmax([np.quantile(all_sizes, _SHARE_IN_VIEW), sd.max(), *own_sizes])
    names, keys = zip(*((place.name, place.key) for place in found.locations), strict=True)
    layers = (
        Points(
            found.level[rows, columns],
            all_sizes,
            "Countries that inform the model",
            "muted",
            3.5,
            opacity=0.35,
            names=np.take(names, rows).tolist(),
            keys=np.take(keys, rows).tolist(),
        ),
        Line(levels, sd, "Standard deviation, ω·f", "ink", 1.4, "dash"),
        Line(levels, _MEAN_SIZE_OF_A_NORMAL * sd, "Expected absolute residual", "ink", 2.2),
        Points(own_levels, own_sizes, name, sex, 7, names=[f"{name}, {step}" for step in steps]),
    )
    above = int((all_sizes > top).sum())
    return Figure(
        f"{name}, {SEX_LABELS[sex].lower()}: residuals",
        LEVEL_AXIS,
        Axis("Absolute residual (years)", low=0, high=float(top)),
        layers,
        results.projection.model,
        model_cautions(results, key, sex),
        f"Above the plot: {above:,} of {len(all_sizes):,} residuals.",
        source=results.credit_with([key]),
        place=name,
        hover="nearest",
    )

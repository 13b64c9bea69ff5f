"""Absolute residuals against level, with the variance curve (Raftery et al. 2013, figure 3)."""

from dataclasses import replace

import numpy as np

from engine.analysis.questions.parameters import MEAN_SIZE_OF_A_NORMAL, noise_sd, residuals_of_spans
from engine.data.location import Sex
from lifegui.charts.figure import Axis, Figure, Line, Points
from lifegui.charts.results.charted_run import Results
from lifegui.charts.results.model import LEVEL_AXIS, draws_of, model_figure, posterior_of

_LEVELS = 100
_SHARE_IN_VIEW = 0.99


def residual_figure(results: Results, key: str, sex: Sex) -> Figure:
    """Those of all countries that inform the model, with one location's marked."""
    draws = draws_of(results, key, sex)  # refuses a location that has no curve
    found, posterior = results.residuals(sex), posterior_of(results, sex)
    name, sizes = results.location(key).name, np.abs(found.residual)
    if spans := results.own_spans(key, sex):
        lengths = (spans.ends - spans.starts) / results.timeline.step
        own_sizes = np.abs(residuals_of_spans(draws, spans.levels, spans.gains, lengths))
        own_levels, steps = spans.levels, spans.labels
    else:
        own = [place.key for place in found.locations].index(key)
        own_levels, own_sizes = found.level[own], sizes[own]
        steps = [f"from {label}" for label in found.timeline.labels]
    rows, columns = np.nonzero(found.informs[:, None] & np.isfinite(sizes))
    levels = np.linspace(np.nanmin(found.level), np.nanmax(found.level), _LEVELS)
    sd, all_sizes = noise_sd(posterior, levels), sizes[rows, columns]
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
        Line(levels, MEAN_SIZE_OF_A_NORMAL * sd, "Expected absolute residual", "ink", 2.2),
        Points(own_levels, own_sizes, name, sex, 7, names=[f"{name}, {step}" for step in steps]),
    )
    note = f"Above the plot: {(all_sizes > top).sum():,} of {len(all_sizes):,} residuals."
    axes = LEVEL_AXIS, Axis("Absolute residual (years)", low=0, high=float(top))
    figure = model_figure(results, key, sex, "residuals", axes, layers, note)
    return replace(figure, source=results.credit_with([key]), hover="nearest")

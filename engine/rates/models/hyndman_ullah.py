"""The functional models of Hyndman and Ullah (2007): plain, robust and weighted."""

import sys
from collections.abc import Callable, Sequence
from functools import partial
from itertools import compress
from typing import NamedTuple

import numpy as np

from engine.arrays import Bools, Floats
from engine.progress import Progress
from engine.rates.catalogue import Extrapolation, Task
from engine.rates.estimation.arima import Arima, choose_arima
from engine.rates.estimation.mortality_index import first_estimate, index_walk
from engine.rates.estimation.random_walk import Walk, fit_walk
from engine.rates.forms import Components, Fitted, random_stream
from engine.rates.options import Option
from engine.rates.tables.life_table import life_table
from engine.rates.tables.surface import Surface

_FEWEST_FOR_ARIMA = 10  # periods
_MOST_GAPS_FOR_ARIMA = 0.25
_FEWEST_AGES_TO_SMOOTH = 10
_OUTLIER_FACTOR = 3
_DECAYS = (0.02, 0.05, 0.1, 0.15, 0.2, 0.3)
_MOST_HELD_BACK = 10
_MEDIAN_ROUNDS = 100


class _Basis(NamedTuple):
    ax: Floats
    bx: Floats

    def scores(self, curves: Floats) -> Floats:
        return self.bx.T @ (curves - self.ax[:, None])

    def curves(self, scores: Floats) -> Floats:
        return self.ax[:, None] + self.bx @ scores


_Weighting = tuple[Floats, Floats | None, list[str]]
"""Where the variants differ: the periods' weights, any centre but their mean, and notes."""


def _fit(weigh: Callable[[Floats, int, Task], _Weighting], task: Task) -> list[Fitted]:
    (surface,), settings, steps, _ = task
    data = surface.data
    curves, notes = _smoothed(surface)
    count = min(settings.components, int(surface.observed.sum()) - 2, len(data.ages) - 1)
    # Of graduated rates, the first component is their pace, and the others what that leaves.
    _, pace, index = first_estimate([surface])
    trend = np.outer(pace, index) * (surface.graduated is not None)
    weights, centre, weight_notes = weigh(curves - trend, count, task)
    basis = _principal_components(curves - trend, weights, count, centre)
    notes += weight_notes
    kt = basis.scores(curves - trend)
    if surface.graduated is not None:
        kt = np.vstack([index, kt[:-1]])
        bx = np.column_stack([pace, basis.bx[:, :-1]])
        basis = _Basis(curves[:, -1] - bx @ kt[:, -1], bx)
    models, note = _time_models(kt, surface)
    notes.append(note)
    shape = (1 + steps, count, settings.trajectories)
    normals = random_stream(settings.seed, "index", data.sex).standard_normal(shape)
    paths = [model.forecast(normals[:, j]).T for j, model in enumerate(models)]
    errors = surface.log_rates - basis.curves(kt)
    weights = weights * surface.observed + 1e-12
    fit = Components(
        *basis,
        kt=kt,
        origin=basis.ax + errors[:, -1] * (settings.start == "observed"),
        future_kt=np.array([model.forecast(np.zeros((1 + steps, 1)))[:, 0] for model in models]),
        kt_paths=np.array(paths, dtype=np.float32),
        noise=np.sqrt(np.average(errors**2, axis=1, weights=weights)),
    )
    return [Fitted(fit, tuple(notes), surface.cautions)]


def _time_models(kt: Floats, surface: Surface) -> tuple[Sequence[Arima | Walk], str]:
    """An ARIMA model cannot be chosen from few periods, and takes smoothing for momentum."""
    observed = surface.observed
    enough = observed.sum() >= _FEWEST_FOR_ARIMA and (~observed).mean() <= _MOST_GAPS_FOR_ARIMA
    if enough and surface.graduated is None:
        models = [choose_arima(scores) for scores in kt]
        return models, f"The components follow {'; '.join(model.label for model in models)}."
    others = [fit_walk(scores, observed)._replace(drift=0.0, span=sys.maxsize) for scores in kt[1:]]
    note = "The components follow random walks, and only the first has a drift."
    return [index_walk(kt[0], [surface]), *others], note


def _equally(curves: Floats, count: int, task: Task) -> _Weighting:
    return np.ones(curves.shape[1]), None, []


def _without_outliers(curves: Floats, count: int, task: Task) -> _Weighting:
    centre = _spatial_median(curves)
    outlying = _outliers(curves, centre, count)
    labels = ", ".join(compress(task.surfaces[0].data.timeline.labels, outlying))
    return 1.0 - outlying, centre, [f"Outlying periods, which get no weight: {labels or 'none'}."]


def _by_recency(curves: Floats, count: int, task: Task) -> _Weighting:
    given = task.settings.decay
    validates = given is None and curves.shape[1] >= _FEWEST_FOR_ARIMA
    decay = _validated_decay(curves, count, task.progress) if validates else given or 0.1
    note = f"κ is {decay:g}{', chosen by validation' * validates}."
    return _decaying(decay, curves.shape[1]), None, [note]


def _smoothed(surface: Surface) -> tuple[Floats, list[str]]:
    from engine.rates.estimation.smoothing import smooth_log_rates  # SciPy is slow to import

    data = surface.data
    if surface.graduated is not None:
        return surface.log_rates, list(surface.notes)
    if len(data.ages) < _FEWEST_AGES_TO_SMOOTH or np.diff(data.ages).max() > 1:
        return surface.log_rates, ["Age groups are not smoothed.", *surface.notes]
    deaths, source = life_table(surface.rates, data.ages, data.sex).dx, "life-table deaths"
    if data.exposures is not None and (exposures := surface.exposures).any():
        counted = surface.rates * exposures
        # Extended ages have no counts, and keep their share of the life table's deaths.
        deaths, source = np.where(exposures > 0, counted, deaths * counted.sum(axis=0)), "deaths"
    # Zeros say nothing of a log rate, but a period that has nothing else keeps its stand-ins.
    ignored = surface.replaced & ((~surface.replaced).sum(axis=0) >= _FEWEST_AGES_TO_SMOOTH)
    curves = smooth_log_rates(surface.log_rates, np.where(ignored, 0, deaths), data.ages)
    notes = [f"Each period's rates are smoothed over age, weighted by {source}."]
    if ignored.any():
        notes.append(f"{ignored.sum():,} rates were zero or undefined, and get no weight.")
    if not surface.observed.all():
        notes.append(surface.notes[0])
    return curves, notes


def _principal_components(
    curves: Floats, weights: Floats, count: int, centre: Floats | None = None
) -> _Basis:
    ax = np.average(curves, axis=1, weights=weights) if centre is None else centre
    bx = np.linalg.svd((curves - ax[:, None]) * weights, full_matrices=False).U[:, :count]
    return _Basis(ax, bx * np.where(bx.sum(axis=0) < 0, -1, 1))


def _outliers(curves: Floats, centre: Floats, count: int) -> Bools:
    """The periods that the robust components describe badly."""
    # Pursuit's directions are single periods, and so rough that sound periods can look outlying.
    # They only pick the periods from which the robust components are then estimated.
    suspect = _far_out(_left_by_pursuit(curves - centre[:, None], count))
    basis = _principal_components(curves, 1.0 - suspect, count, centre)
    return _far_out(curves - basis.curves(basis.scores(curves)))


def _far_out(residuals: Floats) -> Bools:
    errors = (residuals**2).sum(axis=0)
    far: Bools = errors > np.median(errors) + _OUTLIER_FACTOR * np.sqrt(np.median(errors))
    return far


def _left_by_pursuit(left: Floats, count: int) -> Floats:
    """What remains after the directions of widest robust spread (Hubert et al. 2002)."""
    first, second = np.triu_indices(left.shape[1], 1)
    for _ in range(count):
        directions = left / np.maximum(np.linalg.norm(left, axis=0), 1e-12)
        spreads = [
            np.quantile(np.abs(scores[first] - scores[second]), 0.25)
            for scores in directions.T @ left
        ]
        widest = directions[:, np.argmax(spreads)]
        left = left - np.outer(widest, widest @ left)
    return left


def _spatial_median(curves: Floats) -> Floats:
    """The curve with the least total distance from all of them, by Weiszfeld's iteration."""
    centre: Floats = curves.mean(axis=1)
    for _ in range(_MEDIAN_ROUNDS):
        distances = np.linalg.norm(curves - centre[:, None], axis=0)
        centre = np.average(curves, axis=1, weights=1 / np.maximum(distances, 1e-9))
    return centre


def _decaying(decay: float, periods: int) -> Floats:
    return decay * (1 - decay) ** np.arange(periods - 1.0, -1, -1)


def _validated_decay(curves: Floats, count: int, progress: Progress) -> float:
    """The κ that best forecasts the last periods from those before them."""
    held_back = min(_MOST_HELD_BACK, curves.shape[1] // 4)
    known, later = curves[:, :-held_back], curves[:, -held_back:]
    errors = []
    for number, decay in enumerate(_DECAYS):
        progress(number / len(_DECAYS), f"{WEIGHTED.title}: trying κ = {decay:g}")
        basis = _principal_components(known, _decaying(decay, known.shape[1]), count)
        central = np.zeros((1 + held_back, 1))
        scores = [choose_arima(past).forecast(central)[:, 0] for past in basis.scores(known)]
        errors.append(((later - basis.curves(np.array(scores))) ** 2).mean())
    return _DECAYS[int(np.argmin(errors))]


_COMPONENTS = {
    "components": Option("Components", "Hyndman-Ullah: how many age patterns are forecast.")
}
_DECAY = Option(
    "Recent weight (κ)",
    "Weighted Hyndman-Ullah: each earlier period counts this share less.",
    automatic=Option(
        "Choose κ by validation",
        "Takes the κ that best forecasts the last years of the data.",
        flag="validate-decay",
    ),
)
PLAIN = Extrapolation(
    "Hyndman-Ullah",
    "Smooths each year's rates, and forecasts several components, each by its own ARIMA model.",
    "Hyndman and Ullah 2007",
    fit=partial(_fit, _equally),
    usual=True,
    options=_COMPONENTS,
)
ROBUST = Extrapolation(
    "Hyndman-Ullah, robust",
    "Hyndman-Ullah whose components ignore outlying years, such as wars and epidemics.",
    "Hyndman and Ullah 2007",
    fit=partial(_fit, _without_outliers),
    options=_COMPONENTS,
)
WEIGHTED = Extrapolation(
    "Hyndman-Ullah, weighted",
    "Hyndman-Ullah whose components give recent years the most weight.",
    "Hyndman and Shang 2009",
    fit=partial(_fit, _by_recency),
    options=_COMPONENTS | {"decay": _DECAY},
)

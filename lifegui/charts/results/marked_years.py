"""Crisis years and years left out of the fit, as marks on a chart through time."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.analysis.questions.crisis_periods import counted_as_crises
from engine.bayes.settings import Settings
from engine.projection import Forecast
from lifegui.charts.figure import Figure, Points, Stripe

CRISIS_LABEL, LEFT_OUT_LABEL = "Crisis years", "Left out of the fit"


def with_marked_years(figure: Figure, settings: Settings, shown: Sequence[Forecast]) -> Figure:
    """Crises are shaded where they are those of all that is `shown`. What is left out is ringed."""
    years = set.intersection(*(set(settings.crisis_years_of(f.location.key)) for f in shown))
    spans = {span for f in shown for span in _crisis_spans(f, sorted(years), settings)}
    stripes = [Stripe(start, end, CRISIS_LABEL) for start, end in _joined(spans)]
    rings = [ring for forecast in shown if (ring := _left_out(forecast, settings))]
    return replace(figure, layers=[*stripes, *figure.layers, *rings])


def _crisis_spans(
    forecast: Forecast, years: Sequence[int], settings: Settings
) -> list[tuple[float, float]]:
    past, half = forecast.past, max(forecast.past.width, 1) / 2
    marked = counted_as_crises(forecast, years, settings)
    return [(middle - half, middle + half) for middle in past.middles[marked].tolist()]


def _joined(spans: set[tuple[float, float]]) -> list[tuple[float, float]]:
    joined: list[tuple[float, float]] = []
    for start, end in sorted(spans):
        if joined and start <= joined[-1][1]:
            start, earlier_end = joined.pop()
            end = max(end, earlier_end)
        joined.append((start, end))
    return joined


def _left_out(forecast: Forecast, settings: Settings) -> Points | None:
    skipped = forecast.past.holding(settings.skipped_years) & np.isfinite(forecast.history)
    if forecast.location.kind == "area" or not skipped.any():
        return None
    x, y = forecast.past.middles[skipped], forecast.history[skipped]
    return Points(x, y, LEFT_OUT_LABEL, "alert", 10, "ring")

"""Maps of a run: a quantile of life expectancy in one period, or of a parameter."""

from collections.abc import Collection, Mapping

import numpy as np

from engine.analysis.adjustments import ADJUSTED, ADJUSTED_KIND, adjustment_caution
from engine.analysis.other_periods import moved_note
from engine.analysis.questions.overview import quantile_by_location
from engine.analysis.questions.parameters import parameter_by_location
from engine.bayes.model.curve import PARAMETER_LABELS
from engine.cautions import Caution, Scope, concerning, of_medians, warnings_among
from engine.data.calendar import Period
from engine.data.location import SEX_LABELS, Sex
from engine.data.text import listing
from lifegui.charts.figure import ColourScale, Figure
from lifegui.charts.results.charted_run import Results
from lifegui.charts.results.model import parameter_unit, posterior_of
from lifegui.charts.world_map import map_figure, mapped_keys

_EXPECTANCY = "Life expectancy at birth (years)"


def expectancy_map(
    results: Results,
    sex: Sex,
    period: Period,
    percentile: float = 50,
    outlined: Collection[str] = (),
    scale: ColourScale | None = None,
) -> Figure:
    """Without a `scale`, the colours span this period's values."""
    values = _on_map(quantile_by_location(results.projection, sex, period, percentile / 100))
    projected = results.future.index(period) is not None
    what = f"{_quantile_name(percentile)} of the projection" if projected else "Observed"
    has_future = any(results.forecast(key, sex).past[-1] < period for key in values)
    if has_future and not projected:
        what += f"; where a series ends earlier, its projection ({_quantile_name(percentile)})"
    shown: list[Scope] = ["future"] if has_future else []
    moved = moved_note((results.forecast(key, sex) for key in values), results.timeline)
    cautions = [*_cautions(results, sex, values, *shown), *moved]
    return map_figure(
        f"{results.projection.measure}, {SEX_LABELS[sex].lower()}, {period.label}",
        values,
        scale or _spanning(_EXPECTANCY, list(values.values())),
        outlined=outlined,
        subtitle=f"{what}. {results.projection.model}",
        cautions=of_medians(cautions) if percentile == 50 else cautions,
        source=results.credit_with(values),
        identity=("map", "", sex, period.label),
    )


def scale_for_all_periods(results: Results, sex: Sex, percentile: float) -> ColourScale:
    ends = (results.future[0], results.future[-1])
    at_ends = (quantile_by_location(results.projection, sex, end, percentile / 100) for end in ends)
    values = [value for each in at_ends for value in each.values()]
    lowest = min(np.nanmin(f.history) for f in results.projection.forecasts if f.sex == sex)
    return _spanning(_EXPECTANCY, [float(lowest), *values])


def scale_for_all_sexes(results: Results, sexes: Collection[Sex], period: Period) -> ColourScale:
    """For maps of medians that stand side by side."""
    medians = (_on_map(quantile_by_location(results.projection, sex, period)) for sex in sexes)
    return _spanning(_EXPECTANCY, [value for each in medians for value in each.values()])


def parameter_map(
    results: Results, sex: Sex, name: str, percentile: float = 50, outlined: Collection[str] = ()
) -> Figure:
    own = {key: drawn for (key, whose), drawn in results.run.own_curves.items() if whose == sex}
    values = _on_map(parameter_by_location(posterior_of(results, sex), name, percentile / 100, own))
    return map_figure(
        f"{PARAMETER_LABELS[name]}, {SEX_LABELS[sex].lower()}",
        values,
        _spanning(parameter_unit(name, results.timeline.step), list(values.values())),
        outlined=outlined,
        subtitle=f"{_quantile_name(percentile)} of the posterior. {results.projection.model}",
        cautions=_cautions(results, sex, values),
        source=results.credit_with(values),
        identity=("parameter-map", "", name, sex),
    )


def _on_map(values: Mapping[str, float]) -> dict[str, float]:
    return {key: value for key, value in values.items() if key in mapped_keys()}


def _quantile_name(percentile: float) -> str:
    return "Median" if percentile == 50 else f"{percentile:g}% quantile"


def _spanning(label: str, values: list[float]) -> ColourScale:
    return ColourScale(label, min(values, default=0.0), max(values, default=1.0))


def _cautions(results: Results, sex: Sex, keys: Collection[str], *shown: Scope) -> list[str]:
    """The countries' warnings in their short forms, as each one's own would crowd out the map."""
    alike: dict[str, dict[str, Caution]] = {}
    for forecast in (results.forecast(key, sex) for key in keys):
        for caution in warnings_among(concerning(forecast.cautions, *shown)):
            alike.setdefault(caution.short, {})[forecast.location.name] = caution
    cautions: list[str] = [*concerning(results.projection.cautions, *shown)]
    for short, concerned in alike.items():
        names, first = list(concerned), next(iter(concerned.values()))
        if first.kind == ADJUSTED_KIND:
            cautions.append(adjustment_caution(f"{ADJUSTED}: {listing(names)}."))
        else:
            whom = "Most countries" if 2 * len(names) > len(keys) > 3 else listing(names, most=2)
            cautions.append(first.but(finding=short, subject=whom))
    return cautions

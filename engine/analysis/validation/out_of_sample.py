"""Out-of-sample validation: fit to a cut-off, then score the forecasts of what came after."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from engine.analysis.questions.reference_lines import MEDIUM_PACE
from engine.arrays import Floats
from engine.bayes.fit_keeper import FitKeeper, run_or_reuse
from engine.bayes.project.adaptive.wording import TUNING_NOTE as TUNING_NOTE
from engine.bayes.project.caveats import UNCONVERGED_CAUTION
from engine.bayes.project.projecting import reproject
from engine.bayes.selection import Selection, select
from engine.bayes.settings import Method, Settings
from engine.data.built_in.locations import region_of
from engine.data.calendar import Timeline
from engine.data.location import Location
from engine.data.panel import Panel
from engine.data.text import counted
from engine.errors import DataError, SettingsError
from engine.progress import Progress, ignore_progress, part_of
from engine.projection import Forecast, Projection
from engine.scores import score_forecast, score_path, summarise

MODEL_LABELS = {
    "bayes": "Bayesian, classic",
    "adaptive": "Bayesian, adaptive",
    "un-medium": "UN medium pace",
    "mean-gain": "Own mean gain",
}
METHOD_MODELS: dict[Method, str] = {"classic": "bayes", "adaptive": "adaptive"}
GROUPINGS = ("horizon", "region", "sex", "cutoff", "location")
_AMERICAS = ("Latin America and the Caribbean", "Northern America")


@dataclass(frozen=True, eq=False)
class Validation:
    """`records` has a row for each model and held-back value of a country that informed the fit.

    Its columns are `model`, `GROUPINGS` (`horizon` in years), `code`, `period` and those of
    `score_forecast`. `observed` is all the data. `projections` are the classic ones by cut-off
    year, and `adaptive` has those of the other method, from the same fits, if it was scored.
    """

    observed: Panel
    projections: Mapping[int, Projection]
    records: pd.DataFrame
    cautions: tuple[str, ...]
    adaptive: Mapping[int, Projection] = field(default_factory=dict)

    @property
    def by_method(self) -> dict[Method, Mapping[int, Projection]]:
        both: dict[Method, Mapping[int, Projection]]
        both = {"classic": self.projections, "adaptive": self.adaptive}
        return {method: projections for method, projections in both.items() if projections}

    def held_back(self, forecast: Forecast) -> Floats:
        return _held_back(self.observed, forecast)

    @property
    def verdict(self) -> str:
        """The main scores, in words."""
        scores = summarise(self.records).set_index("model").to_dict("index")
        classic, medium, mean_gain = (scores[name] for name in ("bayes", "un-medium", "mean-gain"))
        sentences = [f"{classic['n']:,} held-back values were scored."]
        for method in self.by_method:
            own = scores[METHOD_MODELS[method]]
            sentences.append(
                f"The {method} median was off by {own['mae']:.2f} years on average; its 80% "
                f"intervals held {own['coverage80']:.0f}% of the values, and its 95% intervals "
                f"{own['coverage95']:.0f}%."
            )
        sentences.append(
            f"The UN medium pace was off by {medium['mae']:.2f} years, and each country's own "
            f"mean gain by {mean_gain['mae']:.2f}."
        )
        return " ".join(sentences)


def validate(
    panel: Panel,
    settings: Settings,
    cutoffs: Sequence[int],
    steps: int,
    workers: int | None = None,
    progress: Progress = ignore_progress,
    keeper: FitKeeper | None = None,
    with_adaptive: bool = True,
) -> Validation:
    """For each cut-off, fits the periods that end by then, and scores the next `steps` periods.

    Data after `settings.last_year` is neither fitted nor scored. A `keeper` has earlier fits.
    `settings.method` makes no difference: one fit serves both methods.
    """
    observed = select(panel, settings).panel
    years = sorted({fitted_part(observed.timeline, year, steps)[-1].end for year in cutoffs})
    records: list[dict[str, object]] = []
    projections, adaptive = {}, {}
    cautions: list[str] = []
    for number, year in enumerate(years):
        scored = held_back_part(observed.timeline, year, steps)
        shortened = replace(settings, last_year=year, end_year=scored[-1].end, method="classic")
        own = _labelled(part_of(progress, number / len(years), (number + 1) / len(years)), year)
        run = run_or_reuse(keeper, panel, shortened, workers, part_of(own, 0, 0.95))
        assert run.projection is not None
        projections[year], other = run.projection, None
        if with_adaptive:
            switched = replace(shortened, method="adaptive")
            other = reproject(run, switched, part_of(own, 0.95, 1)).projection
            assert other is not None
            adaptive[year] = other
        records += score_records(run.projection, other, select(panel, shortened), observed)
        if not run.converged:  # there is no run here that could be continued
            unconverged = UNCONVERGED_CAUTION.but(cure="Raise the limit of scans.")
            cautions.append(unconverged.about(f"Fit to {year}"))
        if len(scored) < steps:
            cautions.append(f"The data holds only {counted(len(scored), 'period')} after {year}.")
    if not records:
        raise DataError(
            f"{panel.source}: no country that informs the model has a value after the cut-off. "
            "Choose an earlier one."
        )
    cautions += [TUNING_NOTE] * with_adaptive
    return Validation(observed, projections, pd.DataFrame(records), tuple(cautions), adaptive)


def possible_cutoffs(timeline: Timeline) -> list[int]:
    """The years that leave two gains to fit and one period to score."""
    return [int(end) for end in timeline.ends[2:-1]]


def fitted_part(timeline: Timeline, cutoff: int, steps: int) -> Timeline:
    """The periods that end by the cut-off. Refuses one that leaves nothing to fit or to score."""
    if steps < 1:
        raise SettingsError(f"The number of periods to score is {steps}. It must be 1 or more.")
    fitted, possible = timeline.through(cutoff), possible_cutoffs(timeline)
    if not fitted or fitted[-1].end not in possible:
        advice = (
            f"Choose a year from {possible[0]} to {possible[-1]}."
            if possible
            else "Validation needs at least four periods."
        )
        lack = "nothing to score" if len(fitted) >= len(timeline) else "too little to fit"
        raise SettingsError(
            f"The data runs from {timeline[0].label} to {timeline[-1].label}, so a cut-off in "
            f"{cutoff} leaves {lack}. {advice}"
        )
    return fitted


def held_back_part(timeline: Timeline, cutoff: int, steps: int) -> Timeline:
    first = len(fitted_part(timeline, cutoff, steps))
    return timeline.part(first, min(first + steps, len(timeline)))


def _labelled(progress: Progress, year: int) -> Progress:
    return lambda fraction, message: progress(fraction, f"Fit to {year}: {message}")


def _held_back(observed: Panel, forecast: Forecast) -> Floats:
    row = observed.row(forecast.location.key)
    assert row is not None
    values: Floats = observed.with_rows([row]).on_timeline(forecast.future).values[forecast.sex][0]
    return values


def score_records(
    projection: Projection, adaptive: Projection | None, selection: Selection, observed: Panel
) -> Iterator[dict[str, object]]:
    """The rows of `Validation.records` for one fit, of which `projection` is the classic."""
    year = selection.settings.last_year
    informing = {sex: selection.informing(sex) for sex in projection.sexes}
    for forecast in projection.forecasts:
        place, future = forecast.location, forecast.future
        if not informing[forecast.sex][selection.panel.row(place.key)]:
            continue
        truth = _held_back(observed, forecast)
        steps = np.arange(1, len(future) + 1)
        own_pace = forecast.history[-1] + np.nanmean(np.diff(forecast.history)) * steps
        scores = {"bayes": score_forecast(forecast, truth)}
        if adaptive is not None and (other := adaptive.find(place.key, forecast.sex)):
            scores["adaptive"] = score_forecast(other, truth)
        scores |= {
            "un-medium": score_path(MEDIUM_PACE.path(forecast), truth),
            "mean-gain": score_path(own_pace, truth),
        }
        who = {"location": place.name, "code": place.code, "region": _continent(place)}
        for model, columns in scores.items():
            for i in np.flatnonzero(~np.isnan(truth)).tolist():
                when = {
                    "cutoff": year,
                    "period": future[i].label,
                    "horizon": steps[i] * future.step,
                }
                values = {name: column[i] for name, column in columns.items()}
                yield {"model": model, **who, "sex": forecast.sex, **when, **values}


def _continent(place: Location) -> str:
    """The UN's six major areas, which divide the Americas."""
    continent = region_of(place.code)
    if continent is None:
        return "Other"
    if continent.name != "Americas":
        return continent.name
    part = region_of(place.code, 2)
    return _AMERICAS[part is not None and part.name == _AMERICAS[1]]

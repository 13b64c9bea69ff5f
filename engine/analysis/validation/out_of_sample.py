"""Out-of-sample validation: fit to a cut-off, then score the forecasts of what came after."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from engine.analysis.questions.reference_lines import MEDIUM_PACE
from engine.arrays import Floats
from engine.bayes.fit_keeper import FitKeeper, run_or_reuse
from engine.bayes.methods import METHODS, PUBLISHED
from engine.bayes.project.caveats import UNCONVERGED_CAUTION
from engine.bayes.project.projecting import reproject
from engine.bayes.selection import Selection, select
from engine.bayes.settings import Settings
from engine.cautions import Caution, as_caution
from engine.data.built_in.locations import region_of
from engine.data.calendar import Timeline
from engine.data.location import Location
from engine.data.panel import Panel
from engine.data.text import counted
from engine.errors import DataError, SettingsError
from engine.messages import Message
from engine.progress import Progress, ignore_progress, part_of
from engine.projection import Forecast, Projection
from engine.scores import score_forecast, score_path, summarise

GROUPINGS = ("horizon", "region", "sex", "cutoff", "location")
_BASELINES = {"un-medium": "UN medium pace", "mean-gain": "Own mean gain"}
_AMERICAS, _NORTHERN_AMERICA = 5505, 905  # the UN's codes


@dataclass(frozen=True, eq=False)
class Validation:
    """`records` has a row for each model and held-back value of a country that informed the fit.

    Its columns are `model`, `GROUPINGS` (`horizon` in years), `code`, `period` and those of
    `score_forecast`. `observed` is all the data. `by_method` has each method's projections by
    cut-off year, all from the same fits.
    """

    observed: Panel
    by_method: Mapping[str, Mapping[int, Projection]]
    records: pd.DataFrame
    cautions: tuple[str, ...]

    def __post_init__(self) -> None:
        for method in self.by_method:
            METHODS.check(method)

    @property
    def cutoffs(self) -> list[int]:
        return sorted(self.by_method[PUBLISHED])

    @property
    def labels(self) -> dict[str, str]:
        """Of the values in the column `model`."""
        own = {_model(name): f"Bayesian, {METHODS[name].label.lower()}" for name in self.by_method}
        return own | _BASELINES

    def held_back(self, forecast: Forecast) -> Floats:
        return _held_back(self.observed, forecast)

    def records_of(self, method: str) -> pd.DataFrame:
        return self.records[self.records["model"] == _model(method)]

    def cautions_of(self, method: str) -> list[str]:
        """Without the notes on other methods' scores."""
        foreign = _scoring_notes(self.by_method).keys() - METHODS[method].scoring_notes
        return [caution for caution in self.cautions if caution not in foreign]

    def cautions_of_fit(self, cutoff: int) -> list[Caution]:
        return [each for each in map(as_caution, self.cautions) if each.subject == _fit_to(cutoff)]

    @property
    def verdict(self) -> str:
        """The main scores, in words."""
        scores = summarise(self.records).set_index("model").to_dict("index")
        medium, mean_gain = (scores[name] for name in _BASELINES)
        own = (
            "The {name} median was off by {mae:.2f} years on average; its 80% intervals held "
            "{coverage80:.0f}% of the values, and its 95% intervals {coverage95:.0f}%."
        )
        return " ".join(
            [
                f"{medium['n']:,} held-back values were scored.",
                *(own.format_map({"name": m} | scores[_model(m)]) for m in self.by_method),
                f"The UN medium pace was off by {medium['mae']:.2f} years, and each country's own "
                f"mean gain by {mean_gain['mae']:.2f}.",
            ]
        )


def validate(
    panel: Panel,
    settings: Settings,
    cutoffs: Sequence[int],
    steps: int,
    workers: int | None = None,
    progress: Progress = ignore_progress,
    keeper: FitKeeper | None = None,
    methods: Iterable[str] = METHODS,
) -> Validation:
    """For each cut-off, fits the periods that end by then, and scores the next `steps` periods.

    Data after `settings.last_year` is neither fitted nor scored. A `keeper` has earlier fits.
    `settings.method` makes no difference: one fit serves the published and all `methods`.
    """
    observed = select(panel, settings).panel
    years = sorted({fitted_part(observed.timeline, year, steps)[-1].end for year in cutoffs})
    records: list[dict[str, object]] = []
    by_method: dict[str, dict[int, Projection]] = {name: {} for name in (PUBLISHED, *methods)}
    cautions: list[str] = []
    for number, year in enumerate(years):
        scored = held_back_part(observed.timeline, year, steps)
        shortened = replace(settings, last_year=year, end_year=scored[-1].end, method=PUBLISHED)
        own = _labelled(part_of(progress, number / len(years), (number + 1) / len(years)), year)
        run = run_or_reuse(keeper, panel, shortened, workers, part_of(own, 0, 0.95))
        for method, projections in by_method.items():
            wanted = replace(shortened, method=method)
            made = run if method == PUBLISHED else reproject(run, wanted, part_of(own, 0.95, 1))
            assert made.projection is not None
            projections[year] = made.projection
        of_this_fit = {method: projections[year] for method, projections in by_method.items()}
        records += score_records(of_this_fit, select(panel, shortened), observed)
        if not run.converged:  # there is no run here that could be continued
            unconverged = UNCONVERGED_CAUTION.but(cure="Raise the limit of scans.")
            cautions.append(unconverged.about(_fit_to(year)))
        if len(scored) < steps:
            cautions.append(f"The data holds only {counted(len(scored), 'period')} after {year}.")
    if not records:
        raise DataError(
            f"{panel.source}: no country that informs the model has a value after the cut-off. "
            "Choose an earlier one."
        )
    cautions += _scoring_notes(by_method)
    return Validation(observed, by_method, pd.DataFrame(records), tuple(cautions))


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


def _model(method: str) -> str:
    return METHODS[method].scored_as or method


def _scoring_notes(methods: Iterable[str]) -> dict[Caution, None]:
    return dict.fromkeys(note for name in methods for note in METHODS[name].scoring_notes)


def _fit_to(year: int) -> Message:
    return Message("Fit to {year}", year=year)


def _labelled(progress: Progress, year: int) -> Progress:
    return lambda fraction, message: progress(fraction, f"{_fit_to(year)}: {message}")


def _held_back(observed: Panel, forecast: Forecast) -> Floats:
    row = observed.row(forecast.location.key)
    assert row is not None
    values: Floats = observed.with_rows([row]).on_timeline(forecast.future).values[forecast.sex][0]
    return values


def score_records(
    projections: Mapping[str, Projection], selection: Selection, observed: Panel
) -> Iterator[dict[str, object]]:
    """The rows of `Validation.records` for one fit, given its projection by each method."""
    year, projection = selection.settings.last_year, projections[PUBLISHED]
    informing = {sex: selection.informing(sex) for sex in projection.sexes}
    for forecast in projection.forecasts:
        place, future = forecast.location, forecast.future
        if not informing[forecast.sex][selection.panel.row(place.key)]:
            continue
        truth = _held_back(observed, forecast)
        steps = np.arange(1, len(future) + 1)
        own_pace = forecast.history[-1] + np.nanmean(np.diff(forecast.history)) * steps
        rivals = {name: each.find(place.key, forecast.sex) for name, each in projections.items()}
        scores = {_model(name): score_forecast(f, truth) for name, f in rivals.items() if f}
        for name, path in zip(_BASELINES, (MEDIUM_PACE.path(forecast), own_pace), strict=True):
            scores[name] = score_path(path, truth)
        who = {"location": place.name, "code": place.code, "region": _continent(place)}
        for model, columns in scores.items():
            for i in np.flatnonzero(~np.isnan(truth)).tolist():
                when = {"cutoff": year, "period": future[i].label, "horizon": (i + 1) * future.step}
                values = {name: column[i] for name, column in columns.items()}
                yield {"model": model, **who, "sex": forecast.sex, **when, **values}


def _continent(place: Location) -> str:
    """The UN's six major areas, which divide the Americas."""
    continent, part = region_of(place.code), region_of(place.code, 2)
    if continent is None or continent.code != _AMERICAS:
        return continent.name if continent else "Other"
    is_northern = part is not None and part.code == _NORTHERN_AMERICA
    return "Northern America" if is_northern else "Latin America and the Caribbean"

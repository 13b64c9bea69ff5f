"""Out-of-sample validation: fit to a cut-off, then score the forecasts of what came after."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from engine.analysis.questions.reference_lines import MEDIUM_PACE
from engine.analysis.validation.revisions import as_judge, judge_cautions, revised_by
from engine.analysis.validation.splits import Splits
from engine.arrays import Floats
from engine.bayes.fit_keeper import FitKeeper, run_or_reuse
from engine.bayes.methods import METHODS, PUBLISHED
from engine.bayes.project.caveats import UNCONVERGED_CAUTION
from engine.bayes.project.projecting import reproject
from engine.bayes.selection import Selection, select
from engine.bayes.settings import DataErrors, Settings
from engine.cautions import Caution, as_caution
from engine.data.built_in.locations import region_of
from engine.data.calendar import Timeline
from engine.data.location import Location
from engine.data.panel import Panel
from engine.data.text import counted
from engine.errors import DataError
from engine.messages import Message, join
from engine.progress import Progress, ignore_progress, part_of
from engine.projection import Forecast, Projection
from engine.scores import score_forecast, score_path, summarise

GROUPINGS = ("horizon", "region", "sex", "cutoff", "location")
_BASELINES = {"un-medium": "UN medium pace", "mean-gain": "Own mean gain"}
_SAME_REVISION = {
    "none": "These scores judge the data by themselves. Forecasts made in real time start from "
    "figures that are revised later, and fall inside their intervals far less often.",
    "typical": "These scores judge the data by themselves, so they show no revisions, and "
    "intervals with typical data errors will seem too wide.",
}
_REVISED = {
    "none": "These intervals do not allow for that; with typical data errors they would.",
    "typical": "The size of the typical data error comes from the revisions of WPP 2008 and 2019 "
    "by WPP 2024, so scores on those are not independent of it.",
}
_AMERICAS, _NORTHERN_AMERICA = 5505, 905  # the UN's codes


@dataclass(frozen=True, eq=False)
class Validation:
    """`records` has a row for each model and held-back value of a country that informed the fit.

    Its columns are `model`, `GROUPINGS` (`horizon` in years), `code`, `period` and those of
    `score_forecast`. `observed` is all the data. `by_method` has each method's projections by
    cut-off year, all from the same fits. `judge` is the later revision that gave the held-back
    values, in the periods of the data, if they are not the data's own.
    """

    observed: Panel
    by_method: Mapping[str, Mapping[int, Projection]]
    records: pd.DataFrame
    cautions: tuple[str, ...]
    judge: Panel | None = None
    data_error: DataErrors = "none"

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

    @property
    def description(self) -> str:
        years = ", ".join(map(str, self.cutoffs))
        return self.description_of(years)

    def description_of(self, years: str) -> str:
        """Of the fits through those years."""
        said = Message("Out of sample: fitted through {years}.", years=years)
        if self.judge is not None:
            key = "Fitted through {years}, and judged by {name}."
            said = Message(key, years=years, name=self.judge.source.rstrip("."))
        return join([said, "With typical data errors." * (self.data_error == "typical")])

    @property
    def reach(self) -> str:
        """What these scores say of forecasts that are made in real time."""
        if self.judge is None:
            return _SAME_REVISION[self.data_error]
        moved = revised_by(self.judge, self.observed, self.cutoffs[-1])
        key = "The later revision moved the last fitted values by {moved:.1f} years on average."
        return join([Message(key, moved=moved) if moved >= 0 else "", _REVISED[self.data_error]])

    def held_back(self, forecast: Forecast) -> Floats:
        return values_in(self.judge or self.observed, forecast, forecast.future)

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
            "{coverage80:.0f}% of the values, with an interval score of {intervalscore80:.1f}, and "
            "its 95% intervals {coverage95:.0f}%."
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
    later: Panel | None = None,
) -> Validation:
    """For each cut-off, fits the periods that end by then, and scores the next `steps` periods.

    Data after `settings.last_year` is neither fitted nor scored. A `keeper` has earlier fits.
    `settings.method` makes no difference: one fit serves the published and all `methods`.
    A `later` revision of the data gives the values to score, and may reach beyond the data.
    """
    observed = select(panel, settings).panel
    judge = later and as_judge(later, observed)
    splits = Splits(observed.timeline, (judge or observed).timeline)
    years = sorted({splits.fitted(year)[-1].end for year in cutoffs})
    records: list[dict[str, object]] = []
    by_method: dict[str, dict[int, Projection]] = {name: {} for name in (PUBLISHED, *methods)}
    cautions: list[str] = []
    for number, year in enumerate(years):
        scored = splits.scored(year, steps)
        shortened = replace(settings, last_year=year, end_year=scored[-1].end, method=PUBLISHED)
        own = _labelled(part_of(progress, number / len(years), (number + 1) / len(years)), year)
        run = run_or_reuse(keeper, panel, shortened, workers, part_of(own, 0, 0.95))
        for method, projections in by_method.items():
            wanted = replace(shortened, method=method)
            made = run if method == PUBLISHED else reproject(run, wanted, part_of(own, 0.95, 1))
            assert made.projection is not None
            projections[year] = made.projection
        of_this_fit = {method: projections[year] for method, projections in by_method.items()}
        records += score_records(of_this_fit, select(panel, shortened), judge or observed)
        if not run.converged:  # there is no run here that could be continued
            unconverged = UNCONVERGED_CAUTION.but(cure="Raise the limit of scans.")
            cautions.append(unconverged.about(_fit_to(year)))
        if len(scored) < steps:
            cautions.append(f"The data holds only {counted(len(scored), 'period')} after {year}.")
    if not records:
        raise DataError(
            f"{(later or panel).source}: no country that informs the model has a value after the "
            "cut-off. Choose an earlier one."
        )
    cautions += judge_cautions(judge, observed, years) if judge else []
    cautions += _scoring_notes(by_method)
    table = pd.DataFrame(records)
    return Validation(observed, by_method, table, tuple(cautions), judge, settings.data_error)


def _model(method: str) -> str:
    return METHODS[method].scored_as or method


def _scoring_notes(methods: Iterable[str]) -> dict[Caution, None]:
    return dict.fromkeys(note for name in methods for note in METHODS[name].scoring_notes)


def _fit_to(year: int) -> Message:
    return Message("Fit to {year}", year=year)


def _labelled(progress: Progress, year: int) -> Progress:
    return lambda fraction, message: progress(fraction, f"{_fit_to(year)}: {message}")


def values_in(panel: Panel, forecast: Forecast, periods: Timeline) -> Floats:
    """Of the forecast's location and sex. NaN where the panel has none."""
    row = panel.row(forecast.location.key)
    if row is None or forecast.sex not in panel.values:
        return np.full(len(periods), np.nan)
    values: Floats = panel.with_rows([row]).on_timeline(periods).values[forecast.sex][0]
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
        truth = values_in(observed, forecast, future)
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

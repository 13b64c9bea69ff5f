"""Rolling-origin backtests: fit to each earlier year, and score the forecasts of what followed."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from engine.arrays import Floats
from engine.data.mortality import Mortality
from engine.data.periods import Timeline
from engine.data.population import Sex
from engine.errors import LifeGUIError, ModelError, SettingsError
from engine.progress import Progress, ignore_progress, part_of
from engine.rates.catalogue import BAYESIAN
from engine.rates.fitting import Failure, fit_model
from engine.rates.preparation import FEWEST_PERIODS, cut_years, prepare
from engine.rates.results import RatesResult
from engine.rates.settings import RatesSettings
from engine.rates.surface import observed_life_expectancy

MEASURES = {
    "mae_e0": "Error of e0 (MAE, years)",
    "mae_e60": "Error of e60 (MAE, years)",
    "mfe": "Mean error of log rates (MFE)",
    "msfe": "Squared error of log rates (MSFE)",
    "mape": "Percentage error of rates (MAPE)",
    "coverage80": "e0 within the 80% interval (%)",
    "coverage95": "e0 within the 95% interval (%)",
}
NOMINAL_COVERAGE = {"coverage80": 80, "coverage95": 95}


@dataclass(frozen=True, eq=False)
class Backtest:
    """`table` has `model`, `horizon` in years, the number of forecasts `n`, and the `MEASURES`.

    Errors are observed less forecast, averaged over the sexes and the `origins`.
    """

    table: pd.DataFrame
    origins: Timeline
    failures: tuple[Failure, ...]


def backtest(
    population: Sequence[Mortality],
    sexes: Sequence[Sex],
    choices: Sequence[RatesSettings],
    held_back: int,
    progress: Progress = ignore_progress,
) -> Backtest:
    """Holds back the last 1, 2, ... `held_back` periods in turn. `choices` share their years."""
    timeline = cut_years(population[0], choices[0].first_year, choices[0].last_year).timeline
    if not 0 < held_back <= len(timeline) - FEWEST_PERIODS:
        raise SettingsError(
            f"The chosen years hold {len(timeline)} periods, and a fit needs {FEWEST_PERIODS}, so "
            f"{held_back} cannot be held back."
        )
    origins = timeline.part(len(timeline) - 1 - held_back, len(timeline) - 1)
    scores, failures = [], []
    for number, settings in enumerate(choices):
        own = part_of(progress, number / len(choices), (number + 1) / len(choices))
        try:
            scores += _model_scores(population, sexes, settings, origins, own)
        except LifeGUIError as error:
            failures.append(Failure(settings.title, str(error)))
    if not scores:
        raise ModelError("\n".join(f"{failure.title}: {failure.reason}" for failure in failures))
    groups = pd.concat(scores).groupby(["model", "horizon"], sort=False)
    table = groups.mean()
    table.insert(0, "n", groups.size())
    return Backtest(table.reset_index(), origins, tuple(failures))


def _model_scores(
    population: Sequence[Mortality],
    sexes: Sequence[Sex],
    settings: RatesSettings,
    origins: Timeline,
    progress: Progress,
) -> list[pd.DataFrame]:
    """A model is scored on every origin or on none, so that the models' means can be compared."""
    if settings.variant is BAYESIAN:
        raise ModelError("Its forecasts of e0 are scored in the Validation tab.")
    by_sex = {data.sex: data for data in population}
    end_year = origins[-1].end + origins.step
    scores = []
    for number, origin in enumerate(origins):
        message = f"{settings.variant.title}: forecasting from {origin.label}"

        def report(fraction: float, _: str, done: int = number, text: str = message) -> None:
            progress((done + fraction) / len(origins), text)

        earlier = replace(settings, last_year=origin.end, end_year=end_year)
        try:
            results = fit_model(population, sexes, earlier, progress=report)
        except LifeGUIError as error:
            raise ModelError(f"With data through {origin.label}: {error}") from error
        for result in results:
            scores.append(_scores(result, by_sex[result.data.sex]))
    return scores


def _scores(result: RatesResult, data: Mortality) -> pd.DataFrame:
    """A row for each period forecast. Zero rates have no logarithm or percentage, so they drop."""
    future, ages = result.future, result.data.ages
    observed = prepare(
        data, replace(result.settings, last_year=future[-1].end, open_age=int(ages[-1]))
    )
    first = observed.timeline.index(future[0])
    if first is None or not np.array_equal(observed.ages, ages):
        raise ModelError(f"The rates after {result.data.timeline[-1].label} are too incomplete.")
    rates = np.where(observed.rates > 0, observed.rates, np.nan)[:, first:]
    count = rates.shape[1]
    errors = pd.DataFrame(np.log(rates) - result.fit.central()[:, :count])
    scores = pd.DataFrame(
        {
            "model": result.title,
            "horizon": future.step * np.arange(1, count + 1),
            "mfe": errors.mean(),
            "msfe": (errors**2).mean(),
            "mape": 100 * pd.DataFrame(np.expm1(-errors)).abs().mean(),
        }
    ).reindex(columns=["model", "horizon", *MEASURES])
    actual: dict[int, Floats] = {
        age: observed_life_expectancy(observed, age)[first:] for age in (0, 60) if age in ages
    }
    for age, values in actual.items():
        scores[f"mae_e{age}"] = np.abs(values - result.central(age)[:count])
    if 0 in actual:
        for measure, percent in NOMINAL_COVERAGE.items():
            lower, upper = result.life_expectancy().interval(percent)
            scores[measure] = 100.0 * ((lower[:count] <= actual[0]) & (actual[0] <= upper[:count]))
    return scores.dropna(subset="mfe")

"""Rolling-origin backtests: fit to each earlier year, and score the forecasts of what followed."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np
import pandas as pd

from engine.cautions import about
from engine.data.calendar import Period, Timeline
from engine.data.location import Location, Sex
from engine.data.mortality import Mortality
from engine.errors import LifeGUIError, ModelError, SettingsError
from engine.progress import Progress, ignore_progress, in_turn
from engine.projection import Projection
from engine.rates.fitting import Failure, fit_model
from engine.rates.preparation import prepare
from engine.rates.results import RatesResult
from engine.rates.settings import RatesSettings
from engine.rates.tables.gate import FEWEST_PERIODS, cut_years
from engine.rates.tables.surface import observed_life_expectancy
from engine.scores import coverage, errors

MEASURES = ("mae_e0", "mae_e60", "mfe", "msfe", "mape", "coverage80", "coverage95")
_WORLD_COST = 10  # the Bayesian model's time, as a multiple of another's


class Projector(Protocol):
    """Makes the Bayesian projection of a population from its data and nothing later."""

    @property
    def notes(self) -> tuple[str, ...]: ...

    def __call__(
        self, population: Sequence[Mortality], choices: RatesSettings, progress: Progress
    ) -> Projection: ...


@dataclass(frozen=True, eq=False)
class Backtest:
    """`table` has `model`, `horizon` in years, the number of forecasts `n`, and the `MEASURES`.

    They are means over the `sexes` and the `origins`. `source` is that of the rates.
    """

    table: pd.DataFrame
    origins: Timeline
    failures: tuple[Failure, ...]
    location: Location
    sexes: tuple[Sex, ...]
    choices: tuple[RatesSettings, ...]
    source: str
    notes: tuple[str, ...] = ()
    cautions: tuple[str, ...] = ()

    def is_of(
        self,
        population: Sequence[Mortality],
        sexes: Sequence[Sex],
        choices: Sequence[RatesSettings],
    ) -> bool:
        asked = (population[0].location.key, population[0].source, tuple(sexes), tuple(choices))
        return asked == (self.location.key, self.source, self.sexes, self.choices)


def backtest(
    population: Sequence[Mortality],
    sexes: Sequence[Sex],
    choices: Sequence[RatesSettings],
    held_back: int,
    progress: Progress = ignore_progress,
    projector: Projector | None = None,
) -> Backtest:
    """Holds back the last 1, 2, ... `held_back` periods in turn. `choices` share their years."""
    data = population[0]
    if data.is_stand_in:
        raise ModelError(
            f"{data.location.name}: a backtest needs the population's own death rates, and these "
            "only lend an age pattern. Open its own, or validate the Bayesian projection itself."
        )
    data = cut_years(data, choices[0].first_year, choices[0].last_year)
    count, observed = len(data.timeline), np.flatnonzero(data.observed_periods)
    most = count - 1 - observed[FEWEST_PERIODS - 1]
    if not 0 < held_back <= most:
        raise SettingsError(
            f"The chosen years hold {len(observed)} periods, and a fit needs {FEWEST_PERIODS}, so "
            f"{held_back} cannot be held back."
        )
    # Between uneven dates, the earliest forecast starts from the last date before.
    first = int(observed[observed < count - held_back][-1])
    origins = data.timeline.part(first, int(observed[-2]) + 1)
    periods = [data.timeline[column] for column in observed[observed >= first].tolist()]
    costs = [_WORLD_COST if settings.is_derived else 1 for settings in choices]
    tables, failures, cautions = [], [], dict[str, None]()
    for settings, own in in_turn(choices, progress, costs):
        try:
            tables.append(
                _model_scores(population, sexes, settings, periods, projector, cautions, own)
            )
        except LifeGUIError as error:
            failures.append(Failure(settings.title, str(error)))
    if not tables:
        raise ModelError("\n".join(f"{failure.title}: {failure.reason}" for failure in failures))
    return Backtest(
        pd.concat(tables, ignore_index=True),
        origins,
        tuple(failures),
        data.location,
        tuple(sexes),
        tuple(choices),
        data.source,
        (*(projector.notes if projector else ()), *data.notes),
        tuple(cautions),
    )


def _model_scores(
    population: Sequence[Mortality],
    sexes: Sequence[Sex],
    settings: RatesSettings,
    periods: Sequence[Period],
    projector: Projector | None,
    cautions: dict[str, None],
    progress: Progress,
) -> pd.DataFrame:
    """From each of `periods` but the last. The world's fit adds its own to `cautions`.

    A model is scored on every origin or on none, so that the models' means can be compared.
    """
    by_sex, scores = {data.sex: data for data in population}, []
    costs = [_WORLD_COST * 3 if settings.is_derived else 1, *[1] * (len(periods) - 2)]
    for origin, own in in_turn(periods[:-1], progress, costs):
        message = f"{settings.variant.title}: forecasting from {origin.label}"

        def report(fraction: float, _: str, own: Progress = own, text: str = message) -> None:
            own(fraction, text)

        earlier = replace(settings, last_year=origin.end, end_year=periods[-1].end)
        try:
            projection = None
            if settings.is_derived and projector:
                paired = {*sexes, *(("female", "male") if "male" in sexes else ())}
                known = [prepare(data, earlier) for data in population if data.sex in paired]
                projection = projector(known, earlier, own)
                cautions |= dict.fromkeys(about(settings.title, projection.cautions))
            told = ignore_progress if projection else report
            results = fit_model(population, sexes, earlier, projection, told, withhold=False)
        except LifeGUIError as error:
            raise ModelError(f"With data through {origin.label}: {error}") from error
        scores += [_scores(result, by_sex[result.data.sex]) for result in results]
    groups = pd.concat(scores).groupby("horizon")
    means = groups.mean().assign(model=settings.title, n=groups.size()).reset_index()
    # The published MFE is observed less forecast: the one measure with that sign.
    return means.assign(mfe=-means["bias"]).reindex(columns=["model", "horizon", "n", *MEASURES])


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
    central, scores = result.central_rates()[:, :count], {}
    of_logs = errors(np.log(central), np.log(rates))
    percent = 100 * errors(central, rates)["mae"] / rates
    for name, by_age in (("bias", of_logs["bias"]), ("msfe", of_logs["mse"]), ("mape", percent)):
        scores[name] = pd.DataFrame(by_age).mean().to_numpy()
    for age in (age for age in (0, 60) if age in ages):
        actual = observed_life_expectancy(observed, age)[first:]
        scores[f"mae_e{age}"] = errors(result.central(age)[:count], actual)["mae"]
        for nominal in (80, 95) if age == 0 else ():
            lower, upper = result.life_expectancy().interval(nominal)
            scores[f"coverage{nominal}"] = coverage(lower[:count], upper[:count], actual)
    horizons = future.step * np.arange(1, count + 1)
    return pd.DataFrame(scores).assign(horizon=horizons).dropna(subset="bias")

"""Tables of the age-specific models. Their charts are drawn from the same numbers."""

from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np
import pandas as pd

from engine.arrays import Floats
from engine.data.periods import Period
from engine.progress import Progress, ignore_progress
from engine.projection import QUANTILES, Forecast
from engine.rates.catalogue import JUMP_OFF_LABELS
from engine.rates.fitted_forms import Trends
from engine.rates.life_table import age_labels, life_table
from engine.rates.results import RatesResult
from engine.storage.tables import summary_table

RADIX = 100_000
BAYESIAN_PROJECTION = "Bayesian projection"


def provenance(result: RatesResult) -> list[str]:
    """What must go with any table of this result."""
    settings = result.settings
    source = [f"Data: {result.data.source}"] if result.data.source else []
    return [
        f"{result.description} ({settings.variant.citation}).",
        *result.cautions,
        *result.notes,
        f"{result.fit.trajectories:,} trajectories; seed {settings.seed}.",
        *source,
        *result.data.notes,
    ]


def life_expectancy_table(
    result: RatesResult, age: int, progress: Progress = ignore_progress
) -> pd.DataFrame:
    """The usual summary of e(age), then `central`, and `high` and `low` where there are such."""
    summary = summary_table([result.life_expectancy(age, progress)])
    return summary.assign(central=result.central(age), **result.variants(age))


def comparison_table(
    results: Sequence[RatesResult], bayesian: Forecast | None, age: int, period: Period | None
) -> pd.DataFrame:
    """e(age) by model, in all periods or in the one of each model that is nearest to `period`."""
    parts = [
        (
            result.future.middles,
            life_expectancy_table(result, age).assign(
                model=result.title,
                fitted=result.fitted_years,
                jump_off=JUMP_OFF_LABELS[result.settings.start],
                cautions=" ".join(result.cautions),
            ),
        )
        for result in results
    ]
    if bayesian is not None:
        own = {"model": BAYESIAN_PROJECTION, "cautions": " ".join(bayesian.cautions)}
        parts.append((bayesian.future.middles, summary_table([bayesian]).assign(**own)))
    tables = [
        table if period is None else table.iloc[[np.abs(middles - period.middle).argmin()]]
        for middles, table in parts
    ]
    columns = ["model", "period", "central", *QUANTILES, "fitted", "jump_off", "cautions"]
    return pd.concat(tables, ignore_index=True).reindex(columns=columns)


def rates_table(
    result: RatesResult, period: Period | None, progress: Progress = ignore_progress
) -> pd.DataFrame:
    """Death rates by age, with intervals, in one future period or in all."""
    return pd.concat(
        [
            keys.assign(central=central, **_quantiles(paths))
            for keys, central, paths in _periods(result, period, progress)
        ],
        ignore_index=True,
    )


def life_tables(
    result: RatesResult, period: Period | None, progress: Progress = ignore_progress
) -> pd.DataFrame:
    """The central forecast's life table, with the trajectories' quantiles of e(x)."""
    ages, sex = result.data.ages, result.data.sex
    parts = []
    for keys, central, paths in _periods(result, period, progress):
        table = life_table(central, ages, sex)
        counts = {name: RADIX * getattr(table, name) for name in ("lx", "dx", "Lx", "Tx")}
        bounds = _quantiles(life_table(paths, ages, sex).ex)
        expectancies = {"ex": table.ex} | {f"ex_{name}": bound for name, bound in bounds.items()}
        parts.append(keys.assign(mx=table.mx, qx=table.qx, **counts, **expectancies))
    return pd.concat(parts, ignore_index=True)


def components_table(result: RatesResult) -> pd.DataFrame:
    """`parameter,age,period,value`. Slopes are changes of the log rate in one year."""
    fit, ages = result.fit, age_labels(result.data.ages)
    by_period: dict[str, Floats] = {}
    if isinstance(fit, Trends):
        step = result.data.timeline.step
        by_age: dict[str, Floats] = {
            "start year": result.data.timeline.starts[-1 - fit.spans].astype(float),
            "slope": fit.slopes / step,
            "long-run slope": fit.long_run_slopes / step,
        }
        if fit.slope_errors.size:
            by_age["long-run slope, standard error"] = fit.slope_errors.std(axis=1) / step
            by_age["long-run slope, bias"] = fit.slope_errors.mean(axis=1) / step
    else:
        numbers = [str(j + 1) if len(fit.kt) > 1 else "" for j in range(len(fit.kt))]
        by_age = {"a(x)": fit.ax} | {f"b{n}(x)": b for n, b in zip(numbers, fit.bx.T, strict=True)}
        by_period = {
            f"k{n}(t)": k for n, k in zip(numbers, np.hstack([fit.kt, fit.future_kt]), strict=True)
        }
    periods = result.fitted_periods.labels + result.future.labels
    parts = [pd.DataFrame({"parameter": n, "age": ages, "value": v}) for n, v in by_age.items()]
    parts += [
        pd.DataFrame({"parameter": n, "period": periods, "value": v}) for n, v in by_period.items()
    ]
    return pd.concat(parts, ignore_index=True).reindex(
        columns=["parameter", "age", "period", "value"]
    )


def residuals_table(result: RatesResult) -> pd.DataFrame:
    """Observed less fitted log rates: a row for each age, and a column for each period."""
    table = pd.DataFrame(result.residuals(), columns=result.fitted_periods.labels)
    table.insert(0, "age", age_labels(result.data.ages))
    return table


def _periods(
    result: RatesResult, period: Period | None, progress: Progress
) -> Iterator[tuple[pd.DataFrame, Floats, Floats]]:
    """The key columns, the central rates and the simulated ones of each period wanted."""
    future, central, ages = result.future, result.central_rates(), age_labels(result.data.ages)
    only = None if period is None else future.index(period)
    count = len(future) if only is None else only + 1
    for step, paths in enumerate(islice(result.rate_paths(), count)):
        progress(step / count, f"{result.title}: {future[step].label}")
        if only in (None, step):
            yield pd.DataFrame({"period": future[step].label, "age": ages}), central[:, step], paths


def _quantiles(paths: Floats) -> dict[str, Floats]:
    bounds = np.quantile(np.sort(paths, axis=1), list(QUANTILES.values()), axis=1)
    return dict(zip(QUANTILES, bounds, strict=True))

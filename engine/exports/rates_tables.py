"""Tables of the age-specific models. Their charts are drawn from the same numbers."""

from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np
import pandas as pd

from engine.analysis.credits import data_credit
from engine.arrays import Floats, Ints
from engine.cautions import gravest_first
from engine.data.calendar import Period
from engine.data.location import SEX_LABELS
from engine.data.sources import without_files
from engine.errors import SettingsError
from engine.exports.tables import summary_table
from engine.progress import Progress, ignore_progress
from engine.projection import QUANTILES, Forecast, quantiles_by_row
from engine.rates.catalogue import BAYESIAN, JUMP_OFF_LABELS
from engine.rates.models.fitted_forms import Trends
from engine.rates.patterns.rotation import Rotating
from engine.rates.preparation import population_name
from engine.rates.results import RatesResult
from engine.rates.tables.life_table import LifeTable, age_labels, life_table

RADIX = 100_000
BAYESIAN_PROJECTION = "Bayesian projection"
LIFE_TABLE_COLUMNS = {
    "mx": "Deaths per person-year.",
    "qx": "The chance of dying in this age group.",
    "lx": f"Survivors to this age, of {RADIX:,}.",
    "dx": "Deaths in this age group.",
    "Lx": "Person-years lived in this age group.",
    "Tx": "Person-years lived above this age.",
    "ex": "Years left to live, in the central forecast.",
}

Periods = Period | Sequence[Period] | None
"""One future period, several, or all."""


def provenance(result: RatesResult) -> list[str]:
    """What must go with any table of this result."""
    settings, source = result.settings, result.data.source
    is_derived = result.history.source != source
    seed = f"; seed {settings.seed}" * (settings.variant is not BAYESIAN)
    return [
        f"{result.description} ({settings.variant.citation}).",
        *gravest_first(result.cautions),
        *result.notes,
        f"{result.fit.trajectories:,} trajectories{seed}.",
        *([result.history.source] if is_derived else []),
        *([f"{'Age pattern' if is_derived else 'Data'}: {source}"] if source else []),
        *result.data.notes,
    ]


def joint_provenance(results: Sequence[RatesResult]) -> list[str]:
    """For one model's results: each line once, and after its sex unless it holds for all."""
    lines = {SEX_LABELS[result.data.sex]: provenance(result) for result in results}
    return list(
        dict.fromkeys(
            line if all(line in other for other in lines.values()) else f"{sex}: {line}"
            for sex, own in lines.items()
            for line in own
        )
    )


def credit(result: RatesResult) -> str:
    """The sources as a sentence. Empty if none is known."""
    source = result.data.source
    if result.history.source != source:  # the Bayesian projection's credit
        name, said = without_files(source).rstrip("."), result.history.source
        return said + f" Age pattern: {name}." * (name not in said)
    return data_credit(source) * bool(source)


def periods_holding(result: RatesResult, years: Sequence[int]) -> list[Period]:
    """The future periods in which those years lie, in order. Without years, all."""
    future, found = list(result.future), set()
    for year in years:
        # The year in which two periods meet belongs to the later one.
        holding = [period for period in future if period.start <= year <= period.end]
        if not holding:
            steps = f", in steps of {result.future.step} years" * (result.future.step > 1)
            raise SettingsError(
                f"{population_name(result.data)}: {year} is not forecast. The forecast runs from "
                f"{future[0].label} to {future[-1].label}{steps}."
            )
        found.add(holding[-1])
    return sorted(found) or future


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
    result: RatesResult, periods: Periods, progress: Progress = ignore_progress
) -> pd.DataFrame:
    """Death rates by age, with intervals."""
    steps, labels = _steps(result, periods)
    bounds = np.hstack([quantiles_of(paths) for paths in _paths(result, steps, progress)])
    return _keys("period", labels, result.data.ages).assign(
        central=result.central_rates()[:, steps].T.ravel(),
        **dict(zip(QUANTILES, bounds, strict=True)),
    )


def life_tables(
    result: RatesResult, periods: Periods, progress: Progress = ignore_progress
) -> pd.DataFrame:
    """The central forecast's life table, with the trajectories' quantiles of e(x)."""
    ages, sex = result.data.ages, result.data.sex
    steps, labels = _steps(result, periods)
    bounds = [quantiles_of(life_table(p, ages, sex).ex) for p in _paths(result, steps, progress)]
    central = life_table(result.central_rates()[:, steps], ages, sex)
    return life_table_frame("period", labels, central, np.hstack(bounds))


def life_table_frame(
    key: str, labels: Sequence[object], central: LifeTable, bounds: Floats
) -> pd.DataFrame:
    """`central` has a column for each label. `bounds` is (quantiles of e(x), rows of the frame)."""
    columns = {
        name: (1 if name in ("mx", "qx", "ex") else RADIX) * getattr(central, name).T.ravel()
        for name in LIFE_TABLE_COLUMNS
    }
    columns |= {f"ex_{name}": bound for name, bound in zip(QUANTILES, bounds, strict=True)}
    return _keys(key, labels, central.ages).assign(**columns)


def quantiles_of(paths: Floats) -> Floats:
    """(`QUANTILES`, rows), of rows of trajectories."""
    return quantiles_by_row(paths, list(QUANTILES.values()))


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
    elif isinstance(fit, Rotating):
        falls = np.concatenate([fit.fitted_falls, fit.central_falls])
        by_age = {
            "a(x)": fit.jump_off,
            "b(x)": fit.decline(0),
            "b(x) at the end": fit.decline(falls[-1]),
        }
        by_period = {"k(t)": -len(ages) * falls}
        if fit.fitted_scales is not None and fit.central_scales is not None:
            by_period["sex gap"] = np.concatenate([fit.fitted_scales, fit.central_scales])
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


def _steps(result: RatesResult, periods: Periods) -> tuple[list[int], list[str]]:
    """The positions and labels of the periods wanted."""
    wanted = [periods] if isinstance(periods, Period) else periods or list(result.future)
    steps = [step for step, period in enumerate(result.future) if period in wanted]
    return steps, [result.future[step].label for step in steps]


def _paths(result: RatesResult, steps: list[int], progress: Progress) -> Iterator[Floats]:
    for step, paths in enumerate(islice(result.rate_paths(), steps[-1] + 1)):
        progress(step / (steps[-1] + 1), f"{result.title}: {result.future[step].label}")
        if step in steps:
            yield paths


def _keys(key: str, labels: Sequence[object], ages: Ints) -> pd.DataFrame:
    repeated = [label for label in labels for _ in ages]
    return pd.DataFrame({key: repeated, "age": age_labels(ages) * len(labels)})

"""Tables of the age-specific models. Their charts are drawn from the same numbers."""

from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np
import pandas as pd

from engine.arrays import Floats, Ints
from engine.cautions import gravest_first
from engine.data.calendar import Period, Timeline
from engine.data.credits import data_credit, pattern_credit
from engine.data.location import SEX_LABELS
from engine.errors import SettingsError
from engine.exports.tables import summary_table
from engine.messages import field_of, join, within
from engine.progress import Progress, ignore_progress
from engine.projection import QUANTILES, Forecast, quantiles_by_row
from engine.rates.catalogue import JUMP_OFF_LABELS
from engine.rates.results import RatesResult
from engine.rates.tables.gate import population_name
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
_PARAMETER_COLUMNS = ["parameter", "age", "period", "value"]

Periods = Period | Sequence[Period] | None
"""One future period, several, or all."""


def provenance(result: RatesResult, *, named: bool = False) -> list[str]:
    """What must go with any table of this result. If `named`, what is its own has its title."""
    settings, source = result.settings, result.data.source
    is_credited = result.history.source != source
    seed = f"; seed {settings.seed}" * (not settings.is_derived)
    own = (*gravest_first(result.cautions), *result.notes)
    return [
        f"{result.description} ({settings.variant.citation}).",
        *(join([result.title * named, line], ": ") for line in own),
        f"{result.fit.trajectories:,} trajectories{seed}.",
        *([result.history.source] if is_credited else []),
        *([f"{'Age pattern' if is_credited else 'Data'}: {source}"] if source else []),
        *result.data.notes,
    ]


def joint_provenance(results: Sequence[RatesResult]) -> list[str]:
    """For one model's results: each line once, and after its sex unless it holds for all."""
    lines = {SEX_LABELS[result.data.sex]: provenance(result) for result in results}
    return list(
        dict.fromkeys(
            line
            if all(line in other for other in lines.values()) or _names(line, sex)
            else f"{sex}: {line}"
            for sex, own in lines.items()
            for line in own
        )
    )


def _names(line: str, sex: str) -> bool:
    return any(field_of(part, "sex") == sex for part in within(line))


def credit(result: RatesResult) -> str:
    """The sources as a sentence. Empty if none is known."""
    source, said = result.data.source, result.history.source
    if said == source:
        return source and data_credit(source)
    pattern = pattern_credit(source)  # beside the Bayesian projection's credit
    return said if field_of(pattern, "credited") in within(said) else join([said, pattern])


def periods_holding(result: RatesResult, years: Sequence[int]) -> list[Period]:
    """The future periods in which those years lie, in order. Without years, all."""
    future, found = result.future, set()
    for year in years:
        holding = np.flatnonzero(future.holding([year]) | (future.ends == year))
        if not holding.size:
            steps = f", in steps of {future.step} years" * (future.step > 1)
            raise SettingsError(
                f"{population_name(result.data)}: {year} is not forecast. The forecast runs from "
                f"{future[0].label} to {future[-1].label}{steps}."
            )
        found.add(future[int(holding[-1])])
    return sorted(found or future)


def period_nearest(periods: Timeline, date: float) -> Period:
    return periods[int(periods.nearest(np.array(date)).clip(0, len(periods) - 1))]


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
    tables = []

    def add(table: pd.DataFrame, future: Timeline, cautions: Sequence[str], **about: str) -> None:
        if period is not None:
            table = table[table["period"] == period_nearest(future, period.middle).label]
        tables.append(table.assign(**about, cautions=" ".join(cautions)))

    for result in results:
        about = {"fitted": result.fitted_years, "jump_off": JUMP_OFF_LABELS[result.settings.start]}
        table = life_expectancy_table(result, age)
        add(table, result.future, result.cautions, model=result.title, **about)
    if bayesian is not None:
        add(
            summary_table([bayesian]), bayesian.future, bayesian.cautions, model=BAYESIAN_PROJECTION
        )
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
    """`parameter,age,period,value`."""
    by_age, by_period = result.fit.parameters(result.fitted_periods)
    ages = age_labels(result.data.ages)
    periods = result.fitted_periods.labels + result.future.labels
    parts = [pd.DataFrame({"parameter": n, "age": ages, "value": v}) for n, v in by_age.items()]
    parts += [
        pd.DataFrame({"parameter": n, "period": periods, "value": v}) for n, v in by_period.items()
    ]
    return pd.concat(parts, ignore_index=True).reindex(columns=_PARAMETER_COLUMNS)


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

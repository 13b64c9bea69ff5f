"""One workbook with a model's life tables, for all sexes and the chosen years."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from engine.data.location import SEX_LABELS
from engine.errors import SettingsError, StorageError
from engine.exports.cohort_tables import cohort_life_expectancy
from engine.exports.rates_tables import (
    LIFE_TABLE_COLUMNS,
    joint_provenance,
    life_expectancy_table,
    life_tables,
    periods_holding,
)
from engine.exports.workbook import write_workbook
from engine.progress import Progress, ignore_progress, in_turn, part_of
from engine.rates.cohorts import Cohorts
from engine.rates.results import RatesResult

_PENSION_AGE = 65


def write_life_table_book(
    path: Path,
    results: Sequence[RatesResult],
    years: Sequence[int] = (),
    progress: Progress = ignore_progress,
) -> None:
    """`results` are one model's for one location. Without `years`, all periods are written."""
    if path.suffix.lower() != ".xlsx":
        raise StorageError(f"{path.name}: a workbook's name must end in .xlsx.")
    sheets: dict[str, pd.DataFrame] = {}
    by_period, by_cohort, cohort_notes = [], [], []
    for result, own in in_turn(results, progress):
        periods, ages = periods_holding(result, years), result.data.ages.tolist()
        sheets[SEX_LABELS[result.data.sex]] = life_tables(result, periods, part_of(own, 0, 0.4))
        for age in dict.fromkeys(age for age in (ages[0], _PENSION_AGE) if age in ages):
            table = life_expectancy_table(result, age, part_of(own, 0.4, 0.5))
            table.insert(4, "age", age)
            by_period.append(table[table["period"].isin([period.label for period in periods])])
            cohorts = Cohorts(result, age)
            try:
                table = cohort_life_expectancy(cohorts, progress=part_of(own, 0.5, 1))
            except SettingsError as error:
                cohort_notes.append(f"No cohort is followed from age {age}. {error}")
            else:
                table.insert(0, "sex", result.data.sex)
                by_cohort.append(table)
                cohort_notes += cohorts.notes
    sheets["Life expectancy"] = pd.concat(by_period).drop(columns=["location", "code"])
    if by_cohort:
        sheets["Cohort life expectancy"] = pd.concat(by_cohort)
    notes = [
        f"Period life tables for {results[0].data.location.name}.",
        *joint_provenance(results),
        *dict.fromkeys(cohort_notes),
        *(f"{name}: {meaning}" for name, meaning in LIFE_TABLE_COLUMNS.items()),
        "ex_median, ex_lower80 and so on: the median and the 80% and 95% intervals of e(x) over "
        "the trajectories.",
    ]
    write_workbook(path, sheets, notes)

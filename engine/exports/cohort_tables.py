"""Tables of birth cohorts: their life expectancy, and their life tables."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from engine.arrays import Ints
from engine.errors import SettingsError
from engine.exports.rates_tables import life_table_frame, quantiles_of
from engine.progress import Progress, ignore_progress
from engine.projection import QUANTILES
from engine.rates.cohorts import Cohorts
from engine.rates.tables.life_table import life_expectancy, life_table


def cohort_life_expectancy(
    cohorts: Cohorts, born: Sequence[int] = (), progress: Progress = ignore_progress
) -> pd.DataFrame:
    """`cohort,age` and the quantiles of e(age), for those years of birth, or for all."""
    years, sex = _chosen(cohorts, born), cohorts.result.data.sex
    bounds = [
        quantiles_of(life_expectancy(paths, cohorts.ages, sex, cohorts.age))
        for paths in cohorts.rate_paths(years, progress)
    ]
    columns = dict(zip(QUANTILES, np.hstack(bounds), strict=True))
    return pd.DataFrame({"cohort": years, "age": cohorts.age, **columns})


def cohort_life_tables(
    cohorts: Cohorts, born: Sequence[int] = (), progress: Progress = ignore_progress
) -> pd.DataFrame:
    """As the period life tables, with `cohort` for `period`. They start at the cohorts' age."""
    years, ages, sex = _chosen(cohorts, born), cohorts.ages, cohorts.result.data.sex
    bounds = [
        quantiles_of(life_table(paths, ages, sex).ex)
        for some in cohorts.rate_paths(years, progress)
        for paths in some.transpose(1, 0, 2)
    ]
    central = life_table(cohorts.central_rates(years), ages, sex)
    return life_table_frame("cohort", years.tolist(), central, np.hstack(bounds))


def _chosen(cohorts: Cohorts, born: Sequence[int]) -> Ints:
    for year in born:
        if year not in cohorts.born:
            raise SettingsError(
                f"From age {cohorts.age}, this forecast follows those born from {cohorts.born[0]} "
                f"to {cohorts.born[-1]}, and not in {year}. Later cohorts need a later end year, "
                "and earlier ones a higher age."
            )
    return np.unique(born) if born else cohorts.born

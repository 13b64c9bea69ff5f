"""The chart of life expectancy by year of birth."""

import numpy as np
import pandas as pd

from engine.rates.cohorts import Cohorts
from engine.rates.preparation import population_name
from engine.rates.results import life_expectancy_name
from lifegui.charts import Axis, Band, Figure, Layer, Line


def cohorts_figure(cohorts: Cohorts, table: pd.DataFrame) -> Figure:
    """Beside each cohort stands the period's figure for the year in which it has that age."""
    result, age, born = cohorts.result, cohorts.age, cohorts.born
    sex, period = result.data.sex, result.life_expectancy(age)
    layers: list[Layer] = [
        Band(
            born,
            table[f"lower{p}"].to_numpy(),
            table[f"upper{p}"].to_numpy(),
            f"{p}% interval",
            sex,
        )
        for p in (80, 95)
    ]
    layers.append(Line(born, table["median"].to_numpy(), "Cohort, median", sex))
    by_period = pd.Series([*period.history, *period.median], period.timeline.middles).dropna()
    beside = np.interp(born + age, by_period.index, by_period)
    when = f"in the year that they turn {age}" if age else "in the year of birth"
    layers.append(Line(born, beside, f"Period, {when}", "ink", dash="dash"))
    measure = f"Cohort {life_expectancy_name(age).lower()}"
    return Figure(
        f"{population_name(result.data)}: {measure.lower()}",
        Axis("Year of birth", whole=True),
        Axis(f"{life_expectancy_name(age)} (years)"),
        layers,
        result.description,
        result.cautions,
        " ".join(cohorts.notes[1:]),
        identity=f"{population_name(result.data)}: {measure}, {result.title}",
    )

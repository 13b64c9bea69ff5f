"""Forecasts and runs with known trajectories, made without the sampler."""

import numpy as np

from engine.bayes.run import Run
from engine.bayes.settings import Settings
from engine.data.built_in.world_by_age import ABRIDGED_AGES, death_rates
from engine.data.calendar import Timeline
from engine.data.location import Location
from engine.data.panel import Inclusion, Panel
from engine.projection import Forecast, Projection
from engine.rates.tables.life_table import life_expectancy

INDIA, NEPAL, JAPAN = Location("India", 356), Location("Nepal", 524), Location("Japan", 392)
BHUTAN = Location("Bhutan", 64)


def forecast_of(history, trajectories, location=INDIA, sex="male", start=2000, step=5, cautions=()):
    history, trajectories = np.array(history, float), np.array(trajectories, float)
    timeline = Timeline(start, step, len(history) + trajectories.shape[1], 5 if step == 5 else 0)
    return Forecast(location, sex, timeline, history, trajectories, cautions)


def un_males(place):
    """Observed as in the UN's rates of 1980 to 2010, and projected as in those of 2030."""
    e0 = life_expectancy(death_rates().values[place.code][1], ABRIDGED_AGES, "male")
    return forecast_of(e0[3:7], np.tile(e0[[8, 8]], (3, 1)), place, start=1980, step=10)


def random_walk(location=INDIA, sex="male", history=(60, 61, 62), periods=6, count=400, **options):
    """Gains of Normal(1, 1), whose numbers depend on the location and sex."""
    random = np.random.default_rng([location.code or 0, len(sex)])
    paths = history[-1] + random.normal(1, 1, (count, periods)).cumsum(axis=1)
    return forecast_of(history, paths, location, sex, **options)


def panel_of(rows, timeline, sexes=("male",), source="areas.csv"):
    """`rows` maps locations to their values, the same for each sex."""
    values = np.array(list(rows.values()), float)
    inclusions = (Inclusion.DEFAULT,) * len(rows)
    return Panel(tuple(rows), timeline, dict.fromkeys(sexes, values), inclusions, source)


def run_of(*forecasts):
    first = forecasts[0]
    panel = panel_of({f.location: first.history for f in forecasts}, first.past)
    return Run(panel, Settings(), (), projection=Projection(forecasts, "test"))


def three_countries(sexes=("male",)):
    """Observed from 2000-2005 to 2010-2015, and projected to 2040-2045."""
    levels = {INDIA: 60, NEPAL: 55, JAPAN: 78}
    return run_of(
        *(
            random_walk(place, sex, level + 4 * (sex == "female") + np.arange(3))
            for place, level in levels.items()
            for sex in sexes
        )
    )

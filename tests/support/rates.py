"""Death rates for tests: simulated ones, and the HMD's read without the program's own reader."""

from functools import cache

import numpy as np
import pandas as pd

from engine.data.calendar import Timeline
from engine.data.location import Location
from engine.data.mortality import Mortality

SINGLE = np.arange(101)
ABRIDGED = np.array([0, 1, *range(5, 101, 5)])
PLACE = Location("Denmark", 208)


def schedule(ages=SINGLE, sex="female"):
    """Log rates with falling childhood and Gompertz adult mortality."""
    rates = 0.01 * np.exp(-1.5 * ages) + 0.0004 + 3e-5 * np.exp(0.098 * ages)
    return np.log(rates) + 0.4 * (sex == "male")


def simulated(sex="female", ages=SINGLE, periods=40, step=1, size=1e5, seed=0, pace=1.0):
    """Poisson deaths around a Lee-Carter surface; `size` is the exposure of each young age."""
    random = np.random.default_rng([seed, sex == "male"])
    index = -step * np.cumsum(pace + 0.7 * random.standard_normal(periods))
    rates = np.exp(schedule(ages, sex)[:, None] + np.outer(0.03 - 0.00025 * ages, index))
    exposures = np.outer(size * np.exp(-((ages / 80) ** 7)), np.ones(periods))
    deaths = random.poisson(rates * exposures).astype(float)
    timeline = Timeline(2020 - periods * step, step, periods, 0 if step == 1 else step)
    return Mortality(PLACE, sex, timeline, ages, deaths / exposures, deaths, exposures, "Simulated")


def both_sexes(**options):
    return [simulated(sex, **options) for sex in ("female", "male")]


@cache
def hmd(shared, code):
    """Females and males, from the deaths and exposures of that HMD population."""
    deaths, exposures = (
        pd.read_csv(
            shared / f"data/hmd/{code}.{kind}_1x1.txt", sep=r"\s+", skiprows=2, na_values="."
        )
        for kind in ("Deaths", "Exposures")
    )
    timeline = Timeline(int(deaths.Year[0]), 1, len(deaths) // 111)
    population = []
    for sex in ("female", "male"):
        died, exposed = (t[sex.title()].to_numpy().reshape(-1, 111).T for t in (deaths, exposures))
        rates = died / np.where(exposed > 0, exposed, np.nan)
        population.append(
            Mortality(Location(code), sex, timeline, np.arange(111), rates, died, exposed)
        )
    return population


HMD_CODES = ("BGR", "EST", "GBRTENW", "HUN", "JPN", "LVA", "RUS", "SWE", "UKR", "USA")


@cache
def un_rates(shared, sex):
    """The UN's abridged rates of each country, in the five-year periods from 1950 to 2020."""
    table = pd.read_csv(shared / f"data/wpp2024/mx{sex[0].upper()}5.txt", sep="\t")
    return [
        Mortality(
            Location(rows.country.iloc[0], code),
            sex,
            Timeline(1950, 5, 14, 5),
            ABRIDGED,
            rows.iloc[:, 3:17].to_numpy(),
        )
        for code, rows in table[table.country_code < 900].groupby("country_code")
    ]


def kannisto_population(periods, sex="female", people=2e7, seed=0):
    """Poisson deaths of a stationary population whose old ages level off, up to 2019."""
    random, ages = np.random.default_rng([seed, sex == "male"]), np.arange(111)
    base = 0.003 * np.exp(-2.5 * ages) + 0.0002 + 1 / (1 + np.exp(12.6 - 0.123 * ages))
    index = np.arange(1 - periods, 1) + np.cumsum(random.normal(0, 0.3, periods))
    pace = np.interp(ages, [0, 20, 70, 105], [0.035, 0.02, 0.017, 0])
    rates = (1.4 if sex == "male" else 1) * base[:, None] * np.exp(-np.outer(pace, index))
    alive = np.exp(rates / 2 - np.cumsum(rates, axis=0))
    exposures = people * alive / alive.sum(axis=0)
    deaths = random.poisson(rates * exposures).astype(float)
    timeline = Timeline(2020 - periods, 1, periods)
    return Mortality(PLACE, sex, timeline, ages, deaths / exposures, deaths, exposures, "Simulated")

"""A nation and its areas, with Poisson deaths from the known rates of `towns`."""

from dataclasses import dataclass

import numpy as np

from engine.analysis.analyses import Analyses, full_projection
from engine.analysis.life_tables import series_of
from engine.analysis.places.areas import as_areas
from engine.bayes.project.projecting import with_own
from engine.data.calendar import Timeline
from engine.data.location import Location
from engine.data.mortality import Mortality
from engine.data.population import joined
from tests.support.towns import STARTS, person_years, true_rates

OBSERVED, YEARS = Timeline(2010, 1, 10), range(2010, 2030)
_YEARS_A_LOG_RATE = 8.5  # of life expectancy, about
_YEARLY_VARIANCE = 0.012  # of an area's difference from its nation


@dataclass
class Nation:
    whole: object
    areas: list
    truth: dict


def counted(name, people, log_ratios, random):
    """Its death rates for each sex, and its true e0 by sex and year."""
    rates, truth = [], {}
    for sex in ("female", "male"):
        exposed, expected = [], []
        for year, log_ratio in zip(YEARS, log_ratios, strict=True):
            true = true_rates(sex.capitalize(), year) * np.exp(log_ratio)
            lived = person_years(true)
            truth[name, sex, year] = lived.sum()
            exposed.append(people / 2 * np.add.reduceat(lived, STARTS) / lived.sum())
            expected.append(people / 2 * np.add.reduceat(true * lived, STARTS) / lived.sum())
        exposures = np.array(exposed[: len(OBSERVED)]).T
        deaths = random.poisson(np.array(expected[: len(OBSERVED)]).T).astype(float)
        place, ages = Location(name), np.array(STARTS)
        rates.append(Mortality(place, sex, OBSERVED, ages, deaths / exposures, deaths, exposures))
    return rates, truth


def simulated_nation(seed, count=40, spread=1.2):
    random = np.random.default_rng(seed)
    rates, truth = counted("Testland", 5e6, np.zeros(len(YEARS)), random)
    nation = Nation(series_of(rates), [], truth)
    for number, people in enumerate(np.geomspace(5_000, 100_000, count)):
        changes = random.normal(0, np.sqrt(_YEARLY_VARIANCE), len(YEARS))
        differences = random.normal(0, spread) + changes.cumsum()
        rates, truth = counted(f"Area {number}", people, -differences / _YEARS_A_LOG_RATE, random)
        nation.areas.append(series_of(rates))
        nation.truth |= truth
    return nation


def scores(run, nation, within):
    """MAE, bias and 80% coverage, in the first projected year and ten years on."""
    own = joined([], [nation.whole] if within else nation.areas)
    if within:
        own = joined(own, as_areas(nation.areas, own[0].location, own[0].code))
    projection = full_projection(with_own(run, own), Analyses())
    forecasts = [f for f in projection.forecasts if f.location.name.startswith("Area ")]
    assert len(forecasts) == 2 * len(nation.areas)
    found = {}
    for column, year in ((0, 2020), (9, 2029)):
        truth = np.array([nation.truth[f.location.name, f.sex, year] for f in forecasts])
        low, median, high = np.array([f.quantiles([0.1, 0.5, 0.9])[:, column] for f in forecasts]).T
        errors, inside = median - truth, (low <= truth) & (truth <= high)
        found[year] = np.abs(errors).mean(), errors.mean(), 100 * inside.mean()
    return found

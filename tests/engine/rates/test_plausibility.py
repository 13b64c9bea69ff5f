from dataclasses import replace

import numpy as np

from engine.rates.fitting import fit_model
from engine.rates.settings import RatesSettings
from tests.support.rates import SINGLE, schedule, simulated


def cautions(**slopes):
    """Of Lee-Miller on rates that change by exactly these slopes."""
    population = []
    for sex, slope in slopes.items():
        rates = np.exp(schedule(sex=sex)[:, None] + np.outer(slope + 0 * SINGLE, np.arange(-19, 1)))
        population.append(
            replace(simulated(sex, periods=20), rates=rates, deaths=None, exposures=None)
        )
    results = fit_model(population, list(slopes), RatesSettings("lee-miller", end_year=2070))
    return [" ".join(result.cautions) for result in results]


def test_a_sound_forecast_has_no_warning():
    assert cautions(female=-0.01, male=-0.012) == ["", ""]


def test_falling_life_expectancy():
    assert "Life expectancy at birth falls" in cautions(female=0.005)[0]


def test_sexes_that_cross():
    # Male rates start 0.4 higher in logarithms, and gain 0.019 a year.
    assert (
        cautions(female=-0.01, male=-0.029)
        == [
            "The sexes cross: in 2041 males outlive females. "
            "End the forecast earlier, or choose another model."
        ]
        * 2
    )


def test_adult_rates_that_fall_with_age():
    (text,) = cautions(female=np.where(SINGLE // 5 == 12, -0.03, -0.01))
    assert "lower at 60-64 than at 55-59" in text

from dataclasses import replace

import numpy as np
import pytest

from engine.errors import ModelError
from engine.rates.fitting import fit_model
from engine.rates.settings import RatesSettings
from tests.support.damage import blanked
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


def test_sexes_that_began_the_other_way_round_do_not_cross():
    female, male = (simulated(sex, size=1e7) for sex in ("female", "male"))
    swapped = [replace(female, sex="male"), replace(male, sex="female")]
    results = fit_model(swapped, ["female", "male"], RatesSettings("li-lee", end_year=2030))
    assert not any("cross" in text for result in results for text in result.cautions)


def test_an_impossible_forecast_is_withheld_with_a_change_that_works():
    slopes = np.where(SINGLE // 5 == 5, 0.08, -0.02)
    rates = np.exp(schedule()[:, None] + np.outer(slopes, np.arange(-29, 1)))
    data = replace(simulated(periods=30), rates=rates, deaths=None, exposures=None)
    with pytest.raises(ModelError, match=r"withheld.* would fall .*Direct extrapolation works"):
        fit_model([data], ["female"], RatesSettings("lee-miller"))


def test_a_last_period_that_lacks_ages_is_pointed_out():
    data = blanked(simulated(), np.s_[60:70, -1])
    (result,) = fit_model([data], ["female"], RatesSettings("lee-miller", end_year=2030))
    assert any("In 2019" in text and "missing at ages 60, 61" in text for text in result.cautions)

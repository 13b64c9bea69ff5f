import numpy as np
import pytest

from engine.data.calendar import Period
from engine.exports import rates_tables
from engine.rates.fitting import fit_model
from engine.rates.settings import RatesSettings
from tests.support.rates import ABRIDGED, simulated

YEAR = Period(2025, 2025)


@pytest.fixture(scope="module", params=["lee-carter", "direct-extrapolation"])
def result(request):
    settings = RatesSettings(request.param, end_year=2030, trajectories=100, error_rounds=5)
    return fit_model([simulated()], ["female"], settings)[0]


def test_the_life_table_agrees_with_the_forecast_of_life_expectancy(result):
    row = rates_tables.life_tables(result, YEAR).set_index("age").loc["60"]
    summary = rates_tables.life_expectancy_table(result, 60).set_index("period").loc["2025"]
    assert [row.ex, row.ex_median, row.ex_lower95, row.Tx / row.lx] == pytest.approx(
        [summary.central, summary["median"], summary.lower95, summary.central]
    )


def test_one_year_s_rates_are_those_of_all_years_and_of_one_age(result):
    every = rates_tables.rates_table(result, None)
    one = rates_tables.rates_table(result, YEAR)
    assert len(every) == 11 * 101
    assert one.equals(every[every.period == "2025"].reset_index(drop=True))
    assert every[every.age == "70"].upper80.to_numpy() == pytest.approx(
        result.death_rate(70).interval(80)[1]
    )


def test_the_components_table_holds_the_fit(result):
    values = dict(list(rates_tables.components_table(result).groupby("parameter").value))
    if result.settings.model == "lee-carter":
        rebuilt = values["a(x)"].to_numpy()[:, None] + np.outer(values["b(x)"], values["k(t)"])
        assert rebuilt == pytest.approx(np.hstack([result.fit.fitted(), result.fit.central()]))
    else:
        assert values["start year"].between(1980, 1999).all()
        assert values["slope"].to_numpy() == pytest.approx(result.fit.slopes)


def test_provenance_names_variant_jump_off_and_source(result):
    text = " ".join(rates_tables.provenance(result))
    assert all(words in text for words in (result.title, "jump-off from", "Simulated", "seed 1"))


@pytest.mark.parametrize(
    ("year", "label"), [(2000, "2020-2025"), (2025, "2025-2030"), (2100, "2030-2035")]
)
def test_a_comparison_gives_a_year_that_two_periods_share_to_the_later(year, label):
    data = simulated(ages=ABRIDGED, periods=14, step=5)
    results = fit_model([data], ["female"], RatesSettings(end_year=2035, trajectories=100))
    table = rates_tables.comparison_table(results, None, 0, Period(year, year))
    assert table.period.tolist() == [label]

"""The age-specific models against R's demography package, and life tables against their makers'."""

import numpy as np
import pandas as pd
import pytest

from engine.rates.fitting import fit_model
from engine.rates.settings import RatesSettings
from engine.rates.tables.life_table import life_expectancy
from tests.support.rates import ABRIDGED, hmd


def compared(shared, model):
    """The reference rows at 20 years, with the misses of e0 and e60 and the results."""
    rows = pd.read_csv(shared / "reference/demography_forecasts.csv")
    rows = rows[(rows.model == model) & (rows.year - rows.last_year == 20)]
    results = [
        fit_model(
            hmd(shared, row.population),
            [row.sex],
            RatesSettings(model, row.first_year, row.last_year, row.year, trajectories=100),
        )[0]
        for row in rows.itertuples()
    ]
    own = np.array([[result.central(age)[-1] for age in (0, 60)] for result in results])
    return rows, np.abs(own - rows[["e0", "e60"]].to_numpy()), results


@pytest.mark.parametrize(
    ("model", "tolerance"),
    [
        ("lee-carter", 0.02),
        ("lee-miller", 0.02),
        ("booth-maindonald-smith", 0.05),
        ("lee-carter-poisson", 0.05),
    ],
)
def test_lee_carter_family(shared, model, tolerance):
    rows, misses, results = compared(shared, model)
    assert len(rows) == 16
    assert misses[rows.solver_dependent == 0].max() <= tolerance
    assert misses.max() < 1
    assert [result.fitted_periods.start for result in results] == rows.fit_from.tolist()
    told = [any("no k(t) matches" in text for text in result.cautions) for result in results]
    assert told == (rows.solver_dependent == 1).tolist()


@pytest.mark.parametrize("variant", ["", "-robust", "-weighted"])
def test_hyndman_ullah(shared, variant):
    rows, misses, _ = compared(shared, f"hyndman-ullah{variant}")
    assert len(rows) == 9
    assert np.median(misses, axis=0).max() <= 0.5


@pytest.mark.parametrize("model", ["lee-carter", "lee-miller", "booth-maindonald-smith"])
def test_parameters_of_hungarian_females(shared, model):
    rows = pd.read_csv(shared / "reference/demography_hungary_parameters.csv")
    rows = rows[(rows.sex == "female") & (rows.model == model)]
    (result,) = fit_model(hmd(shared, "HUN"), ["female"], RatesSettings(model, 1960, 2014, 2020))
    for name, tolerance in (("ax", 1e-5), ("bx", 1e-5), ("kt", 0.01)):
        expected = rows[rows.parameter == name].value.to_numpy()
        own = getattr(result.fit, name).ravel()
        shift = own[-1] if name == "kt" else 0  # the package's forecast moves k(t) to end at 0
        assert own - shift == pytest.approx(expected, abs=tolerance)


def test_the_fall_of_russian_life_expectancy_is_shown_with_a_warning(shared):
    settings = RatesSettings("lee-carter", 1970, 2014, 2034)
    (result,) = fit_model(hmd(shared, "RUS"), ["female"], settings)
    assert any("76.5" in text and "last observed" in text for text in result.cautions)


def test_a_median_far_from_the_central_forecast_gets_a_warning(shared):
    (result,) = fit_model(hmd(shared, "RUS"), ["female"], RatesSettings(end_year=2060))
    gap = result.central()[-1] - result.life_expectancy().median[-1]
    assert any(f"about {gap:.0f} years below" in text for text in result.cautions)


def test_abridged_life_tables_give_the_un_s_life_expectancy(shared):
    rates, published = (
        pd.read_csv(shared / f"data/wpp2024/{name}.txt", sep="\t", index_col="country_code")
        for name in ("mxF5", "e0F5")
    )
    codes = published.index.intersection(rates.index.unique())
    by_age = np.column_stack([rates.loc[code, "2000-2005"] for code in codes])
    misses = life_expectancy(by_age, ABRIDGED, "female") - published.loc[codes, "2000-2005"]
    assert len(codes) > 200
    assert np.abs(misses).quantile(0.99) < 0.05

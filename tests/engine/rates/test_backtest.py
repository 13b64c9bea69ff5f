from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from engine.errors import SettingsError
from engine.progress import Cancelled
from engine.rates.backtest import backtest
from engine.rates.fitting import fit_model
from engine.rates.settings import RatesSettings
from engine.rates.tables.life_table import life_expectancy
from engine.scores import score_forecast, summarise
from tests.support.rates import ABRIDGED, SINGLE, schedule, simulated

LEE_MILLER = RatesSettings("lee-miller", trajectories=200)


def test_scores_of_a_known_error():
    rates = np.exp(schedule()[:, None] - 0.01 * np.arange(30))
    forecast = rates[:, -1].copy()
    rates[:, -1] *= 1.25
    data = replace(simulated(periods=30), rates=rates, deaths=None, exposures=None)
    table = backtest([data], ["female"], [LEE_MILLER], 3).table
    assert table[["horizon", "n"]].to_numpy().tolist() == [[1, 3], [2, 2], [3, 1]]
    last = table.iloc[-1]
    assert [last.mfe, last.msfe, last.mape] == pytest.approx([np.log(1.25), np.log(1.25) ** 2, 20])
    for age in (0, 60):
        both = life_expectancy(np.column_stack([forecast, rates[:, -1]]), SINGLE, "female", age)
        assert last[f"mae_e{age}"] == pytest.approx(both[0] - both[1])
    assert last.coverage95 == 0
    assert table.mfe[0] == pytest.approx(np.log(1.25) / 3)


def test_it_scores_as_a_validation_does_but_mfe_is_observed_less_forecast():
    data = simulated(size=1e8)
    data.rates[:, -1] *= 1.25
    scored = backtest([data], ["female"], [LEE_MILLER], 1).table.iloc[0]
    (result,) = fit_model([data], ["female"], replace(LEE_MILLER, last_year=2018, end_year=2019))
    observed = life_expectancy(data.rates[:, -1:], SINGLE, "female")
    records = pd.DataFrame(score_forecast(result.life_expectancy(), observed)).assign(model="")
    e0 = summarise(records.assign(median=result.central())).iloc[0]
    assert (scored.mae_e0, scored.coverage95) == (pytest.approx(e0.mae), e0.coverage95)
    logs = records.assign(median=np.log(result.central_rates()).mean())
    bias = summarise(logs.assign(observed=np.log(data.rates[:, -1]).mean())).bias[0]
    assert bias < -0.15 and scored.mfe == pytest.approx(-bias)


def test_intervals_cover_data_from_their_own_model():
    tables = [
        backtest(
            [simulated(ages=ABRIDGED, size=1e8, seed=seed)], ["female"], [LEE_MILLER], 10
        ).table
        for seed in range(8)
    ]
    assert np.mean([table.coverage80[0] for table in tables]) == pytest.approx(80, abs=10)


def test_a_model_that_fails_is_left_out_with_the_reason():
    choices = [replace(LEE_MILLER, model="booth-maindonald-smith"), LEE_MILLER]
    result = backtest(
        [replace(simulated(periods=22), deaths=None, exposures=None)], ["female"], choices, 3
    )
    assert set(result.table.model) == {"Lee-Miller"}
    assert "through 2016" in result.failures[0].reason


def test_horizons_are_in_years():
    data = simulated(ages=ABRIDGED, periods=14, step=5)
    assert backtest([data], ["female"], [LEE_MILLER], 2).table.horizon.tolist() == [5, 10]
    with pytest.raises(SettingsError, match="11 cannot be held back"):
        backtest([data], ["female"], [LEE_MILLER], 11)


def test_progress_rises_and_cancels():
    seen = []

    def report(fraction, message):
        seen.append(fraction)
        if fraction >= 0.5:
            raise Cancelled

    with pytest.raises(Cancelled):
        backtest([simulated()], ["female"], [LEE_MILLER], 4, report)
    assert seen == [0, 0.25, 0.5]

"""Table 1 of Ediev's paper: errors at 1, 5, 10 and 20 years, over all base years and both sexes."""

import pytest

from engine.rates.backtest import backtest
from engine.rates.settings import RatesSettings
from tests.support.rates import hmd

YEARS = {"JPN": (1947, 2004), "USA": (1933, 2004), "GBRTENW": (1946, 2003)}
TABLE_1 = [
    ("JPN", "gradual", [0.2, 0.4, 0.7, 1.0], [7, 11, 18, 33]),
    ("JPN", "none", [0.2, 0.4, 0.7, 1.1], [7, 11, 18, 34]),
    ("JPN", "instant", [0.2, 0.4, 0.7, 1.0], [6, 11, 18, 33]),
    ("USA", "gradual", [0.4, 0.9, 1.4, 1.9], [5, 11, 16, 23]),
    ("USA", "none", [0.4, 0.9, 1.4, 1.8], [5, 11, 16, 24]),
    ("USA", "instant", [0.4, 1.0, 1.5, 1.9], [5, 10, 15, 23]),
    ("GBRTENW", "gradual", [0.3, 0.5, 0.9, 1.9], [7, 10, 14, 26]),
    ("GBRTENW", "none", [0.3, 0.5, 0.9, 1.9], [7, 10, 14, 27]),
    ("GBRTENW", "instant", [0.3, 0.6, 1.0, 1.9], [7, 10, 14, 24]),
]


@pytest.mark.parametrize(("code", "convergence", "mae", "mape"), TABLE_1)
def test_table_1(shared, code, convergence, mae, mape):
    first, last = YEARS[code]
    settings = RatesSettings(
        "direct-extrapolation",
        first,
        last,
        convergence=convergence,
        error_rounds=0,
        trajectories=100,
    )
    scores = backtest(hmd(shared, code), ["female", "male"], [settings], last - first - 20).table
    scores = scores.set_index("horizon").loc[[1, 5, 10, 20]]
    assert scores.mae_e0.tolist() == pytest.approx(mae, abs=0.25)
    assert scores.mape.tolist() == pytest.approx(mape, abs=3)

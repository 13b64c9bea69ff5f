import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import norm

from engine import scores
from tests.support.analysis import forecast_of

NORMAL = norm.ppf((np.arange(1000) + 0.5) / 1000)[:, None]


def records_of(observed, sd=1.0):
    forecast = forecast_of([60], np.tile(sd * NORMAL, len(observed)))
    return pd.DataFrame(scores.score_forecast(forecast, np.array(observed))).assign(model="bayes")


@given(st.floats(-6, 6))
def test_crps_and_rank_match_the_closed_forms_for_a_normal(z):
    row = records_of([2 * z], sd=2).iloc[0]
    exact = 2 * (z * (2 * norm.cdf(z) - 1) + 2 * norm.pdf(z) - 1 / math.sqrt(math.pi))
    assert row["crps"] == pytest.approx(exact, abs=0.002)
    assert row["rank"] == pytest.approx(norm.cdf(z), abs=0.001)


def test_a_calibrated_forecast_scores_its_nominal_values():
    records = records_of(NORMAL[2::5, 0])
    row = scores.summarise(records).iloc[0]
    assert row["n"] == 200
    assert (row["sape"], row["rmse"], row["bias"]) == pytest.approx((1, 1, 0), abs=0.01)
    assert row["mae"] == pytest.approx(math.sqrt(2 / math.pi), abs=0.01)
    for percent in scores.INTERVALS:
        assert row[f"coverage{percent}"] == pytest.approx(percent, abs=0.5)
        assert row[f"halfwidth{percent}"] == pytest.approx(norm.ppf(0.5 + percent / 200), abs=0.01)


def test_the_interval_score_is_the_width_and_a_penalty_and_is_least_at_the_true_spread():
    bound = norm.ppf(0.9)
    for observed, outside in ((0.5, 0), (3, 3 - bound), (-2, 2 - bound)):
        row = scores.summarise(records_of([observed])).iloc[0]
        assert row["intervalscore80"] == pytest.approx(2 * bound + 10 * outside, abs=0.03)
    tables = [scores.summarise(records_of(NORMAL[2::5, 0], sd)) for sd in (0.8, 1, 1.2)]
    for percent in scores.INTERVALS:
        assert np.argmin([table[f"intervalscore{percent}"][0] for table in tables]) == 1


def test_the_calibration_curve_agrees_with_the_table():
    records = records_of(np.random.default_rng(0).normal(0.5, 1.5, 300))
    row = scores.summarise(records).iloc[0]
    curve = scores.calibration(records, np.array(scores.INTERVALS, float))
    assert np.allclose(curve, [row[f"coverage{percent}"] for percent in scores.INTERVALS])
    assert curve[0] < 70


def test_a_baseline_has_errors_but_no_intervals_and_groups_are_sorted():
    baseline = pd.DataFrame(scores.score_path(np.array([3.0, 0]), np.array([0.0, 1])))
    records = pd.concat([records_of([0, 1]), baseline.assign(model="flat")], ignore_index=True)
    table = scores.summarise(records.assign(horizon=[10, 5, 10, 5]), ["horizon"])
    assert list(table["model"]) == ["bayes", "flat"] * 2
    flat = table[table["model"] == "flat"]
    assert (list(flat["horizon"]), list(flat["bias"]), list(flat["crps"])) == (
        [5, 10],
        [-1, 3],
        [1, 3],
    )
    assert flat[["sape", "coverage80", "halfwidth95"]].isna().all(axis=None)


def test_half_widths_are_grouped_and_leave_baselines_out():
    records = pd.DataFrame({"lower80": 0, "upper80": [2, 4, 6, None], "horizon": [10, 5, 10, 5]})
    widths = scores.half_widths(records, "horizon", 80)
    assert [(name, list(values)) for name, values in widths.items()] == [("5", [2]), ("10", [1, 3])]

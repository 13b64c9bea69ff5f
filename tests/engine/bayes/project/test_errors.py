from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.bayes.project.kalman import follow, noise_of
from engine.bayes.project.projecting import with_own
from engine.cautions import has_kind, warnings_among
from engine.errors import DataError
from tests.support.own import ATLANTIS, own_series, world_run


def forecast(series, method="classic", sex="female", step=5):
    return with_own(world_run(step, method), (series,)).projection.find(ATLANTIS.key, sex)


@given(st.integers(0, 10**6), st.integers(1, 8))
def test_the_filter_gives_the_conditional_normal_distribution(seed, count):
    random = np.random.default_rng(seed)
    values, noise = random.normal(size=count), random.uniform(0, 2, count)
    kept, added, prior = 0.9, 0.3, 1.5
    variances = [prior]
    for _ in range(count - 1):
        variances.append(kept**2 * variances[-1] + added)
    i, j = np.indices((count, count))
    covariance = kept ** np.abs(i - j) * np.array(variances)[np.minimum(i, j)]
    weights = covariance @ np.linalg.inv(covariance + np.diag(noise))
    found = follow(values, noise, lambda _, m, __: (kept * m, kept, added), 0.0, prior)
    assert found.smoothed == pytest.approx(weights @ values)
    assert found.variance == pytest.approx((covariance - weights @ covariance)[-1, -1])


def test_running_periods_count_their_deaths_once():
    running = own_series({(y, y + 2): 70 for y in range(2010, 2016)}).with_error(0.5)
    apart = own_series({(y, y + 2): 70 for y in range(2001, 2016, 3)}).with_error(0.5)
    assert noise_of(running.series[0]) == pytest.approx(3 * 0.25)
    assert noise_of(apart.series[0]) == pytest.approx(0.25)


@pytest.mark.parametrize("method", ["classic", "adaptive"])
@pytest.mark.parametrize("sex", ["female", "male"])
def test_one_figures_error_adds_its_variance_to_every_year(method, sex):
    census = own_series({2019: 67.6})
    exact, unsure = (forecast(each, method, sex) for each in (census, census.with_error(1.5)))
    added = unsure.trajectories - exact.trajectories
    assert np.allclose(added, added[:, :1], atol=1e-3)
    assert added[:, 0].std() == pytest.approx(1.5, rel=0.15)
    assert unsure.history.tolist() == exact.history.tolist() and unsure.se.tolist() == [1.5]
    assert exact.se is None and has_kind(unsure.cautions, "errors")


@pytest.mark.parametrize("method", ["classic", "adaptive"])
@pytest.mark.parametrize("step", [1, 5, 10])
def test_a_last_figure_within_its_error_is_neither_the_start_nor_a_crisis(method, step):
    line = {year: 75 + 0.2 * (year - 2010) for year in range(2010, 2020)}
    made = forecast(own_series(line | {2019: line[2019] - 3}).with_error(1.5), method, step=step)
    assert made.median[0] == pytest.approx(77, abs=1.0)
    assert made.history[-1] == line[2019] - 3
    assert not any(each.kind != "crisis-variance" for each in warnings_among(made.cautions))


def test_a_fall_far_beyond_its_error_is_believed():
    line = {year: 75 + 0.2 * (year - 2005) for year in range(2005, 2018)}
    struck = own_series(line | {2017: line[2017] - 8}).with_error(0.7)
    classic, adaptive = (forecast(struck, method) for method in ("classic", "adaptive"))
    assert classic.median[0] == pytest.approx(line[2017] - 8, abs=0.8)
    assert has_kind(classic.cautions, "below-trend")
    assert classic.trend[-2] == pytest.approx(line[2016], abs=0.6)
    assert adaptive.median[14] > classic.median[14] + 3


def test_a_vanishing_error_gives_the_numbers_of_none():
    exact, nearly = forecast(own_series()), forecast(own_series().with_error(1e-4))
    assert nearly.median == pytest.approx(exact.median, abs=0.02)


@pytest.mark.parametrize("error", [-1, np.nan, 40])
def test_an_impossible_error_is_refused_with_its_place(error):
    (series,) = own_series(sexes=("male",)).series
    wrong = replace(series, se=np.array([0, 0, error, 0, 0.0]))
    with pytest.raises(DataError, match=r"Atlantis, males, 2002: .* cannot be a standard error"):
        replace(own_series(), series=(wrong,))

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from engine.errors import SettingsError
from engine.rates.tables.life_table import (
    age_labels,
    life_expectancy,
    life_table,
    rates_from_probabilities,
)
from tests.support.rates import ABRIDGED, SINGLE, schedule

any_rates = arrays(float, len(ABRIDGED), elements=st.floats(0, 5, allow_subnormal=False))


@pytest.mark.parametrize("ages", [SINGLE, ABRIDGED])
def test_a_constant_rate_gives_its_reciprocal(ages):
    assert life_table(np.full(len(ages), 0.04), ages, "both").ex == pytest.approx(25)


def test_a_small_table_by_hand():
    table = life_table(np.array([0.1, 0.2, 0.5]), np.arange(3), "female")
    q0, q1 = 0.1 / (1 + (1 - 0.333) * 0.1), 0.2 / 1.1
    assert table.qx == pytest.approx([q0, q1, 1])
    lived = [1 - (1 - 0.333) * q0, (1 - q0) * (1 - q1 / 2), (1 - q0) * (1 - q1) / 0.5]
    assert table.Lx == pytest.approx(lived)
    assert table.ex[0] == pytest.approx(sum(lived))


def test_abridging_hardly_changes_life_expectancy():
    single = life_table(np.exp(schedule()), SINGLE, "male")
    rates = np.add.reduceat(single.dx, ABRIDGED) / np.add.reduceat(single.Lx, ABRIDGED)
    assert life_table(rates, ABRIDGED, "male").ex[:17] == pytest.approx(
        single.ex[ABRIDGED[:17]], abs=0.02
    )


def test_trajectories_give_what_each_gives_alone():
    rates = np.exp(schedule()[:, None, None] + np.random.default_rng(0).normal(0, 0.2, (101, 3, 2)))
    together = life_expectancy(rates, SINGLE, "male", 60)
    assert together[2, 1] == pytest.approx(life_table(rates[:, 2, 1], SINGLE, "male").ex[60])


@given(any_rates, st.sampled_from([ABRIDGED, np.arange(len(ABRIDGED))]))
def test_any_rates_give_a_consistent_table(rates, ages):
    rates[-1] += 0.01
    table = life_table(rates, ages, "female")
    assert ((table.qx >= 0) & (table.qx <= 1 + 1e-12)).all()
    assert table.dx.sum() == pytest.approx(1)
    assert table.Lx.sum() == pytest.approx(table.ex[0])
    assert table.Lx * rates == pytest.approx(table.dx, abs=1e-12)


@pytest.mark.parametrize("ages", [SINGLE, ABRIDGED])
@pytest.mark.parametrize("infant_rate", [0.003, 0.09, 0.2])
def test_probabilities_lead_back_to_their_rates(ages, infant_rate):
    rates = np.exp(schedule(ages))
    rates[0] = infant_rate
    found = rates_from_probabilities(life_table(rates, ages, "male").qx, ages, "male")
    assert found[:-1] == pytest.approx(rates[:-1])
    assert np.isnan(found[-1])  # everyone dies in the open group, whatever its rate


def test_an_age_within_a_group_is_refused():
    with pytest.raises(SettingsError, match=r"starts at 62.*nearest is 60"):
        life_expectancy(np.ones(len(ABRIDGED)), ABRIDGED, "male", 62)


def test_labels():
    assert age_labels(np.array([0, 1, 5, 10])) == ["0", "1-4", "5-9", "10+"]

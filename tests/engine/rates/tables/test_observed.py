from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.analysis.life_tables import series_of
from engine.cautions import has_kind
from engine.data.calendar import Timeline
from engine.errors import DataError, SettingsError
from engine.exports.observed_tables import observed_frame
from engine.rates.tables.life_table import grouped_rates, life_table
from engine.rates.tables.observed import TINY, chiang_errors, observed_tables
from engine.rates.tables.single_ages import SINGLE_AGES, single_age_rates
from tests.support.rates import ABRIDGED, hmd, schedule, simulated
from tests.support.small_areas import YEARS, counted

TO_85 = ABRIDGED[:-3]


def town(people, seed=0):
    (female, _), _ = counted("T", people, np.zeros(len(YEARS)), np.random.default_rng(seed))
    return female


@pytest.mark.parametrize("people", [40_000, 400_000])
def test_chiang_s_error_is_that_of_a_simulation(people):
    true, count = town(1e10), 3000
    exposures = np.tile(true.exposures[:, :1] * people / 1e10, count)
    deaths = np.random.default_rng(1).poisson(exposures * true.rates[:, :1]).astype(float)
    tables = life_table(deaths / exposures, true.ages, "female")
    errors = chiang_errors(tables, exposures)
    assert errors.mean(axis=1) == pytest.approx(tables.ex.std(axis=1), rel=0.06)
    misses = tables.ex[0] - life_table(true.rates[:, 0], true.ages, "female").ex[0]
    assert (np.abs(misses) < 1.96 * errors[0]).mean() == pytest.approx(0.95, abs=0.02)


def test_chance_in_the_open_group_is_kept_and_a_young_population_s_low_rate_is_not():
    for seed in range(20):
        data = town(15_000 * (1 + seed), seed)
        assert observed_tables(data).table.mx[-1] == pytest.approx(data.rates[-1])
    data = town(50_000)
    data.exposures[-1] *= 2
    data.rates[-1] /= 2
    assert "does not describe the rest of life" in str(observed_tables(data).notes)


@pytest.mark.parametrize("people", [8_000, 1e6])
def test_a_year_has_the_e0_of_the_population_s_series_or_says_why_not(people):
    tables = observed_tables(data := town(people))
    assert tables.table.mx == pytest.approx(data.deaths / data.exposures)
    gaps = tables.table.ex[0] - series_of([data]).by_sex["female"].value
    said = [note for note in tables.notes if "A projection corrects" in note]
    if people > 1e5:
        assert not said and gaps == pytest.approx(0, abs=1e-9)
    else:
        assert gaps.min() > 0 and f"up to {gaps.max():.2f} years lower" in said[0]


def test_an_open_group_without_deaths_gets_the_curve_and_other_years_keep_theirs():
    data = town(20_000)
    data.deaths[-1, 3] = data.rates[-1, 3] = 0
    open_rates = observed_tables(data).table.mx[-1]
    assert np.delete(open_rates, 3) == pytest.approx(np.delete(data.rates[-1], 3))
    assert 2 < 1 / open_rates[3] < 8


@settings(max_examples=25)
@given(st.integers(30, 9_000), st.integers(0, 999), st.sampled_from([1, 3]), st.booleans())
def test_a_tiny_population_gets_a_caution_and_no_impossible_number(people, seed, pool, single):
    try:
        tables = observed_tables(town(people, seed), pool, single_ages=single)
    except DataError:
        assert people < 500
        return
    table = observed_frame(tables)
    assert table.loc[:, "mx":"Tx"].ge(0).all(axis=None) and table.ex.between(0, 120).all()
    assert table.qx.le(1).all() and table.Sx.dropna().between(0, 1 + 1e-9).all()
    assert not (table.ex_lower95 < 0).any() and not (table.ex_upper95 > 120).any()
    last = tables.periods[-1]
    assert has_kind(tables.cautions(last), TINY) == (people / 2 * len(last.years) <= 5000)


def test_pooled_years_are_counted_from_the_last_and_sum_their_counts():
    tables = observed_tables(data := town(50_000), 4)
    assert [p.label for p in tables.periods] == ["2010-2011", "2012-2015", "2016-2019"]
    expected = data.deaths[:, 2:6].sum(axis=1) / data.exposures[:, 2:6].sum(axis=1)
    assert tables.table.mx[:, 1] == pytest.approx(expected)
    assert tables.errors[0, 0] / tables.errors[0, 2] == pytest.approx(2**0.5, rel=0.15)


@pytest.mark.parametrize(
    ("timeline", "pool", "reason"),
    [
        (Timeline(2000, 1, 10, 2), 6, "overlap"),
        (Timeline(1970, 5, 10, 5), 7, "multiple"),
        (Timeline(2000, 1, 10), 0, "from 1 to"),
    ],
)
def test_what_cannot_be_pooled_is_refused(timeline, pool, reason):
    with pytest.raises(SettingsError, match=reason):
        observed_tables(replace(town(50_000), timeline=timeline), pool)


def test_a_x_and_the_survival_ratios_follow_from_the_other_columns():
    single = life_table(np.exp(schedule()), SINGLE_AGES, "female")
    assert single.Sx[:-1] == pytest.approx(single.Lx[:-1] / np.append(1, single.Lx[:-2]))
    assert single.Sx[-1] == pytest.approx(single.Tx[-1] / single.Tx[-2])
    wide = life_table(np.exp(schedule(ABRIDGED)), ABRIDGED, "female")
    fives = np.append(wide.Lx[:2].sum(), wide.Lx[2:-1])
    assert wide.Sx[1:-1] == pytest.approx(fives / np.append(5, fives[:-1]))
    lived = np.diff(ABRIDGED) * wide.lx[1:] + (wide.ax * wide.dx)[:-1]
    assert lived == pytest.approx(wide.Lx[:-1]) and wide.ax[-1] == wide.ex[-1]


@settings(max_examples=20)
@given(
    st.sampled_from(
        [ABRIDGED, TO_85, np.arange(0, 81, 5), np.arange(91), [0, 1, 5, *range(15, 76, 10)]]
    ),
    st.sampled_from([300, 1e6]),
    st.integers(0, 99),
)
def test_single_ages_give_back_each_group_s_chance_of_dying(ages, size, seed):
    ages = np.array(ages)
    rates = simulated(ages=ages, periods=3, size=size, seed=seed).rates
    rates[-1] = 0.25
    wide = life_table(rates, ages, "male")
    fine = life_table(single_age_rates(rates, ages, "male"), SINGLE_AGES, "male")
    assert fine.lx[ages] == pytest.approx(wide.lx, rel=1e-9)
    assert fine.ex[ages[-1]] == pytest.approx(wide.ex[-1], rel=1e-9)


@pytest.mark.parametrize("code", ["USA", "JPN"])
def test_single_ages_come_near_the_real_ones(shared, code):
    for data in hmd(shared, code):
        real = data.rates[:101, -30:]
        grouped = grouped_rates(real, SINGLE_AGES, data.sex, TO_85)
        errors = np.abs(np.log(single_age_rates(grouped, TO_85, data.sex) / real))[:85]
        steps = np.abs(np.log(np.repeat(grouped[:-1], np.diff(TO_85), axis=0) / real[:85]))
        assert errors.mean() < min(0.05, steps.mean() / 2.5)

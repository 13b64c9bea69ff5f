"""A population by age gives the right totals and age structures, however its groups are cut."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.data.built_in.world_by_age import ABRIDGED_AGES
from engine.data.observed.age_structures import spread_within
from engine.loading import load_population

PEOPLE = 1000.0 - 9 * np.arange(101)
FIVES = [*(f"{age}-{age + 4}" for age in range(0, 100, 5)), "100+"]
BROAD = ["0-14", "15-64", "65+"]


def people(label):
    first, _, last = label.rstrip("+").partition("-")
    return PEOPLE[int(first) : None if "+" in label else int(last or first) + 1].sum()


def load(folder, **labels):
    rows = [f"{name},2020,{a},{people(a)}" for name, own in labels.items() for a in own]
    (folder / "people.csv").write_text("\n".join(["country,year,age,population", *rows]))
    return load_population([folder / "people.csv"])


@settings(max_examples=25)
@given(
    st.sampled_from([BROAD, FIVES, [*map(str, range(100)), "100+"], ["0", "1-4", *FIVES[1:]]]),
    st.sets(st.sampled_from(["0-4", "5-14", "15-24", "15-49", "18+", "60+", "65+", "80+"])),
)
def test_further_groups_beside_a_whole_set_change_no_total(tmp_path_factory, whole, further):
    labels = list(dict.fromkeys([*whole, *sorted(further)]))
    found = load(tmp_path_factory.mktemp("people"), India=labels, Nepal=whole)
    assert found.counts["both"].ravel().tolist() == [PEOPLE.sum()] * 2 and not found.notes
    for older in found.by_age.older:
        known = np.isfinite(older)
        assert known[np.isin(ABRIDGED_AGES, [0, 15, 65])].all()
        shares = [PEOPLE[age:].sum() / PEOPLE.sum() for age in ABRIDGED_AGES[known]]
        assert older[known] == pytest.approx(shares)


@pytest.mark.parametrize(
    ("labels", "age"), [(FIVES[1:], 0), (FIVES[:8] + FIVES[9:], 40), (FIVES[:12], 60)]
)
def test_a_sum_that_lacks_an_age_is_named(tmp_path, labels, age):
    found = load(tmp_path, India=FIVES, Nepal=labels)
    (warning,) = found.notes
    assert f"people.csv: ages are missing for Nepal (both sexes, 2020, age {age})" in warning
    assert found.by_age.locations.tolist() == [0]


def test_the_working_ages_alone_are_weights_without_a_structure(tmp_path):
    found = load(tmp_path, India=FIVES[3:13], Nepal=FIVES[3:13])
    assert found.counts["both"][0, 0] == people("15-64") and not found.notes and not found.by_age


def test_a_wide_group_is_spread_in_the_usual_proportions():
    older = np.array([1, np.nan, 0.4, np.nan])
    assert spread_within(older, np.array([1, 2, 3, 1.0])) == pytest.approx([0.2, 0.4, 0.3, 0.1])

"""What the labels of a file say about the ages that its values cover."""

from itertools import pairwise

import numpy as np
import pytest

from engine.errors import DataError
from engine.loading import load_mortality, load_panel
from engine.rates.tables.gate import life_expectancy_at_birth
from engine.rates.tables.life_table import age_labels
from tests.support.damage import regrouped
from tests.support.rates import ABRIDGED, SINGLE, kannisto_population

WHOLE = kannisto_population(2)
TRUE = life_expectancy_at_birth(WHOLE)[0]


def lines(column, ages, labels=age_labels, without=(), counts=True):
    data = regrouped(WHOLE, ages)
    values = (data.deaths, data.exposures) if counts else (data.rates,)
    return [
        f"Sweden,female,{2018 + column},{label},{','.join(str(v[row, column]) for v in values)}"
        for row, label in enumerate(labels(np.asarray(ages)))
        if ages[row] not in without
    ]


@pytest.fixture
def file(tmp_path):
    def write(*periods):
        heading = "deaths,exposure" if periods[0][0].count(",") == 5 else "mx"
        rows = [f"country,sex,year,age,{heading}", *(row for own in periods for row in own)]
        (tmp_path / "ages.csv").write_text("\n".join(rows))
        return [tmp_path / "ages.csv"]

    return write


def first_ages(ages):
    return [str(age) for age in ages]


def exact_ages(ages):
    return [*(f"{a}-{b}" for a, b in pairwise(ages)), f"{ages[-1]}+"]


@pytest.mark.parametrize("counts", [True, False])
@pytest.mark.parametrize("labels", [age_labels, first_ages, exact_ages])
@pytest.mark.parametrize(
    ("earlier", "later"),
    [(SINGLE, SINGLE), (ABRIDGED, ABRIDGED), (ABRIDGED, SINGLE), (ABRIDGED[:-3], ABRIDGED)],
    ids=["single", "abridged", "abridged, then single", "open at 85, then 100"],
)
def test_any_labels_give_the_same_life_expectancy(file, earlier, later, labels, counts):
    paths = file(lines(0, earlier, labels, (), counts), lines(1, later, labels, (), counts))
    assert load_panel(paths).values["female"][0] == pytest.approx(TRUE, abs=0.25)


@pytest.mark.parametrize("labels", [age_labels, first_ages, exact_ages])
@pytest.mark.parametrize(
    ("ages", "without", "named"),
    [
        (ABRIDGED, (1,), "1-4"),
        (ABRIDGED, (15, 20), "15-24"),
        (SINGLE, (1, 2, 3, 4), "1-4"),
        (SINGLE, (40, 62), "40 and 62"),
    ],
)
def test_missing_ages_are_named(file, ages, without, named, labels):
    with pytest.raises(DataError, match=f"missing at ages {named},"):
        load_panel(file(*(lines(column, ages, labels, without) for column in (0, 1))))


@pytest.mark.parametrize("labels", [age_labels, first_ages])
@pytest.mark.parametrize("ages", [SINGLE, ABRIDGED])
@pytest.mark.parametrize("without", [range(85, 101), range(90, 95)], ids=["from 85", "90-94"])
def test_missing_old_ages_are_filled_and_that_is_told(file, ages, labels, without):
    panel = load_panel(file(*(lines(column, ages, labels, without) for column in (0, 1))))
    assert panel.values["female"][0] == pytest.approx(TRUE, abs=0.4)
    assert any("Kannisto" in note for note in panel.notes)


def test_a_warning_names_the_population_whose_ages_stop_early(file):
    short = [row.replace("Sweden", "Peru") for row in lines(0, ABRIDGED, without=range(75, 101))]
    notes = load_panel(file(lines(0, ABRIDGED), short)).notes
    assert any(note.startswith("Peru, females: The detail by age stops at 74") for note in notes)


def test_uneven_years_all_find_a_place(file):
    rows = lines(0, ABRIDGED)
    (data,) = load_mortality(
        file(*([r.replace(",2018,", f",{y},") for r in rows] for y in (1980, 1990, 2005)))
    )
    assert data.timeline.step == 5
    assert data.timeline.starts[data.observed_periods].tolist() == [1980, 1990, 2005]

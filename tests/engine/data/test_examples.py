import numpy as np
import pandas as pd
import pytest

from engine.data.examples import EXAMPLES, load_example, load_mortality_example
from engine.errors import DataError
from engine.rates.tables.life_table import life_expectancy


@pytest.mark.parametrize(("sex", "file"), [("female", "e0F.txt"), ("male", "e0M.txt")])
def test_the_first_example_matches_the_uns_published_life_expectancy(shared, sex, file):
    panel = load_example()
    table = pd.read_csv(shared / "data/wpp2024" / file, sep="\t", index_col="country_code")
    published = table.loc[[place.code for place in panel.locations], panel.timeline.labels]
    errors = np.abs(panel.values[sex] - published.to_numpy())
    assert errors.mean() < 0.02
    assert errors.max() < 0.32


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example.key)
def test_an_example_is_complete_and_is_what_its_description_says(example):
    panel = load_example(example.key)
    labels = panel.timeline.labels
    assert f"in {len(panel.locations)} countries" in example.description
    assert f"from {labels[0]} to {labels[-1]}" in example.description
    assert all(np.isfinite(values).all() for values in panel.values.values())


def test_the_first_example_warns_of_its_snapshots_and_the_pandemic():
    panel = load_example()
    assert panel.sexes == ("female", "male")
    assert panel.timeline.step == 10
    assert "every tenth year, and 2020 is a pandemic year" in panel.notes[0]


@pytest.mark.parametrize(
    ("code", "in_2007"), [(180, 46.462), (178, 55.322), (408, 67.297), (410, 78.623)]
)
def test_gapminder_keeps_the_congos_and_the_koreas_apart(code, in_2007):
    panel = load_example("gapminder")
    assert panel.values["both"][panel.row(str(code)), -1] == in_2007


def test_an_unknown_example_is_refused_with_the_choices():
    with pytest.raises(DataError, match="wpp2024 or gapminder"):
        load_example("mars")


def test_the_danish_counts_give_the_uns_life_expectancy_for_denmark():
    world = load_example()
    populations = load_mortality_example()
    assert [population.sex for population in populations] == ["female", "male"]
    for population in populations:
        assert population.timeline.labels[::38] == ["1974", "2012"]
        assert population.deaths.shape == population.exposures.shape == (100, 39)
        from_1980 = life_expectancy(population.rates, population.ages, population.sex)[6::10]
        expected = world.values[population.sex][world.row("208"), 3:7]
        assert from_1980 == pytest.approx(expected, abs=0.1)

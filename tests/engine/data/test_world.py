import numpy as np
import pandas as pd
import pytest

from engine.data.built_in import world
from engine.data.examples import load_example


def contains(outline, longitude, latitude):
    crossings = 0
    for ring in outline.rings:
        (x0, y0), (x1, y1) = ring[:-1].T, ring[1:].T
        spans = (y0 > latitude) != (y1 > latitude)
        share = (latitude - y0[spans]) / (y1 - y0)[spans]
        crossings += np.sum(x0[spans] + share * (x1 - x0)[spans] > longitude)
    return crossings % 2 == 1


@pytest.mark.parametrize(("sex", "file"), [("female", "popF.txt"), ("male", "popM.txt")])
def test_populations_between_the_tenth_years_agree_with_the_previous_revision(shared, sex, file):
    table = pd.read_csv(shared / "data/wpp2019" / file, sep="\t")
    persons = table.groupby("country_code")["1995"].sum() * 1000
    codes = world.population_codes() & set(persons.index)
    ratios = np.array([world.population(code, sex, [1995])[0] / persons[code] for code in codes])
    assert len(codes) > 175
    assert np.median(np.abs(ratios - 1)) < 0.02


def test_population_grows_steadily_between_known_years_and_not_outside_them():
    before, first, between, second, last, after = world.population(
        566, "male", [1900, 1950, 1955, 1960, 2100, 2200]
    )
    assert between == pytest.approx(np.sqrt(first * second))
    assert (before, after) == (first, last)


def test_both_sexes_add_up():
    female, male, both = (world.population(392, s, [2020])[0] for s in ("female", "male", "both"))
    assert female > male
    assert both == pytest.approx(female + male)
    assert both == pytest.approx(126.3e6, rel=0.001)


def test_an_unknown_country_has_no_population():
    assert world.population(999, "both", [2020]) is None


def test_the_first_example_has_weights_and_a_place_on_the_map():
    codes = {place.code for place in load_example().locations}
    assert codes <= world.population_codes()
    assert codes <= {outline.code for outline in world.outlines()}


@pytest.mark.parametrize(
    ("longitude", "latitude", "codes"),
    [
        (2.35, 48.86, [250]),
        (-53.0, 4.0, [254]),
        (28.2, -29.6, [426]),  # Lesotho, a hole in South Africa
        (44.1, 9.6, [706]),
        (184.0, 66.8, [643]),  # across the date line
        (-30.0, 30.0, []),
    ],
)
def test_a_point_lies_in_its_country_alone(longitude, latitude, codes):
    assert [o.code for o in world.outlines() if contains(o, longitude, latitude)] == codes


def test_rings_are_closed_and_do_not_jump_across_the_map():
    for outline in world.outlines():
        for ring in outline.rings:
            assert ring[0] == pytest.approx(ring[-1])
            assert np.abs(np.diff(ring[:, 0])).max() < 40


def test_countries_of_the_earlier_revision_fill_the_gaps_and_are_credited(shared):
    tables = (pd.read_csv(shared / f"data/wpp2019/pop{sex}.txt", sep="\t") for sex in "FM")
    persons = sum(table.groupby("country_code")["2020"].sum() * 1000 for table in tables)
    countries = {code for code in persons.index if code < 900}
    assert countries - world.population_codes() == {830}  # now Guernsey and Jersey
    for somalia_or_reunion in (706, 638):
        found = world.population(somalia_or_reunion, "both", [2020])[0]
        assert found == pytest.approx(persons[somalia_or_reunion], rel=0.1)
    assert "2022" in world.population_source([404, 706])
    assert "2022" not in world.population_source([404])

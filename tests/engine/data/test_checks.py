# ruff: noqa: E501  (the lines of sample files and of their output stay whole)
import numpy as np
import pytest
from statsmodels.nonparametric.smoothers_lowess import lowess

from engine.data.calendar import Timeline
from engine.data.checks import check_panel
from engine.data.gains import gains_of, smooth
from engine.data.location import Location
from engine.data.panel import Inclusion, Panel
from engine.errors import DataError
from engine.loading.corrections import with_typed_value

NAN = np.nan


def panel_of(**values):
    count = len(next(iter(values.values())))
    places = tuple(Location(name) for name in "ABCD"[:count])
    arrays = {sex: np.array(rows, dtype=float) for sex, rows in values.items()}
    return Panel(places, Timeline(2000, 1, 4), arrays, (Inclusion.DEFAULT,) * count, "test")


def test_each_kind_of_finding_names_its_series():
    female = [[70, NAN, NAN, 71], [70, 52, 70.5, 71], [70, 71, 72, NAN], [NAN, NAN, NAN, 70]]
    male = [[65, NAN, NAN, 66], [65, 50, 65.5, 66], [65, 71.5, 70, NAN], [NAN, NAN, NAN, 65]]
    assert {
        (f.location[-1], f.topic): f.text for f in check_panel(panel_of(female=female, male=male))
    } == {
        (
            "A",
            "Gaps",
        ): "A (females) has no value for 2001 to 2002. Gains across a gap are not used.",
        (
            "B",
            "Jumps",
        ): "B (females) rises from 52.0 in 2001 to 70.5 in 2002, the largest of 2 jumps. A crisis, or a typing error?",
        (
            "C",
            "Jumps",
        ): "C (males) rises from 65.0 in 2000 to 71.5 in 2001. A crisis, or a typing error?",
        ("C", "Series that end early"): "C (females) ends in 2002, and is projected from there.",
        ("C", "Males above females"): "C: males are above females in 2001.",
        (
            "D",
            "Series of one value",
        ): "D (females) has a single value, so its pace will be that of the world.",
    }


def test_swapped_sexes_and_clean_data():
    low, high = [[70, 70.2, 70.4, 70.6]], [[75, 75.2, 75.4, 75.6]]
    assert check_panel(panel_of(female=high, male=low)) == []
    assert "probably swapped" in check_panel(panel_of(female=low, male=high))[0].text


def test_a_typed_value_makes_a_new_panel_with_a_note():
    panel = panel_of(male=[[70, 71, 72, 73]])
    changed = with_typed_value(panel, "male", 0, 1, "70,500")
    assert changed.values["male"][0, 1] == 70.5 and panel.values["male"][0, 1] == 71
    assert changed.notes == ("Corrected in LifeGUI: A, males, 2001, from 71 to 70.5.",)
    assert np.isnan(with_typed_value(panel, "male", 0, 1, " ").values["male"][0, 1])
    assert with_typed_value(panel, "male", 0, 1, "71.0") is panel
    for text, cause in (("abc", "no number"), ("705", "cannot be a life expectancy")):
        with pytest.raises(DataError, match=cause):
            with_typed_value(panel, "male", 0, 1, text)


def test_gains_skip_gaps():
    found = gains_of(panel_of(male=[[70, 71, NAN, 73]]), "male")
    assert (found.levels.tolist(), found.gains.tolist()) == ([70], [1])


def test_the_smooth_agrees_with_statsmodels_and_ignores_a_crisis():
    random = np.random.default_rng(0)
    levels = random.uniform(40, 85, 800)
    gains = 3 * np.exp(-(((levels - 55) / 15) ** 2)) + random.normal(0, 0.4, 800)
    gains[:10] = -25
    grid, curve = smooth(levels, gains)
    np.testing.assert_allclose(curve, lowess(gains, levels, frac=0.3, xvals=grid), atol=0.03)

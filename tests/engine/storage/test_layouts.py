import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from engine.data.calendar import Timeline
from engine.data.location import Location
from engine.data.panel import Inclusion, Panel
from engine.projection import Forecast, Projection
from tests.support.shell import assert_same
from tests.support.stored import reopened

texts = st.text(st.characters(codec="utf-8", exclude_characters="\0"))
codes = st.none() | st.integers(-2, 10**12)
locations = st.builds(
    Location, texts, codes, st.sampled_from(["country", "aggregate", "area"]), codes
)
PLACES = (Location("Côte d’Ivoire", 384), Location("a/b =1+1"))


@given(st.lists(locations, max_size=4).map(tuple))
def test_locations_come_back(places):
    assert reopened(places, tuple[Location, ...]) == places


def test_text_that_hdf5_cannot_hold_does_not_stop_a_save():
    assert reopened("a\0b\udcff") == "a\ufffdb?"


def test_a_panel_comes_back():
    values = {"female": np.array([[50.1, np.nan], [60.2, 61.3]]), "both": np.full((2, 2), 55.0)}
    inclusions = (Inclusion.HIV_EPIDEMIC, Inclusion.DEFAULT)
    panel = Panel(PLACES, Timeline(1950, 5, 2, 5), values, inclusions, "源", ("note",))
    assert_same(reopened(panel), panel)


def test_forecasts_keep_their_own_lengths_and_cautions():
    rng = np.random.default_rng(1)
    forecasts = tuple(
        Forecast(
            PLACES[n % 2],
            "male",
            Timeline(2000 + n, 1, 15),
            rng.random(n + 1),
            rng.random((7, 14 - n), dtype=np.float32),
            tuple(f"caution {n}.{k}" for k in range(n % 3)),
            rng.random(n + 1) if n % 5 == 2 else None,
        )
        for n in range(12)
    )
    for projection in (Projection(forecasts, "model", "e65", ("all",)), Projection((), "none")):
        assert_same(reopened(projection), projection)

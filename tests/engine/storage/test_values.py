import io
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

import h5py
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.arrays import Floats
from engine.data.location import Location
from engine.data.panel import Inclusion, Panel
from engine.storage.values import read_value, write_value
from tests.support.bayes import small_panel
from tests.support.shell import assert_same


def reopened(value, kind, as_kind=None):
    with h5py.File(io.BytesIO(), "w") as file:
        write_value(file, "value", value, kind)
        return read_value(file, "value", as_kind or kind)


@dataclass(frozen=True)
class Note:
    text: str
    year: int | None = 2000
    side: Literal["left", "right"] = "left"
    shown: bool = True
    levels: tuple[float, ...] = (1.0,)
    pair: tuple[str, int | None] = ("", None)
    by_name: Mapping[str, tuple[str, ...]] = field(default_factory=dict)


texts = st.text(st.characters(codec="utf-8", exclude_characters="\0"), max_size=8)
years = st.none() | st.integers(-(2**40), 2**40)
notes = st.builds(
    Note,
    texts,
    years,
    st.sampled_from(["left", "right"]),
    st.booleans(),
    st.lists(st.floats(allow_nan=False), max_size=3).map(tuple),
    st.tuples(texts, years),
    st.dictionaries(texts, st.lists(texts, max_size=2).map(tuple), max_size=2),
)


@settings(max_examples=25, derandomize=True, deadline=None)
@given(st.lists(notes, max_size=3).map(tuple))
def test_any_value_comes_back_as_it_was(value):
    assert repr(reopened(value, tuple[Note, ...])) == repr(value)


@pytest.mark.parametrize(
    ("value", "kind"),
    [
        (np.arange(6.0).reshape(2, 3), Floats),
        (small_panel(), str | Panel),
        ("text", str | Panel | None),
        (Location("Tuvalu", 798), Location),
        ((Inclusion.INFORM,), tuple[Inclusion, ...]),
        (frozenset({"b", "a"}), frozenset[str]),
        ({("a", 1): 0.5}, Mapping[tuple[str, int], float]),
    ],
)
def test_the_shared_types_come_back(value, kind):
    assert_same(reopened(value, kind), value)


def test_a_table_comes_back():
    frame = pd.DataFrame({"a/b": ["x", "é"], "n": [1, 2], "v": [0.5, np.nan], "ok": [True, False]})
    pd.testing.assert_frame_equal(reopened(frame, pd.DataFrame), frame)


def test_a_field_that_an_older_file_lacks_takes_its_default():
    @dataclass(frozen=True)
    class Older:
        text: str

    assert reopened(Older("a"), Older, Note) == Note("a", year=None)

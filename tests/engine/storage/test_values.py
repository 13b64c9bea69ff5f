from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.arrays import Floats
from engine.cautions import Caution, Gravity
from engine.data.location import Location
from engine.data.panel import Inclusion, Panel
from engine.messages import Message, join
from tests.support.bayes import small_panel
from tests.support.shell import assert_same
from tests.support.stored import reopened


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
numbers = st.floats(-99, 99) | st.integers(0, 99).map(np.int64)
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

    assert reopened(Older("a"), Older, Note) == Note("a")


words = st.recursive(
    texts,
    lambda inner: (
        st.lists(inner, max_size=3).map(join)
        | st.builds(lambda a, n: Message("{key} {n:.1f}", key=a, n=n, values="x"), inner, numbers)
        | st.builds(Caution, inner, short=inner, gravity=st.sampled_from(Gravity), subject=inner)
    ),
    max_leaves=6,
)


@settings(max_examples=40, derandomize=True, deadline=None)
@given(words, st.lists(words, max_size=3).map(tuple))
def test_messages_come_back_with_their_keys_and_values(text, more):
    note = Note(text, by_name={text: more})
    assert made_of(reopened(note).text) == made_of(text)
    ((key, again),) = reopened(note).by_name.items()
    assert list(map(made_of, (key, *again))) == list(map(made_of, (text, *more)))


def made_of(text):
    if not isinstance(text, Message):
        return text
    parts = text.parts if isinstance(text, Caution) else text.values
    return type(text), str(text), text.key, {name: made_of(part) for name, part in parts.items()}

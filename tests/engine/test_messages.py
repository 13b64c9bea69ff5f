import copy
import pickle

import pytest

from engine.cautions import Caution, about, briefed, named
from engine.data.text import listing
from engine.errors import DataError
from engine.messages import Message, flag, join, parts_of, within, without_flags

ENDS = Message("{name} ends in {year}.", name="Chad", year=2015)
CAUTION = Caution(ENDS, short=Message("It ends early."), cure=Message("Add {n} years.", n=5))


def keys_in(text):
    return {each.key for each in within(text) if isinstance(each, Message)}


@pytest.mark.parametrize("again", [copy.deepcopy, lambda text: pickle.loads(pickle.dumps(text))])
def test_a_copy_is_made_of_the_same(again):
    caution = again(CAUTION.about("Sahel"))
    assert caution == "Sahel: Chad ends in 2015. Add 5 years."
    assert (caution.finding.key, caution.finding.values) == (ENDS.key, ENDS.values)
    assert caution.short.key == "It ends early."


def test_cautions_are_composed_and_not_flattened():
    other = CAUTION.but(finding=ENDS.but(year=2010))
    (twice,) = about("Africa", about("Sahel", [CAUTION]))
    first, _ = named([("A", [CAUTION]), ("B", [CAUTION]), ("C", [other])])
    (together,) = briefed([CAUTION, other])
    for caution in (twice, first, together):
        assert {ENDS.key, "Add {n} years."} <= keys_in(caution)
    (brief,) = briefed([CAUTION, other], room=0)
    assert {"It ends early.", "Add {n} years."} <= keys_in(brief)


def test_braces_in_a_name_are_no_places():
    assert join(["{a}", "", "b}"], ", ") == "{a}, b}"
    assert parts_of(join(["{a}", "", ENDS])) == ["{a}", ENDS]
    assert listing(["{a}", "{b}"]) == "{a} and {b}"
    assert Caution("{a}").about("{b}") == "{b}: {a}"


def test_a_flag_is_left_out_through_errors_and_cautions():
    error = DataError(Message("Name it{flag}.", flag=flag("--country")))
    wrapped = Caution(Message("Not read: {cause}", cause=str(error))).about("a (--b).csv")
    assert wrapped == "a (--b).csv: Not read: Name it (--country)."
    assert without_flags(wrapped) == "a (--b).csv: Not read: Name it."

import copy
import pickle

from hypothesis import given
from hypothesis import strategies as st

from engine.cautions import Caution, Gravity, about, briefed, concerning, named, note, of_medians
from engine.storage.older.bare_texts import restore
from tests.support.stored import reopened

GRAVE = Caution("Not converged.", cure="Run for longer.", gravity=Gravity.GRAVE, kind="unconverged")
FALLS = Caution("Falls from 80 to 79.", short="Turns down.", cure="End earlier.", scope="future")


def test_a_caution_is_its_whole_text_and_keeps_its_parts_in_copies():
    assert GRAVE == "Not converged. Run for longer."
    for again in (pickle.loads(pickle.dumps(GRAVE)), copy.deepcopy(GRAVE)):
        assert again == GRAVE and vars(again) == vars(GRAVE)


def test_names_keep_gravity_and_short_form():
    (twice,) = about("Africa", about("Chad", [FALLS]))
    assert twice == "Africa: Chad: Falls from 80 to 79. End earlier."
    assert briefed([twice], 0) == ["Africa: Chad: Turns down. End earlier."]
    assert named([("A", [FALLS, GRAVE]), ("B", [GRAVE])]) == [GRAVE, f"A: {FALLS}"]


def test_a_chart_has_the_gravest_first_and_no_details():
    detail = Caution("Slight.", gravity=Gravity.DETAIL)
    assert briefed([note("How."), detail, "Bare.", GRAVE, "Bare."]) == [GRAVE, "Bare.", "How."]
    assert concerning([GRAVE, FALLS]) == [GRAVE]


def test_many_alike_are_said_once_in_their_written_short_form():
    many = [FALLS.but(finding=f"Falls from 8{n} to 79.").about(f"M{n}") for n in range(3)]
    assert briefed([*many, GRAVE], 90) == [GRAVE, "M0, M1 and M2: Turns down. End earlier."]


def test_a_shared_cure_is_said_once_and_no_name_spills_over():
    wide = Caution("Too wide.", cure="End earlier.", scope="intervals")
    assert briefed([FALLS.about("Chad"), wide]) == [
        "Too wide. Chad: Falls from 80 to 79. End earlier."
    ]
    assert concerning([wide], "future") == [wide] and of_medians([wide, FALLS]) == [FALLS]


@given(st.lists(st.tuples(st.integers(0, 5), st.sampled_from(Gravity))), st.integers(0, 300))
def test_no_warning_is_dropped_or_cut(drawn, room):
    cautions = [
        Caution(f"Long {n} {g}.", short=f"Short {n} {g}.", cure="Cure.", gravity=g)
        for n, g in drawn
    ]
    shown = briefed(cautions, room)
    text = " ".join(shown)
    for caution in cautions:
        assert (caution.short in text or caution.finding in text) == (caution.gravity > 0)
    assert all(caution.endswith(". Cure.") and caution.count("Cure") == 1 for caution in shown)
    assert [c.gravity for c in shown] == sorted((c.gravity for c in shown), reverse=True)


def test_parts_survive_a_save_and_released_texts_get_theirs():
    saved = [GRAVE, FALLS.about("Chad"), note("How.")]
    assert [vars(c) for c in reopened(saved, tuple[str, ...])] == [vars(c) for c in saved]
    restore(old := {"cautions": ["Not converged: do not publish these results.", "Other."]})
    assert [c.gravity for c in old["cautions"]] == [Gravity.GRAVE, Gravity.WARNING]

from pathlib import PureWindowsPath

import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.data.location import Location
from engine.errors import ModelError
from engine.progress import Cancelled, ignore_progress
from lifegui.charts import fan_figure
from lifegui.report.batch import file_names, save_book, save_files
from tests.support.analysis import INDIA, JAPAN, NEPAL, random_walk
from tests.support.charts import pdf_pages

PLACES = {place.key: place for place in (NEPAL, INDIA, JAPAN)}


def all_but_japan(key):
    if key == JAPAN.key:
        raise ModelError("No such chart.")
    return fan_figure(random_walk(PLACES[key]))


@given(st.lists(st.text("aA/\\:. \n", max_size=3) | st.sampled_from(["CON", "a (2)", "語" * 200])))
def test_each_location_gets_a_file_name_of_its_own(names):
    found = file_names([Location(name, code) for code, name in enumerate(names)], ".png").values()
    assert len({name.casefold() for name in found}) == len(names)
    for name in found:
        assert PureWindowsPath(name).name == name and PureWindowsPath(name).suffix == ".png"
        assert name != "CON.png" and len(name.encode()) < 255


def test_a_location_without_such_a_chart_is_skipped(qapp, tmp_path):
    assert save_book(all_but_japan, list(PLACES.values()), tmp_path / "a.pdf", ignore_progress) == 2
    assert [page[:5] for page in pdf_pages(tmp_path / "a.pdf")] == ["India", "Nepal"]


def test_cancelling_keeps_the_files_that_are_done(qapp, tmp_path):
    def cancel_at_the_second(fraction, _message):
        if fraction > 0:
            raise Cancelled

    with pytest.raises(Cancelled):
        save_files(all_but_japan, list(PLACES.values()), tmp_path, ".svg", cancel_at_the_second)
    assert [path.name for path in tmp_path.iterdir()] == ["India.svg"]


@pytest.mark.parametrize("name", ["CONIN$", "conout$", "COM¹", "LPT³", "CON .a", "nul", "Aux.b"])
def test_no_file_is_named_as_a_device_of_windows(name):
    assert file_names([Location(name, 1)], ".png")["1"] == f"_{name}.png"


@pytest.mark.parametrize("names", [("Ré", "Re\N{COMBINING ACUTE ACCENT}"), ("Kır", "KIR")])
def test_names_that_a_system_takes_for_one_are_told_apart(names):
    found = file_names([Location(name, code) for code, name in enumerate(names, start=1)], ".png")
    assert found["2"] == f"{names[1]} (2).png"

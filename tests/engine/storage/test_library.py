import shutil
from pathlib import Path

import numpy as np
import pytest

from engine.data.examples import load_example, load_mortality_example
from engine.errors import StorageError
from engine.storage import library
from engine.storage.library import DataSet
from engine.storage.library_matches import remember_matches, remembered_matches

FORMATS = Path(__file__).parents[2] / "formats"


def names():
    return [entry.name for entry in library.entries()[0]]


def test_a_data_set_comes_back_whole_under_any_name():
    data = DataSet("../a/b: ü?", load_example(), load_mortality_example())
    library.keep(data)
    (entry,), faults = library.entries()
    again = entry.load()
    assert (again.name, again.panel.locations, again.panel.notes, faults) == (
        data.name,
        data.panel.locations,
        data.panel.notes,
        [],
    )
    np.testing.assert_equal(again.panel.values, data.panel.values)
    np.testing.assert_array_equal(again.mortality[1].deaths, data.mortality[1].deaths)
    library.remove(entry)
    assert names() == []


def test_a_library_moves_to_another_machine_and_replaces_nothing(tmp_path, monkeypatch):
    path = tmp_path / f"office{library.SUFFIX}"
    library.write_library(
        path, [DataSet("UN", load_example()), DataSet("Rates", None, load_mortality_example())]
    )
    library.keep(DataSet("UN", load_example("gapminder")))
    assert library.add_library(path) == ["UN (2)", "Rates"]
    assert [entry.panel and entry.panel.sexes for entry in library.entries()[0]] == [
        None,
        ("both",),
        ("female", "male"),
    ]


def test_a_shipped_library_is_listed_and_cannot_be_removed(tmp_path, monkeypatch):
    library.write_library(tmp_path / f"office{library.SUFFIX}", [DataSet("UN", load_example())])
    monkeypatch.setattr(library, "resource_path", lambda name: tmp_path)
    (entry,), _ = library.entries()
    assert entry.is_shipped and len(entry.load().panel.locations) == 187
    with pytest.raises(StorageError, match="came with the program"):
        library.remove(entry)


def test_a_damaged_file_is_reported_and_hides_no_other():
    for name in "AB":
        library.keep(DataSet(name, load_example()))
    path = library.entries()[0][0].path
    path.write_bytes(path.read_bytes()[:2000])
    entries, faults = library.entries()
    assert [entry.name for entry in entries] == ["B"] and "cut short" in faults[0]


def test_format_1_opens(private_home):
    (data,) = library.read_library(FORMATS / f"library-1{library.SUFFIX}")
    assert (data.name, data.panel.values["female"].tolist()) == ("Small", [[80.4, 80.5]])
    assert data.mortality[0].rates.tolist() == [[0.005, 0.004], [0.02, 0.01]]
    shutil.copy(FORMATS / "location-matches-1.json", private_home / "location-matches.json")
    assert remembered_matches() == {"svea rike": 752, "the north": "aggregate"}


def test_matches_are_added_and_forgotten_and_damage_is_no_error(private_home):
    (private_home / "location-matches.json").write_text("{")
    remember_matches({"a": 4, "b": "country"})
    remember_matches({"a": None, "c": 8})
    assert remembered_matches() == {"b": "country", "c": 8}

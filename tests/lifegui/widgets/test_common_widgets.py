import csv

import numpy as np
import pandas as pd
import pytest
from PySide6.QtCore import QLocale, Qt
from PySide6.QtGui import QGuiApplication, QTextDocumentFragment
from PySide6.QtWidgets import QFileDialog, QSplitter

from engine.data.location import Location
from lifegui.widgets import FrameTable, LazyView, LocationList, NumberBox, plain_tooltip
from lifegui.widgets import dialogs as dialog_functions

PLACES = [
    Location("Nigeria", 566),
    Location("Papua New Guinea", 598),
    Location("Guinea", 324),
    Location("Côte d’Ivoire", 384),
    Location("Equatorial Guinea", 226),
]


@pytest.mark.parametrize("locale", ["de_DE", "en_US"])
@pytest.mark.parametrize("typed", ["0,653", "0.653"])
def test_a_number_box_reads_either_decimal_mark_in_any_locale(show, qtbot, locale, typed):
    before = QLocale()
    QLocale.setDefault(QLocale(locale))
    try:
        box = show(NumberBox(0, 1000, 4, "z"))
        box.selectAll()
        qtbot.keyClicks(box, typed)
        qtbot.keyClick(box, Qt.Key.Key_Return)
    finally:
        QLocale.setDefault(before)
    assert (box.value(), box.text()) == (0.653, "0.653")


def test_a_tooltip_shows_markup_as_typed():
    assert QTextDocumentFragment.fromHtml(plain_tooltip("<b>x</b> &")).toPlainText() == "<b>x</b> &"


@pytest.mark.parametrize(
    ("typed", "key"), [("cote d'i", "384"), ("GUINEA", "324"), ("566", "566"), ("new pap", "598")]
)
def test_enter_picks_the_best_match(show, qtbot, typed, key):
    places, picked = show(LocationList()), []
    places.set_locations(PLACES)
    places.current_changed.connect(picked.append)
    places.set_current_key("226")
    qtbot.keyClicks(places.search, typed)
    qtbot.keyClick(places.search, Qt.Key.Key_Return)
    assert picked == [key]


def test_ticks_and_the_current_location_survive_a_new_list(show):
    places = show(LocationList(checkable=True))
    places.set_locations(PLACES)
    places.set_checked_keys(["566", "324"])
    places.set_current_key("384")
    places.set_locations(PLACES[1:])
    assert (places.checked_keys(), places.current_key()) == (["324"], "384")


@pytest.fixture
def table(show):
    table = show(FrameTable("places"))
    frame = pd.DataFrame({"place": ["=1+1", "b", "C"], "e0": [9.123, np.nan, 70.0]})
    table.set_frame(frame, ["Not converged"], decimals={"e0": 1})
    return table


def test_sorting_is_by_number_with_gaps_last_and_rows_keep_their_identity(table, qtbot):
    table.view.sortByColumn(1, Qt.SortOrder.DescendingOrder)
    assert [table.model.text(row, 1) for row in range(3)] == ["70.0", "9.1", ""]
    with qtbot.waitSignal(table.row_activated) as selected:
        table.view.setCurrentIndex(table.model.index(0, 0))
        qtbot.keyClick(table.view, Qt.Key.Key_Return)
    assert selected.args == [2]


def test_a_copy_carries_the_cautions_and_no_formula(table):
    table.copy_button.click()
    mark = QLocale.system().decimalPoint()
    assert QGuiApplication.clipboard().text().splitlines() == [
        "place\te0",
        f"'=1+1\t9{mark}1",
        "b\t",
        f"C\t70{mark}0",
        "Not converged",
    ]


def test_an_export_is_in_the_order_of_the_screen(table, dialogs, settle, tmp_path):
    table.view.sortByColumn(1, Qt.SortOrder.DescendingOrder)
    dialogs.will_choose(tmp_path / "out.csv")
    table.export_button.click()
    settle()
    text = (tmp_path / "out.csv").read_text(encoding="utf-8-sig")
    rows = list(csv.DictReader(line for line in text.splitlines() if not line.startswith("#")))
    assert [float(row["e0"]) for row in rows[:2]] == [70, 9.123]
    assert "Not converged" in text


def test_a_suffix_that_is_added_does_not_overwrite_unasked(qapp, dialogs, tmp_path):
    (tmp_path / "run v1.2.h5").touch()
    for click, expected in (("Cancel", None), ("Replace", tmp_path / "run v1.2.h5")):
        dialogs.will_choose(tmp_path / "run v1.2")
        dialogs.will_click(click)
        assert dialog_functions.save_file(None, "Save", "Runs (*.h5)", "run.h5") == expected


def test_a_hidden_view_redraws_once_when_shown(show):
    class Counting(LazyView):
        drawn = 0

        def refresh(self):
            self.drawn += 1

    view = show(Counting())
    view.hide()
    view.invalidate()
    view.invalidate()
    assert view.drawn == 1
    view.show()
    assert view.drawn == 2


def test_an_old_search_does_not_hide_a_location_picked_elsewhere(show, qtbot):
    places = show(LocationList())
    places.set_locations(PLACES)
    places.set_current_key("566")
    qtbot.keyClicks(places.search, "guinea")
    places.set_locations(PLACES)
    places.set_current_key("566")
    assert places.search.text() == "guinea"
    places.set_current_key("384")
    assert not places.list.currentItem().isHidden()


def test_qts_own_file_chooser_has_room_for_its_places(show):
    chooser = show(QFileDialog(options=QFileDialog.Option.DontUseNativeDialog))
    splitter = chooser.findChild(QSplitter)
    splitter.setSizes([70, 2000])
    dialog_functions._make_room(chooser)
    assert splitter.sizes()[0] > 120


def test_a_column_is_little_wider_than_its_heading(show):
    table = show(FrameTable())
    table.set_frame(pd.DataFrame({"Forecasts": [720]}))
    heading = table.view.horizontalHeader().fontMetrics().horizontalAdvance("Forecasts")
    assert 15 <= table.view.columnWidth(0) - heading <= 24

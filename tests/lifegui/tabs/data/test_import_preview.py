"""The preview's account of every number, and saying what a table holds."""

import pytest
from PySide6.QtCore import Qt

from engine.data.observed.findings import Cell
from engine.reading.holdings import Role
from lifegui.tabs.data.importing import ImportDialog
from lifegui.tabs.data.sources import Source
from tests.support.data import as_dict
from tests.support.own import CASES

FOREIGN = "Trukmė\nŠalis,Metai,Vyrai,Moterys\nSvedija,{0},74.8,80.4"


@pytest.fixture
def opened(show, settle):
    def open_text(text):
        dialog = show(ImportDialog(None, "anything", Source(text=text)))
        settle()
        return dialog

    return open_text


def test_numbers_that_are_left_out_are_marked_and_explained(opened):
    dialog = opened("Country,Year,Male e0,Lower CI\nPeru,2018,73.1,72.0\nPeru,2019,73.3,72.2")
    preview, raw = dialog.preview, dialog.preview.raw
    assert "2 numbers read, 2 left out" in preview.summary.text()
    assert raw.index(1, 3).data(Qt.ItemDataRole.FontRole).strikeOut()
    assert raw.index(1, 2).data(Qt.ItemDataRole.FontRole) is None
    preview.show_cell(Cell(0, 1, 3))
    assert preview.cell_bar.fate.text() == "Left out, with the numbers of errors and bounds."
    assert "2 of errors and bounds (“Lower CI”)" in dialog.findings.item(0).text()


def test_a_table_in_unknown_words_is_explained_once(opened, qtbot, settle):
    dialog = opened(FOREIGN.format(1990))
    bar = dialog.preview.cell_bar

    def choose(row, column, box, value):
        dialog.preview.show_cell(Cell(0, row, column))
        box.set_value(value)
        box.activated.emit(box.currentIndex())
        settle()

    assert "“Vyrai”" in dialog.question.question.text
    assert dialog.preview.raw_view.currentIndex().column() == 2
    choose(2, 0, bar.role, Role.LOCATION)
    for column, sex in ((2, "male"), (3, "female")):
        choose(2, column, bar.role, Role.VALUE)
        choose(2, column, bar.sex, sex)
    choose(2, 2, bar.measure, "ex")
    dialog.preview.show_cell(Cell(0, 2, 0))
    qtbot.keyClicks(bar.meaning.lineEdit(), "Sweden")
    qtbot.keyClick(bar.meaning.lineEdit(), Qt.Key.Key_Return)
    settle()
    assert dialog.isVisible() and dialog.loaded.panel.locations[0].code == 752
    qtbot.mouseClick(dialog.use_button, Qt.MouseButton.LeftButton)

    following = opened(FOREIGN.format(1991))
    assert as_dict(following.attempt.reading.settled()) == {
        (752, "female", 0, "1991", "ex"): 80.4,
        (752, "male", 0, "1991", "ex"): 74.8,
    }
    assert "earlier file of its layout." in following.findings.item(0).text()
    qtbot.mouseClick(following.afresh_button, Qt.MouseButton.LeftButton)
    settle()
    assert following.question.question and not following.afresh_button.isVisible()


def test_what_a_margin_means_is_asked_and_can_be_changed(opened, settle):
    dialog = opened("Country,Year,Male e0\nPeru,2007,70.1 ± 0.98\nPeru,2017,73.3 ± 0.49")
    box = dialog.guesses.boxes["errors"]
    assert "one standard error" in dialog.question.question.text and not box.isVisible()
    assert not dialog.use_button.isEnabled()
    dialog.question.list.activated.emit(dialog.question.list.findText("A 95% interval"))
    settle()
    assert dialog.loaded.series[0].series[0].se == pytest.approx([0.5, 0.25], abs=1e-4)
    assert dialog.preview.understood.index(1, 7).data() == "0.25" and box.isVisible()
    box.set_value("se")
    box.activated.emit(box.currentIndex())
    settle()
    assert dialog.loaded.series[0].series[0].se.tolist() == [0.98, 0.49]


def test_a_bad_error_is_shown_in_its_cell_and_can_be_corrected(opened, settle):
    dialog = opened("Country,Year,Male e0,SE\nPeru,2007,70.1,0.5\nPeru,2017,73.3,-0.4")
    at = dialog.preview.raw_view.currentIndex()
    assert (at.row(), at.column()) == (2, 3) and dialog.skip_button.isVisible()
    assert "is negative" in dialog.attempt.problem and dialog.loaded is None
    dialog.preview.raw.setData(at, "0.4")
    settle()
    assert "4 numbers read, none left out" in dialog.preview.summary.text()


def test_pooled_deaths_are_asked_about(opened, qtbot, settle):
    dialog = opened((CASES.parent / "populations" / "pooled-deaths.csv").read_text())
    assert dialog.loaded is None and dialog.question.buttons[0].text() == "Their sum"
    qtbot.mouseClick(dialog.question.buttons[0], Qt.MouseButton.LeftButton)
    settle()
    assert dialog.loaded.series[0].computed[0].value == pytest.approx(83.4, abs=0.06)

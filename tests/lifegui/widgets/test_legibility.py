import ast
import re
from pathlib import Path

import pandas as pd
import pytest
from PySide6.QtWidgets import QLineEdit

import engine
from engine.data.text import without_flags
from engine.loading import load_panel
from lifegui.tabs.data.findings_list import FindingsList
from lifegui.tabs.data.value_table import ValueTable
from lifegui.widgets import FrameTable, Notice
from tests.support.bayes import small_panel

FLAG = re.compile(r"(?<![\w-])--[a-z]{2}")


def test_every_sentence_of_the_engine_that_names_a_flag_can_do_without_it():
    texts = [
        node.value
        for path in Path(engine.__file__).parent.rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Constant) and isinstance(node.value, str)
    ]
    sentences = [text for text in texts if FLAG.search(text) and text.endswith(".")]
    assert sentences
    shown = [without_flags(f"It failed.{text}") for text in sentences]
    assert not [text for text in shown if FLAG.search(text)]


def test_the_notes_of_a_file_name_no_flag_in_the_window(window, state, tmp_path):
    path = tmp_path / "mine.csv"
    path.write_text("year,female life expectancy\n1990,70\n1995,71\n2000,72\n2005,73\n")
    state.set_panel(load_panel([path]))
    assert any("--country" in note for note in state.panel.notes)
    tab = window.show_tab("data")
    tab.views.show_check()
    shown = [notice.text() for notice in tab.findChildren(Notice)]
    for findings in tab.findChildren(FindingsList):
        shown += [findings.item(row).text() for row in range(findings.count())]
    assert any("which country" in text for text in shown)
    assert not any(map(FLAG.search, shown))


@pytest.mark.parametrize("values", [[1.0] * 99 + [123456.0], [-123456.0, 1.0]])
def test_a_refilled_table_has_room_for_its_longest_number(show, values):
    table = show(FrameTable())
    table.set_frame(pd.DataFrame({"x": [1.0]}))
    table.set_frame(pd.DataFrame({"x": values}))
    assert table.view.columnWidth(0) > table.fontMetrics().horizontalAdvance("123456.00")


def test_a_cell_that_the_edge_cuts_does_not_pass_for_a_shorter_number(show, qtbot):
    table = show(FrameTable())
    table.set_frame(pd.DataFrame({"x": [73.66]}))
    view = table.view

    def last_pixels(overhang):
        view.setColumnWidth(0, view.viewport().width() + overhang)
        return view.viewport().grab().toImage().copy(view.viewport().width() - 60, 0, 60, 20)

    assert last_pixels(10) == last_pixels(0)


def test_the_editor_of_a_value_shows_all_its_digits(show):
    table = show(ValueTable())
    table.show_panel(small_panel(), "female", 0)
    table.view.edit(table.view.currentIndex())
    editor = table.view.findChild(QLineEdit)
    assert len(editor.text()) == 11
    assert editor.width() > editor.fontMetrics().horizontalAdvance(editor.text()) + 8

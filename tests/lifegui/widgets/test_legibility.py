import ast
import re
from pathlib import Path

import pandas as pd
import pytest
from PySide6.QtWidgets import QLineEdit

import engine
from engine.errors import DataError
from engine.loading import load_panel
from engine.messages import without_flags
from lifegui.tabs.data.findings_list import FindingsList
from lifegui.tabs.data.importing import ImportDialog
from lifegui.tabs.data.sources import Source
from lifegui.tabs.data.value_table import ValueTable
from lifegui.widgets import FrameTable, Notice
from tests.support.bayes import small_panel

FLAG = re.compile(r"(?<![\w-])--[a-z]{2}")
WITH_FLAGS = (
    "name,size\nrope,3\nnail,5\n",
    "country,year,sex,life expectancy\nChad,1990,male,50\nChad,1991,male,50,5\n",
    "country,year,sex,life expectancy\nChad,1990,male,50\nChad,1991,male,-5\nChad,1992,male,51\n",
    "country,year,life expectancy\nChad,1990,50\nChad,1991,51\n",
    "country,year,sex,deaths\nChad,1990,male,5000\nChad,1991,male,5100\n",
    "country,year,fertility rate\nChad,1990,7.1\nChad,1991,7.2\n",
    "year,female life expectancy\n1990,70\n1995,71\n",
)


def test_no_flag_of_the_engine_stands_outside_a_part_for_commands():
    def flags_in(node):
        if isinstance(node, ast.Call) and ast.unparse(node.func) in ("flag", "for_commands"):
            return []
        is_flag = isinstance(node, ast.Constant) and FLAG.search(str(node.value))
        inner = (text for child in ast.iter_child_nodes(node) for text in flags_in(child))
        return [node.value] if is_flag else list(inner)

    found = {
        path.name: flags
        for path in Path(engine.__file__).parent.rglob("*.py")
        if "older" not in path.parts  # which knows the texts of old files
        and (flags := flags_in(ast.parse(path.read_text(encoding="utf-8"))))
    }
    assert set(found) == {"questions.py"}  # a question's flag is a field of its own


def test_no_flag_reaches_the_window_from_what_the_reader_says(show, settle, tmp_path):
    paths = sorted((Path(__file__).parents[2] / "engine" / "reading" / "cases").iterdir())
    for number, content in enumerate(WITH_FLAGS):
        paths.append(tmp_path / f"table{number}.csv")
        paths[-1].write_text(content)
    said = set()
    for files in (*([path] for path in paths), paths[-3:]):
        dialog = ImportDialog(None, "anything", Source(tuple(files)))
        settle()
        shown = [dialog.question.text()]
        shown += [dialog.findings.item(row).text() for row in range(dialog.findings.count())]
        told = [finding.text for finding in dialog.attempt.findings]
        try:
            load_panel(files)
        except DataError as error:
            told.append(str(error))
        dialog.deleteLater()
        assert not [text for text in (*shown, *map(without_flags, told)) if FLAG.search(text)]
        said |= set(re.findall(r"--[a-z-]+", " ".join(told)))
    assert said >= {"--country", "--holds", "--measure", "--sex", "--skip-bad-cells"}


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

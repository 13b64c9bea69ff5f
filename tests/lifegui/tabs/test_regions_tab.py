from dataclasses import replace
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
from PySide6.QtCore import Qt

from engine.analysis.adjustments import shift
from engine.analysis.analyses import Analyses
from engine.analysis.chart_texts import ChartTexts
from engine.analysis.places.regions import Region
from engine.loading import load_population
from engine.storage.run_file import load_study, save_study
from lifegui.tabs.regions import weights_bar
from lifegui.tabs.regions.tab import RegionsTab
from tests.support.analysis import BHUTAN
from tests.support.bayes import small_run
from tests.support.driving import choose, in_next_dialog, layer, open_page, wait_until_idle


@pytest.fixture
def settle(qtbot):
    return lambda: wait_until_idle(qtbot)


@pytest.fixture
def page(state, show, settle):
    state.set_run(small_run())
    tab = show(RegionsTab(state))
    settle()
    yield tab.regions


@pytest.fixture
def pick(page, qtbot, settle):
    def click_on(name):
        (item,) = page.list.findItems(name, Qt.MatchFlag.MatchExactly)
        page.list.scrollToItem(item)
        at = page.list.visualItemRect(item).center()
        qtbot.mouseClick(page.list.viewport(), Qt.MouseButton.LeftButton, pos=at)
        settle()

    return click_on


def females(key):
    return small_run().projection.find(key, "female")


def shown_median(page):
    return layer(page.views.chart, "Median").y[1:]


def test_without_a_projection_the_tab_offers_to_run(state, show, qtbot, settle):
    tab = show(RegionsTab(state))
    assert tab.empty.isVisible()
    state.set_run(small_run())
    settle()
    assert tab.regions.views.chart.figure.title == "World, females"
    assert tab.regions.views.chart.figure.source.endswith("Data: Simulated data.")
    state.set_run(replace(small_run(), projection=None))
    assert tab.empty.isVisible()


def test_a_un_region_is_shown_at_once_and_saved_on_request(page, pick, state, settle, dialogs):
    pick("Eastern Asia")
    assert np.array_equal(shown_median(page), females("392").median)
    assert any(
        "China" in text and "not in this run" in text for text in page.views.chart.figure.cautions
    )
    assert state.analyses.is_empty
    page.save_button.click()
    settle()
    assert state.projection.find("name:Eastern Asia", "male") is not None
    dialogs.will_click("Remove")
    page.remove_button.click()
    assert state.analyses.is_empty
    page.save_all_button.click()
    settle()
    assert {"World", "Europe", "Southern Asia"} <= {r.name for r in state.analyses.regions}


def test_a_region_is_built_by_list_map_and_typing(page, state, settle, qtbot):
    def build(dialog):
        dialog.name.setText("<b>x</b>")
        dialog.accept()
        assert "at least one country" in dialog.notice.text()
        qtbot.keyClicks(dialog.list.search, "nep\r")
        for key in ("356", "392", "392"):
            dialog.map.picked.emit(key)
        qtbot.keyClicks(dialog.typed, "Narnia\r")
        assert "Narnia" in dialog.notice.text()
        dialog.typed.setText("PAK, Bhutan")
        dialog.add_button.click()
        assert dialog.map.figure.title == "4 members: Bhutan, India, Nepal and Pakistan"
        dialog.accept()

    in_next_dialog(build)
    page.new_button.click()
    settle()
    assert page.views.chart.figure.title == "<b>x</b>, females"
    open_page(page.views, "Members")
    assert list(page.views.members.shown_frame()["code"]) == [356, 586, 524, 64]
    assert "Bhutan (not in this run)" in page.views.coverage.text()

    def rename(dialog):
        dialog.name.setText("Ours")
        dialog.typed.setText("Bangladesh")
        dialog.add_button.click()
        dialog.accept()

    in_next_dialog(rename)
    page.edit_button.click()
    settle()
    assert [region.name for region in state.analyses.regions] == ["Ours"]
    assert list(page.views.members.shown_frame()["code"]) == [356, 586, 50, 524, 64]


def test_each_kind_of_weights_reaches_the_chart(page, pick, settle, monkeypatch, tmp_path):
    def median_with(brazil):
        paths = brazil * females("76").trajectories + (1 - brazil) * females("152").trajectories
        return np.median(paths, axis=0)

    pick("South America")
    changing = shown_median(page)
    page.weights.fixed.click()
    settle()
    assert np.allclose(shown_median(page), median_with(208.7 / (208.7 + 19.4)), atol=0.03)
    assert not np.array_equal(shown_median(page), changing)
    choose(page.weights.source, "Equal")
    settle()
    assert np.allclose(shown_median(page), median_with(0.5))

    def type_in(dialog):
        for member, box in dialog.boxes.items():
            box.setValue({76: 1, 152: 3}.get(member.code, 0))
        dialog.accept()

    in_next_dialog(type_in)
    choose(page.weights.source, "Type them in…")
    settle()
    assert np.allclose(shown_median(page), median_with(0.25))
    (tmp_path / "weights.csv").write_text("country,weight\nBrazil,1\nChile,9\n")
    answers = [None, SimpleNamespace(population=load_population([tmp_path / "weights.csv"]))]
    monkeypatch.setattr(weights_bar, "import_data", lambda *_: answers.pop(0))
    choose(page.weights.source, "From a file…")
    assert page.weights.source.currentText() == "typed numbers"
    choose(page.weights.source, "From a file…")
    settle()
    assert np.allclose(shown_median(page), median_with(0.1))


def test_correlation_is_shown_and_can_be_switched_on(page, pick, state, settle):
    pick("Southern Asia")
    independent = shown_median(page)
    page.weights.correlated.click()
    settle()
    assert state.analyses.regions[0].correlated
    assert not np.array_equal(shown_median(page), independent)
    open_page(page.views, "Correlation")
    drawn = page.views.heat_map.figure.layers[0].values
    open_page(page.views, "Correlation table")
    assert drawn.shape == (6, 6)
    assert np.array_equal(page.views.matrix.shown_frame().iloc[:, 1:], drawn)


def test_a_cancelled_change_leaves_the_region_as_it_was(page, pick, state, settle):
    pick("Southern Asia")
    page.weights.correlated.click()
    page.runner.cancel()
    settle()
    assert state.analyses.is_empty and not page.weights.correlated.isChecked()


def test_the_export_has_the_numbers_and_marks_of_the_chart(
    page, pick, state, settle, dialogs, tmp_path
):
    pick("Eastern Asia")
    japan = females("392")
    state.set_analyses(Analyses((shift(japan, 2, japan.future[0], japan.future[-1]),)))
    settle()
    assert np.allclose(shown_median(page), japan.median + 2)
    open_page(page.views, "Table")
    assert "Adjusted by the user in Japan" in page.views.table_cautions.text()
    dialogs.will_choose(tmp_path / "region.csv")
    page.views.table.export_button.click()
    settle()
    exported = pd.read_csv(tmp_path / "region.csv")
    assert np.allclose(exported["median"].dropna(), japan.median + 2)
    assert "Adjusted" in exported["notes"][0] and "Not converged" in exported["notes"][0]


def test_a_reworded_source_reaches_the_exported_table(page, pick, state, settle, dialogs, tmp_path):
    pick("Eastern Asia")
    source = page.views.chart.figure.source
    open_page(page.views, "Table")
    state.change("editing the chart", chart_texts=ChartTexts(sources={source: "Our office."}))
    dialogs.will_choose(tmp_path / "region.csv")
    page.views.table.export_button.click()
    settle()
    notes = pd.read_csv(tmp_path / "region.csv")["notes"][0]
    assert "Our office." in notes and source not in notes


def test_regions_come_from_a_file_and_a_bad_one_changes_nothing(
    page, state, settle, dialogs, tmp_path
):
    for last in ("Narnia", "Japan"):
        (tmp_path / "mine.csv").write_text(f"region,country\nA,India\nA,Nepal\nB,{last}\n")
        assert state.analyses.is_empty
        dialogs.will_choose(tmp_path / "mine.csv")
        page.file_button.click()
        settle()
    assert "row 4, column B" in dialogs.take_message()
    assert [region.name for region in state.analyses.regions] == ["A", "B"]
    assert page.views.chart.figure.title == "A, females"


def test_a_region_that_does_not_suit_the_run_says_why(page, pick, state):
    state.set_analyses(Analyses(regions=(Region("Far", (BHUTAN,), None),)))
    pick("Far")
    assert "none of its members (Bhutan)" in page.notice.text()
    assert not page.views.isVisible() and page.edit_button.isVisible()


def test_a_region_by_life_table_is_drawn_and_saved(page, state, settle, tmp_path):
    mean = shown_median(page)
    page.weights.life_table.click()
    settle()
    assert not np.allclose(shown_median(page), mean, 0, 0.1)
    assert any("own life table" in text for text in page.views.chart.figure.cautions)
    save_study(tmp_path / "run.h5", state.study)
    assert load_study(tmp_path / "run.h5").analyses.regions[0].life_table
    state.undo()
    settle()
    assert not page.weights.life_table.isChecked()

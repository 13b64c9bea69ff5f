from contextlib import closing

import numpy as np
import pytest
from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QApplication

from engine.bayes import fitting
from engine.bayes.fitting import sample, start_run
from lifegui.work.preferences import remember
from tests.support.bayes import quick_settings, small_panel, small_run


@pytest.fixture
def view(window, state, monkeypatch):
    monkeypatch.setattr(fitting, "_SECONDS_BETWEEN_SNAPSHOTS", 0)
    return window.show_tab("run").chains.provisional


def after_one_block(panel, **changes):
    with closing(sample(start_run(panel, quick_settings(**changes)), workers=1)) as snapshots:
        return next(snapshots).run


def title_of(view, qtbot):
    qtbot.waitUntil(lambda: view.chart.figure is not None, timeout=60_000)
    return view.chart.figure.title


def test_the_chosen_country_is_shown_while_the_chains_run(view, window, state, qtbot, settle):
    remember("workers", 1)
    state.set_panel(small_panel())
    state.set_settings(quick_settings(warm_up=1_000_000))
    state.set_location("392")
    window.run_button.click()
    assert title_of(view, qtbot) == "Provisional: Japan, females"
    assert state.running
    assert view.chart.isVisible()
    assert view.chart.figure.cautions[0].startswith("Provisional")
    first = view.chart.figure
    qtbot.waitUntil(lambda: view.chart.figure is not first, timeout=60_000)
    window.control.pause()
    settle()
    final = small_run().projection.find("392", "female")
    median = next(layer for layer in view.chart.figure.layers if layer.label == "Median")
    assert median.y[-1] == pytest.approx(final.median[-1], abs=1.5)


def test_it_cannot_be_exported_and_gives_way_to_the_projection(view, state, qtbot, settle):
    state.set_run(after_one_block(small_panel()))
    assert title_of(view, qtbot) == "Provisional: Afghanistan, females"
    assert not view.chart.export_button.isVisible()
    assert not view.chart.edit_button.isVisible()
    assert not view.chart.menu.actions()
    view.chart.canvas.customContextMenuRequested.emit(QPoint(20, 20))
    assert QApplication.activePopupWidget() is None
    state.set_run(small_run())
    settle()
    assert not view.isVisible()


def test_a_location_that_is_only_projected_can_be_chosen(view, state, qtbot, settle):
    state.set_run(after_one_block(small_panel(), method="adaptive"))
    title_of(view, qtbot)
    qtbot.keyClicks(view.place, "K")
    assert state.location == "404"
    assert view.chart.figure is None  # never the last country's chart under this one's name
    assert title_of(view, qtbot) == "Provisional: Kenya, females"
    settle()


def test_a_location_without_data_says_so(view, state, settle):
    panel = small_panel(("female",))
    panel.values["female"][panel.row("4")] = np.nan
    state.set_run(after_one_block(panel))
    settle()
    assert view.chart.placeholder.text() == "Afghanistan has no projection for females in this run."

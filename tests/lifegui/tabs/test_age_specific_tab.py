from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractButton, QAbstractSpinBox, QComboBox

from engine.cautions import briefed
from engine.data.location import Location
from engine.storage.run_file import load_study, save_study
from lifegui.tabs.age_specific.tab import AgeSpecificTab
from lifegui.tabs.age_specific.views import COMPARE, VIEWS
from lifegui.tabs.data.importing import ImportDialog
from lifegui.work.state import AppState
from tests.support.bayes import small_run
from tests.support.rates import ABRIDGED, simulated


class User:
    def __init__(self, tab, settle):
        self.tab, self.settle, self.display = tab, settle, tab.pages.browser.display

    def fit(self, *models):
        for key, box in self.tab.form.models.items():
            if models and box.isChecked() != (key in models):
                box.click()
        self.tab.fit_button.click()
        self.settle()

    def choose(self, box, text):
        assert box.isVisible()
        box.setCurrentText(text)
        assert box.currentText() == text
        box.activated.emit(box.currentIndex())
        self.settle()

    def open_view(self, title):
        views = self.tab.pages.views
        views.setCurrentIndex([views.tabText(i) for i in range(views.count())].index(title))
        self.settle()

    @property
    def labels(self):
        return [getattr(layer, "label", "") for layer in self.display.chart.figure.layers]


@pytest.fixture
def user(state, show, settle):
    tab = show(AgeSpecificTab(state))
    tab.form.numbers["trajectories"].setValue(100)
    tab.form.numbers["error_rounds"].setValue(10)
    tab.form.numbers["components"].setValue(2)
    return User(tab, settle)


def test_one_click_compares_models_on_the_danish_example(user, state):
    assert user.tab.pages.empty.isVisible()
    user.fit()
    assert len(state.rates) == 10
    assert {"Lee-Carter", "Hyndman-Ullah", "Direct extrapolation"} <= set(user.labels)
    assert "observed rates: Lee-Miller" in user.display.chart.figure.subtitle
    assert "Run tab" in user.tab.pages.browser.bayesian_hint.text()


def test_every_view_draws_every_kind_of_model_and_names_it(user, state):
    state.set_run(small_run())
    user.fit("lee-miller", "hyndman-ullah", "direct-extrapolation", "bayesian")
    for view in VIEWS:
        if view is COMPARE:
            continue
        user.open_view(view.title)
        for result in state.rates[::2]:
            user.choose(user.tab.pages.browser.model, result.title)
            assert user.display.chart.figure.subtitle == result.description
            assert user.display.table.model.rowCount() > 0
            assert not user.display.chart.grab().isNull()


def test_the_life_table_opens_on_a_round_year(user):
    user.fit("lee-carter")
    user.open_view("Life table")
    assert user.tab.pages.browser.period.currentText() == "2030"


def test_the_bayesian_projection_joins_the_comparison(user, state):
    user.fit("lee-carter")
    state.set_run(small_run())
    user.settle()
    assert "Bayesian projection" in user.labels
    user.display.table_switch.click()
    user.choose(user.tab.pages.browser.period, "2041")
    row = user.display.table.shown_frame().set_index("model").loc["Bayesian projection"]
    assert row.period == "2040-2045"
    assert row["median"] == pytest.approx(state.projection.find("208", "female").median[4])


def test_the_bayesian_age_pattern_alone_and_after_a_new_run(user, state):
    state.set_run(small_run())
    user.fit("bayesian")
    user.open_view("Compare")
    assert user.labels == ["Observed", "Bayesian projection"]
    user.choose(user.tab.pages.browser.age, "60")
    assert user.labels == ["Derived from observed e0", "Recommended forecast"]
    assert not user.tab.pages.outdated.isVisible()
    state.set_run(small_run(seed=2))
    assert "Bayesian projection has changed" in user.tab.pages.outdated.text()


def test_exports_hold_the_numbers_of_the_chart_and_the_variant(user, dialogs, tmp_path):
    user.choose(user.tab.form.controls.choices["jump_off"], "Observed rates")
    user.fit("lee-carter")
    user.open_view("Life expectancy")
    user.choose(user.tab.pages.browser.sex, "Males")
    user.choose(user.tab.pages.browser.age, "60")
    drawn = user.display.chart.figure.layers[user.labels.index("Median")].y[1:]
    user.display.table_switch.click()
    buttons = {"table": user.display.table.export_button, "paths": user.display.trajectories_button}
    for name, button in buttons.items():
        dialogs.will_choose(tmp_path / f"{name}.csv")
        button.click()
        user.settle()
    table, paths = (pd.read_csv(tmp_path / f"{name}.csv") for name in buttons)
    assert table["median"].to_numpy() == pytest.approx(drawn)
    assert paths.groupby("period").value.median().to_numpy() == pytest.approx(drawn)
    assert "age 60: Denmark, males" in table.notes[0]
    assert "jump-off from observed rates" in table.notes[0]


def test_a_failed_model_is_explained_and_the_others_are_shown(user, state):
    data = simulated(ages=ABRIDGED, periods=14, step=5)
    place = Location("<b>x</b>")
    state.set_mortality((replace(data, location=place, deaths=None, exposures=None),))
    user.fit("lee-carter", "lee-miller")
    assert "Not fitted: Lee-Carter. <b>x</b>, females" in user.tab.pages.failures.text()
    assert [result.title for result in state.rates] == ["Lee-Miller"]
    kept = state.rates
    user.fit("lee-carter")
    assert state.rates is kept


def test_from_hmd_files_to_r_s_forecast(user, state, dialogs, shared, monkeypatch):
    def use_the_data(dialog):
        user.settle()
        dialog.use_button.click()
        return dialog.result()

    monkeypatch.setattr(ImportDialog, "exec", use_the_data)
    dialogs.will_choose(*(shared / f"data/hmd/HUN.{k}_1x1.txt" for k in ("Deaths", "Exposures")))
    form = user.tab.form
    form.population.open_button.click()
    assert form.population.place.currentText() == "Hungary"
    form.controls.ticks["smooth_old_ages"].setChecked(False)
    form.numbers["first_year"].setValue(1960)
    form.numbers["last_year"].setValue(2014)
    user.fit("lee-carter", "booth-maindonald-smith")
    user.display.table_switch.click()
    user.choose(user.tab.pages.browser.period, "2034")
    table = user.display.table.shown_frame()
    assert table.period.tolist() == ["2034"] * 2
    assert table.central.tolist() == pytest.approx([81.15, 82.87], abs=0.01)
    assert table.fitted.tolist() == ["1960–2014", "1992–2014"]


def test_many_warnings_are_grouped_on_the_chart_and_whole_in_the_notes(user, state):
    state.set_mortality((simulated(pace=-0.3),))
    user.fit(*list(user.tab.form.models)[1:8])
    falls = [
        text for text in briefed(user.display.chart.figure.cautions) if "below its peak" in text
    ]
    assert len(falls) == 1
    assert all(result.title in falls[0] for result in state.rates)
    assert user.display.notes.toPlainText().count("birth falls: from") == 7


def test_changed_choices_are_pointed_out(user, dialogs):
    user.fit("lee-carter")
    assert not user.tab.pages.outdated.isVisible()
    first_year = user.tab.form.numbers["first_year"]
    first_year.setValue(2012)
    user.tab.form.numbers["last_year"].setValue(2011)
    assert "Press Fit models" in user.tab.pages.outdated.text()
    user.fit()
    assert "before the first year" in dialogs.take_message()
    user.tab.form.numbers["last_year"].setValue(2012)
    first_year.setValue(1974)
    assert not user.tab.pages.outdated.isVisible()


def test_a_reopened_run_shows_its_results_and_repeats_them(user, state, show, settle, tmp_path):
    state.set_mortality((simulated("male"),))
    user.tab.form.numbers["first_year"].setValue(1990)
    user.tab.form.numbers["open_age"].setValue(90)
    user.fit("lee-miller", "direct-extrapolation")
    save_study(tmp_path / "run.h5", state.study)
    later = AppState()
    later.set_study(load_study(tmp_path / "run.h5"))
    again = User(show(AgeSpecificTab(later)), settle)
    again.open_view("Compare")
    assert again.display.table.shown_frame().equals(user.display.table.shown_frame())
    assert not again.tab.pages.outdated.isVisible()
    again.fit()
    for before, after in zip(state.rates, later.rates, strict=True):
        assert np.array_equal(
            before.life_expectancy().trajectories, after.life_expectancy().trajectories
        )


def test_a_backtest_can_be_cancelled_and_run(user, qtbot):
    page = user.tab.pages.backtest
    user.open_view("Backtest")
    with qtbot.waitSignal(page.runner.progressed, check_params_cb=lambda done, _: done > 0):
        page.run_button.click()
    cancel = next(
        b for b in page.findChildren(QAbstractButton) if b.text() == "Cancel" and b.isVisible()
    )
    qtbot.mouseClick(cancel, Qt.MouseButton.LeftButton)
    user.settle()
    assert page.display.content is None
    user.tab.form.tick_only({"lee-carter", "lee-miller"})
    page.years.setValue(3)
    page.run_button.click()
    user.settle()
    assert page.display.table.shown_frame().n.tolist() == [6, 4, 2] * 2
    user.choose(page.measure, "e0 within the 80% interval (%)")
    assert page.display.chart.figure.layers[-1].value == 80
    assert "Data: " in page.display.chart.figure.source and not user.tab.pages.outdated.isVisible()
    user.tab.form.models["lee-miller"].click()
    assert "other choices" in user.tab.pages.outdated.text()


def test_every_chart_credits_its_data(user):
    user.fit("lee-miller")
    source = user.tab.form.population.value()[0].source.rstrip(".")
    for index in range(user.tab.pages.views.count() - 1):
        user.tab.pages.views.setCurrentIndex(index)
        user.settle()
        assert user.display.content.drawing.source.count(source) == 1


def test_it_fits_a_small_screen(user):
    assert user.tab.minimumSizeHint().width() <= 1280
    user.fit("lee-miller")
    for index in range(user.tab.pages.views.count()):
        user.tab.pages.views.setCurrentIndex(index)
        user.display.table_switch.click()
        user.settle()
        assert user.tab.minimumSizeHint().width() <= 1280


def test_every_control_has_a_tooltip(user):
    parts = (user.tab.form, user.tab.pages.browser, user.tab.pages.backtest)
    kinds = (QAbstractButton, QAbstractSpinBox, QComboBox)
    controls = [control for part in parts for kind in kinds for control in part.findChildren(kind)]
    named = [c for c in controls if not isinstance(c, QAbstractButton) or c.text()]
    assert len(named) > 40
    assert [control for control in named if not control.toolTip()] == []

"""A seeded user does one thing after another in the main window, mostly without waiting.

Set LIFEGUI_WALKS to a larger number for a longer search.
"""

import os
import random
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtWidgets import QTabBar

from engine.analysis.analyses import full_projection
from engine.bayes.project.projecting import project
from engine.storage.study import Study
from lifegui.shell.tab_pages import TABS
from lifegui.widgets import dialogs as dialog_functions
from tests.support import everything as make
from tests.support.everything import tiny_run
from tests.support.own import own_series

STEPS = 40


class User:
    def __init__(self, window, seed, path):
        self.window, self.state, self.path = window, window.state, path
        self.random = random.Random(seed)

    def answer(self, box):
        box.deleteLater()
        return self.random.choice([button.text() for button in box.buttons()])

    def act(self):
        window, state = self.window, self.state
        acts = [self.look, self.look, self.change_setting, self.change_own, self.pick_location]
        acts += [window.edit_menu.undo_action.trigger, window.edit_menu.redo_action.trigger]
        acts += [window.run_button.click, window.document.save, self.open, self.interrupt]
        if state.projection is not None:
            acts += [self.analyse, window.edit_menu.keep_action.trigger, self.return_to_scenario]
            acts += [self.show_both]
        self.random.choice(acts)()

    def look(self):
        tab = self.window.show_tab(self.random.choice(TABS).name)
        for bar in tab.findChildren(QTabBar):
            bar.setCurrentIndex(self.random.randrange(bar.count()))

    def show_both(self):
        tab = self.window.show_tab("projections")
        tab.views.setCurrentWidget(tab.fan)
        tab.fan.method.both.click()

    def pick_location(self):
        self.state.set_location(self.random.choice([make.KEY, "name:atlantis", None]))

    def change_setting(self):
        options = {
            "method": ("classic", "adaptive"),
            "end_year": (2030, 2045),
            "trajectories": (100, 200),
            "crisis_years": ((), (2016,)),
            "seed": (1, 2),
        }
        name = self.random.choice(list(options))
        value = self.random.choice(options[name])
        self.state.set_settings(replace(self.state.settings, **{name: value}))

    def change_own(self):
        last = self.random.choice([0, 66, 68])
        series = own_series({1991: 60, 2002: 63.5, 2018: last or 1}, sexes=("female",))
        self.state.change("own series", own_series=(series,) if last else ())

    def analyse(self):
        choices = [make.adjust, make.add_areas, make.correct_value]
        self.random.choice(choices + [make.add_region] * (not self.state.analyses.regions))(
            self.state
        )

    def return_to_scenario(self):
        if scenarios := self.state.study.scenarios:
            self.window.keeper.return_to(self.random.choice(scenarios))

    def open(self):
        if self.path.exists():
            self.window.document.open(self.path)

    def interrupt(self):
        self.random.choice([self.window.control.pause, self.window.control.stop])()


def assert_is_what_it_claims(window):
    state, run = window.state, window.state.run
    if run.projection is None:
        return
    afresh = project(replace(run, projection=None))
    for shown in state.projection.forecasts:
        true = full_projection(afresh, state.analyses).find(shown.location.key, shown.sex)
        np.testing.assert_array_equal(shown.median, true.median)
    tab = window.show_tab("projections")
    tab.views.setCurrentWidget(tab.fan)
    chosen = state.projection.find(tab.browser.key, "female")
    np.testing.assert_allclose(tab.fan.table.shown_frame()["median"], chosen.median, atol=0.006)
    assert run.settings.method in tab.fan.chart.figure.subtitle
    if (run.panel, run.settings, run.own) != (state.panel, state.settings, state.own_series):
        assert window.outdated_notice.text()


@pytest.mark.parametrize("seed", range(int(os.environ.get("LIFEGUI_WALKS", 1))))
def test_the_results_are_always_what_they_claim(window, qtbot, settle, monkeypatch, tmp_path, seed):
    user = User(window, seed, tmp_path / "walk.h5")
    monkeypatch.setattr(dialog_functions, "_show_box", user.answer)
    monkeypatch.setattr(dialog_functions, "_show_file_dialog", lambda _: [user.path])
    monkeypatch.setattr(dialog_functions, "_show_input", lambda dialog: dialog.textValue())
    window.document.replace(Study(tiny_run()))
    for step in range(1, STEPS + 1):
        user.act()
        qtbot.wait(user.random.choice([0, 0, 10, 80]))
        if step % 10 == 0:
            settle()
            assert_is_what_it_claims(window)

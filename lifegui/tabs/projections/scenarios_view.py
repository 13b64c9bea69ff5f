"""Results kept under a name: two on a chart, their differences, and what differs between them."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QMenu, QPushButton

from engine.analysis.scenarios.differences import what_differs
from engine.analysis.scenarios.scenario import PRESENT, Scenario
from engine.data.location import Sex
from engine.errors import DataError
from engine.exports.comparison_tables import compare, write_comparison
from engine.progress import Progress
from lifegui.charts import Chart
from lifegui.charts.results.charted_run import Results
from lifegui.charts.results.scenarios import scenarios_figure
from lifegui.tabs.projections.browser import Browser
from lifegui.tabs.projections.comparison_panel import ComparisonPanel
from lifegui.tabs.projections.controls import Choice, interval_choice
from lifegui.tabs.projections.view import View, beside_chart
from lifegui.widgets import EmptyScreen, button, check_box, dialogs
from lifegui.widgets.basics import add_action, explained
from lifegui.widgets.layouts import STRETCH, holder, row, stack
from lifegui.work.scenario_keeper import KEEP_TIP, ScenarioKeeper

_INTRODUCTION = (
    "Compare scenarios",
    "Keep the present result under a name. Then change the method, an adjustment, your series, "
    "the data or the settings. Both results appear here, with their differences.",
)
_FROM_FILE = ("Add a saved run…", "Keep the result of another run file as a scenario.")
_NARROWEST_CHOICE, _WIDEST_CHOICE = 100, 220


class ScenariosView(View):
    PAGE = ("scenarios", "Scenarios", "Keep a result under a name, and compare it with others.")

    def __init__(self, browser: Browser) -> None:
        super().__init__(browser)
        self.keeper = keeper = ScenarioKeeper(browser.state, self, browser.opener)
        self._names: list[str] = []
        self._is_picked = False
        self.first: Choice[str] = Choice("A: the result that differences are measured from.")
        self.second: Choice[str] = Choice("B: the result that is compared with A.")
        self.intervals = interval_choice((80,))
        self.show_all = check_box("Chart all", "Draw every scenario, not only A and B.")
        self.keep_button = button("Keep as scenario…", KEEP_TIP, keeper.keep)
        tooltip = "Rename or remove a scenario, or go back to it."
        self.manage_button = explained(QPushButton("Manage"), tooltip)
        self.menu = QMenu(self.manage_button, toolTipsVisible=True)
        self.manage_button.setMenu(self.menu)
        self.chart, self.panel = Chart(), ComparisonPanel(self._export)
        self.empty = EmptyScreen(*_INTRODUCTION)
        self.first_keep_button = self.empty.add_button("Keep as scenario…", KEEP_TIP, keeper.keep)
        self.empty.add_button(*_FROM_FILE, keeper.add_from_file)
        self._lay_out()
        browser.exporter.busy_changed.connect(self.panel.export_button.setDisabled)
        self.menu.aboutToShow.connect(self.fill_menu)
        for choice in (self.first, self.second):
            choice.changed.connect(self._note_pick)
        self.watch(self.first.changed, self.second.changed, self.intervals.changed)
        self.watch(self.show_all.toggled, browser.state.changes_of("scenarios"))

    def draw(self, results: Results) -> None:
        everything = self._everything()
        self._pages.setCurrentIndex(len(everything) > 1)
        for control in (self.sex_choice, self._choices):
            control.setVisible(len(everything) > 1)
        self._offer([each.name for each in everything])
        if len(everything) > 1:
            if not self._is_picked:
                self.first.prefer(_worth_comparing(*everything).name)
            self._draw_pair(everything, self.offer_sexes(results.sexes_of(self.browser.key)))

    def fill_menu(self) -> None:
        self.menu.clear()
        keeper = self.keeper
        for scenario in self.browser.state.study.scenarios:
            menu = self.menu.addMenu(scenario.name.replace("&", "&&"))
            menu.setToolTipsVisible(True)
            add_action(menu, "Rename…", "Give it another name.", partial(keeper.rename, scenario))
            tip = "Use its data, settings, adjustments and regions again."
            add_action(menu, "Go back to it", tip, partial(keeper.return_to, scenario))
            add_action(menu, "Remove", "Undo brings it back.", partial(keeper.remove, scenario))
        self.menu.addSeparator()
        add_action(self.menu, *_FROM_FILE, keeper.add_from_file)

    def _lay_out(self) -> None:
        for choice in (self.first, self.second, self.intervals):
            choice.setMinimumWidth(_NARROWEST_CHOICE)
            choice.setMaximumWidth(_WIDEST_CHOICE)
        pair = (" A", self.first, " B", self.second, self.intervals, self.show_all)
        self._choices = holder(row(*pair, STRETCH, self.keep_button, self.manage_button))
        self.controls.addWidget(self._choices, 1)
        self._pages = stack(self.empty, beside_chart(self.chart, self.panel))
        self.column.addWidget(self._pages, 1)

    def _everything(self) -> list[Scenario]:
        present = self.keeper.present
        assert present is not None
        return [present, *self.browser.state.study.scenarios]

    def _offer(self, names: list[str]) -> None:
        """A new name is put against the present result; a renamed scenario keeps its place."""
        new = [name for name in names if name not in self._names]
        is_renamed = len(names) == len(self._names)
        options = {name: name for name in names}
        self.first.set_options(options, new[-1] if new else names[-1])
        self.second.set_options(options, new[-1] if new and is_renamed else PRESENT)
        if new and not is_renamed:
            self._is_picked = False
            self.second.prefer(PRESENT)
        elif names != self._names and self.first.value() == self.second.value():
            self.first.prefer(names[-1])
            self.second.prefer(PRESENT)
        self.show_all.setVisible(len(names) > 2)
        self._names = names

    def _note_pick(self) -> None:
        self._is_picked = True

    def _pair(self, everything: list[Scenario]) -> tuple[Scenario, Scenario]:
        by_name = {each.name: each for each in everything}
        return by_name[self.first.value()], by_name[self.second.value()]

    def _draw_pair(self, everything: list[Scenario], sex: Sex) -> None:
        key, intervals, pair = self.browser.key, self.intervals.value(), self._pair(everything)
        present_on_top = (*everything[1:], everything[0])
        drawn = [each for each in present_on_top if each in pair or self.show_all.isChecked()]
        colours = [everything.index(each) for each in drawn]
        try:
            self.chart.set_figure(scenarios_figure(drawn, key, sex, intervals, colours))
        except DataError as refusal:
            self.chart.clear(str(refusal))
        self.panel.show_pair(*pair, intervals, (key, sex))

    def _export(self) -> None:
        first, second = self._pair(self._everything())
        name = f"{first.name} and {second.name}.xlsx"
        texts = self.browser.state.study.chart_texts

        def write(path: Path, _: Progress) -> None:
            comparison = compare(first, second)
            notes = [*map(texts.credit, comparison.notes)]
            write_comparison(replace(comparison, notes=notes), path)

        if path := dialogs.save_file(self, "Export the comparison", dialogs.TABLE_FILES, name):
            self.browser.exporter.start(
                partial(write, path),
                lambda _: self.browser.state.notify(f"Saved {path}"),
                f"Saving {path.name}…",
            )


def _worth_comparing(present: Scenario, *kept: Scenario) -> Scenario:
    """The latest that differs from the present result: one just kept would show only zeros."""
    return next((each for each in reversed(kept) if what_differs(present, each)), kept[-1])

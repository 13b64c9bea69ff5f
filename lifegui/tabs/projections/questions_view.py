"""Questions about the picked location, each answered in a sentence."""

import math
from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QFrame, QScrollArea, QWidget

from engine.analysis.adjustments import ADJUSTED, is_adjusted
from engine.analysis.questions import chances
from engine.analysis.questions.crossovers import Crossovers, crossovers
from engine.cautions import briefed, concerning, gravest_first, note, warnings_among
from engine.data.calendar import Period
from engine.data.location import Sex
from engine.data.panel import HIGHEST_LIFE_EXPECTANCY
from engine.data.text import listing, plain
from engine.errors import LifeGUIError
from engine.projection import Forecast
from lifegui.charts.results.charted_run import Results, usual_period
from lifegui.shell.theme import styled
from lifegui.tabs.projections.browser import Browser
from lifegui.tabs.projections.controls import Choice, period_options
from lifegui.tabs.projections.view import View
from lifegui.widgets import NumberBox, TaskBar, button, hint, plain_label
from lifegui.widgets.layouts import STRETCH, column, holder, row
from lifegui.work.tasks import TaskRunner

_ROUND_LEVEL = 5


class QuestionCard(QFrame):
    def __init__(self, *question: QWidget | str) -> None:
        super().__init__()
        styled(self, "card")
        self.answer = styled(plain_label(), "heading")
        self.answer.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._all_cautions: Sequence[str] = ()
        self.cautions = styled(plain_label(), "caution")
        self.copy_button = button("Copy", "Copy the answer, with its cautions.", self._copy)
        top = row(*question, STRETCH, self.copy_button)
        self.column = column(top, self.answer, self.cautions, margins=(14, 10, 10, 12))
        self.setLayout(self.column)

    def show_answer(self, sentence: str, cautions: Sequence[str] = ()) -> None:
        self.answer.setText(sentence)
        self._all_cautions = gravest_first(concerning(cautions, "future"))
        self.cautions.setText(" ".join(briefed(warnings_among(self._all_cautions))))
        self.cautions.setVisible(bool(self.cautions.text()))

    def ask(self, results: Results, question: Callable[[], chances.Answer]) -> None:
        try:
            answer = question()
        except LifeGUIError as refusal:
            self.show_answer(str(refusal))
        else:
            self.show_answer(answer.sentence, _with_the_runs(results, answer.cautions))

    def _copy(self) -> None:
        QGuiApplication.clipboard().setText(" ".join([self.answer.text(), *self._all_cautions]))


class QuestionsView(View):
    PAGE = ("questions", "Questions", "Chances and timing, each in a sentence.")

    def __init__(self, browser: Browser) -> None:
        super().__init__(browser)
        self._method = hint()
        self.controls.addWidget(self._method, 1)
        self._runner = TaskRunner(self)
        self._counted: tuple[Sex, float] | None = None
        self._proposed_level = 1.0
        self.level = NumberBox(1, HIGHEST_LIFE_EXPECTANCY, 1, "A life expectancy, in years.")
        self.target = NumberBox(1, HIGHEST_LIFE_EXPECTANCY, 1, "A life expectancy, in years.")
        self.by: Choice[Period] = Choice("The last period that counts.")
        self.rival: Choice[str] = Choice("The location to be overtaken. Type to find it.")
        self.rival.setMaximumWidth(280)
        self.overtakes_by: Choice[Period] = Choice("The last period that counts.")
        self.span = NumberBox(5, 150, 0, "The years to look back, and ahead.")
        self.span.setValue(55)
        passing = ("What is the chance of reaching", self.level, "years by", self.by, "?")
        timing = ("When will it reach", self.target, "years?")
        overtaking = ("What is the chance of overtaking", self.rival, "by", self.overtakes_by, "?")
        crossing = ("How often do countries change places within", self.span, "years?")
        cards = [QuestionCard(*question) for question in (passing, timing, overtaking, crossing)]
        self.passing, self.timing, self.overtaking, self.crossing = cards
        self.crossing.column.addWidget(TaskBar(self._runner))
        area = QScrollArea(widgetResizable=True)
        area.setWidget(holder(column(*cards, STRETCH, spacing=10)))
        self.column.addWidget(area)
        self.watch(self.level.valueChanged, self.target.valueChanged, self.span.valueChanged)
        self.watch(self.by.changed, self.rival.changed, self.overtakes_by.changed)

    def draw(self, results: Results) -> None:
        sex = self.offer_sexes(results.sexes_of(self.browser.key))
        forecast = results.forecast(self.browser.key, sex)
        self._offer(results, forecast)
        self._method.setText(results.projection.model)
        level, by = self.level.value(), self.by.value()
        self.passing.ask(results, lambda: chances.chance_of_passing(forecast, level, by))
        self.timing.ask(results, lambda: chances.when_reached(forecast, self.target.value()))
        rival, until = results.forecast(self.rival.value(), sex), self.overtakes_by.value()
        self.overtaking.ask(results, lambda: chances.chance_of_overtaking(forecast, rival, until))
        if self._counted != (sex, self.span.value()):
            self._counted = sex, self.span.value()
            self._count_crossovers(results, sex)

    def forget(self) -> None:
        self._counted = None
        self._runner.cancel()

    def _offer(self, results: Results, forecast: Forecast) -> None:
        """Proposes questions worth asking of this location, where the user has asked none."""
        for choice in (self.by, self.overtakes_by):
            choice.set_options(period_options(forecast.future), usual_period(forecast.future))
        proposed = _ROUND_LEVEL * math.ceil((forecast.history[-1] + 2) / _ROUND_LEVEL)
        for box in (self.level, self.target):
            if box.value() == self._proposed_level:
                box.show_value(proposed)
        self._proposed_level = proposed
        rivals = [f for f in results.projection.forecasts if f.sex == forecast.sex]
        rivals.sort(key=lambda f: plain(f.location.name))
        goal = forecast.history[-1] + 1
        nearest = min(rivals, key=lambda f: (f is forecast, abs(f.history[-1] - goal)))
        names = {f.location.key: f.location.name for f in rivals}
        self.rival.set_options(names, nearest.location.key)
        if self.rival.value() == forecast.location.key:
            self.rival.prefer(nearest.location.key)

    def _count_crossovers(self, results: Results, sex: Sex) -> None:
        selection, projection = results.selection, results.projection
        places = zip(selection.panel.locations, selection.informs, strict=True)
        keys = {place.key for place, informs in places if informs}
        counted = [f for f in projection.forecasts if f.sex == sex and f.location.key in keys]
        adjusted = [f.location.name for f in counted if is_adjusted(f)]
        cautions = _with_the_runs(results, [f"{ADJUSTED}: {listing(adjusted)}."] * bool(adjusted))

        def show(found: Crossovers) -> None:
            scope = "These are the countries that inform the model."
            self.crossing.show_answer(f"{found.sentence} {scope}", cautions)

        self.crossing.show_answer("")
        self._runner.start(
            partial(crossovers, projection, sex, int(self.span.value()), keys),
            show,
            "Counting crossovers…",
            lambda refusal: self.crossing.show_answer(str(refusal)),
        )


def _with_the_runs(results: Results, cautions: Sequence[str]) -> tuple[str, ...]:
    return (*results.projection.cautions, *cautions, note(f"{results.projection.model}."))

"""What to fit: the population, its years and ages, and the models."""

from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QFormLayout, QHBoxLayout, QVBoxLayout, QWidget

from engine.data.population import SEX_LABELS, Sex
from engine.errors import SettingsError
from engine.rates.preparation import Population, sexes_of
from engine.rates.results import RatesResult
from engine.rates.settings import JumpOff, RatesSettings
from lifegui.tabs.age_specific.options import AdvancedOptions, ModelList, setting_box
from lifegui.widgets import ChoiceBox, FoldingSection, button, heading, plain_label

_JUMP_OFFS: dict[JumpOff, str] = {
    "model": "Each model's own",
    "fitted": "Fitted rates",
    "observed": "Observed rates",
}
_USUAL_FIRST_YEAR = 1950
_USUAL_FIT_YEARS = 30
_USUAL_HORIZON = 50


@dataclass(frozen=True)
class Request:
    population: Population
    sexes: tuple[Sex, ...]
    choices: tuple[RatesSettings, ...]


class FitForm(QWidget):
    changed = Signal()
    open_requested = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._make_controls()
        self.models, self.advanced = ModelList(), AdvancedOptions()
        self.advanced_section = FoldingSection(
            "Advanced", self.advanced, "Options of single models, trajectories and the seed."
        )
        form = QFormLayout()
        form.setVerticalSpacing(5)
        form.addRow("Sex", self.sexes)
        form.addRow("Fit to", _span(self.numbers["first_year"], self.numbers["last_year"]))
        form.addRow("Ages", _span(self.numbers["first_age"], self.numbers["open_age"]))
        form.addRow("Forecast to", self.numbers["end_year"])
        form.addRow("Jump-off", self.jump_off)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 6, 0)
        layout.setSpacing(5)
        for widget in (heading("Population"), self.population, self.open_button):
            layout.addWidget(widget)
        layout.addLayout(form)
        for part in (heading("Models"), self.models, self.advanced_section):
            layout.addWidget(part)
        layout.addStretch(1)
        self.population.activated.connect(self._suit_population)
        edits = [box.valueChanged for box in self.numbers.values()]
        edits += [self.sexes.activated, self.jump_off.activated]
        for signal in (*edits, self.models.changed, self.advanced.changed):
            signal.connect(self.changed)

    def set_populations(self, labels: dict[Population, str], chosen: Population) -> None:
        before = self.population.value() if self.population.count() else None
        self.population.set_choices(labels)
        self.population.set_value(chosen)
        if chosen != before:
            self._suit_population()

    def request(self) -> Request:
        """Raises `SettingsError` if the choices do not make sense together."""
        if not self.models.ticked():
            raise SettingsError("No model is ticked. Tick one or more under Models.")
        values = self.advanced.values()
        values.update({name: int(box.value()) for name, box in self.numbers.items()})
        choices = tuple(
            RatesSettings(key, jump_off=self.jump_off.value(), **values)
            for key in self.models.ticked()
        )
        return Request(self.population.value(), self.sexes.value(), choices)

    def show_choices(self, results: Sequence[RatesResult]) -> None:
        """Those that led to these results, whose population must be the chosen one."""
        settings = results[0].settings
        sexes = sexes_of(result.data for result in results)
        with QSignalBlocker(self):
            for name, box in self.numbers.items():
                box.show_value(getattr(settings, name) or box.value())
            if sexes in _sex_choices(self.population.value()):
                self.sexes.set_value(sexes)
            self.jump_off.set_value(settings.jump_off)
            self.models.tick_only({result.settings.model for result in results})
            self.advanced.show_settings(settings)

    def _suit_population(self) -> None:
        data = self.population.value()[0]
        first, last = data.timeline[0].start, data.timeline[-1].end
        long_enough = last - _USUAL_FIRST_YEAR >= _USUAL_FIT_YEARS
        youngest, oldest = int(data.ages[0]), int(data.ages[-1])
        ranges_and_values = {
            "first_year": (first, last, max(first, _USUAL_FIRST_YEAR) if long_enough else first),
            "last_year": (first, last, last),
            "first_age": (youngest, oldest, youngest),
            "open_age": (youngest, oldest, min(oldest, RatesSettings().open_age)),
        }
        with QSignalBlocker(self):
            self.sexes.set_choices(_sex_choices(self.population.value()))
            self.sexes.setCurrentIndex(0)
            for name, (least, most, value) in ranges_and_values.items():
                self.numbers[name].setRange(least, most)
                self.numbers[name].show_value(value)
            self.numbers["end_year"].show_value((last + _USUAL_HORIZON) // 10 * 10)
        self.changed.emit()

    def _make_controls(self) -> None:
        self.population: ChoiceBox[Population] = ChoiceBox("Whose death rates to forecast.")
        self.population.setAccessibleName("Population")
        self.open_button = button(
            "Open your own files…",
            "Deaths and exposures together, or death rates, by age and year: from the Human "
            "Mortality Database, the UN or a statistical office.",
            self.open_requested.emit,
        )
        self.sexes: ChoiceBox[tuple[Sex, ...]] = ChoiceBox("Which sexes to forecast.")
        self.jump_off = ChoiceBox(
            "Where the forecast starts. Observed rates avoid a jump from the last year, but carry "
            "its noise along. Every chart says which was used.",
            _JUMP_OFFS,
        )
        tooltips = {
            "first_year": "The first year of data that the models see.",
            "last_year": "The last year of data that the models see.",
            "first_age": "The youngest age. Life expectancy at birth needs 0.",
            "open_age": "This age and all above it form one group. Lower it if the oldest ages "
            "have few deaths.",
            "end_year": "The last year of the forecast.",
        }
        self.numbers = {name: setting_box(name, tooltip) for name, tooltip in tooltips.items()}
        self.numbers["open_age"].setSuffix("+")


def _sex_choices(population: Population) -> dict[tuple[Sex, ...], str]:
    present = sexes_of(population)
    choices: dict[tuple[Sex, ...], str] = {}
    if present[:2] == ("female", "male"):
        choices["female", "male"] = "Females and males"
    return choices | {(sex,): SEX_LABELS[sex] for sex in present}


def _span(first: QWidget, last: QWidget) -> QHBoxLayout:
    row = QHBoxLayout()
    row.addWidget(first, 1)
    row.addWidget(plain_label("–", wrap=False))
    row.addWidget(last, 1)
    return row

"""What to fit: the population, its years and ages, and the models."""

from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from engine.data.location import SEX_LABELS, Sex
from engine.errors import SettingsError
from engine.rates.catalogue import BAYESIAN
from engine.rates.patterns.built_in import is_stand_in
from engine.rates.preparation import BySex
from engine.rates.settings import JumpOff, RatesSettings
from lifegui.tabs.age_specific.options import AdvancedOptions, ModelList, setting_box
from lifegui.tabs.age_specific.populations import PopulationChooser
from lifegui.widgets import ChoiceBox, FoldingSection, heading, hint, plain_label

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
    population: BySex
    sexes: tuple[Sex, ...]
    choices: tuple[RatesSettings, ...]


class FitForm(QWidget):
    """Rates that only lend an age pattern leave nothing to choose but the sex and the end."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._usual_end: int | None = None
        self.population = PopulationChooser()
        self.models, self.advanced = ModelList(), AdvancedOptions()
        self.advanced_section = FoldingSection(
            "Advanced", self.advanced, "Smoothing, options of single models, and the seed."
        )
        self._make_controls()
        self._lay_out()
        self.population.changed.connect(self._suit_population)
        edits = [box.valueChanged for box in self.numbers.values()]
        edits += [self.sexes.activated, self.jump_off.activated]
        for signal in (*edits, self.models.changed, self.advanced.changed):
            signal.connect(self.changed)

    @property
    def has_own_rates(self) -> bool:
        return not is_stand_in(self.population.value()[0])

    def request(self) -> Request:
        """Raises `SettingsError` if the choices do not make sense together."""
        population, sexes = self.population.value(), self.sexes.value()
        numbers = {name: int(box.value()) for name, box in self.numbers.items()}
        if not self.has_own_rates:
            only = RatesSettings(BAYESIAN.key, end_year=numbers["end_year"])
            return Request(population, sexes, (only,))
        if not self.models.ticked():
            raise SettingsError("No model is ticked. Tick one or more under Models.")
        values = self.advanced.values()
        values.update(numbers, jump_off=self.jump_off.value())
        return Request(
            population, sexes, tuple(RatesSettings(key, **values) for key in self.models.ticked())
        )

    def show_choices(self, sexes: tuple[Sex, ...], choices: Sequence[RatesSettings]) -> None:
        """Those of earlier results, whose population must be the chosen one."""
        settings = choices[0]
        with QSignalBlocker(self):
            for name, box in self.numbers.items():
                box.show_value(getattr(settings, name) or box.value())
            if sexes in _sex_choices(self.population.sexes):
                self.sexes.set_value(sexes)
            if self.has_own_rates:
                self.jump_off.set_value(settings.jump_off)
                self.models.tick_only({each.model for each in choices})
                self.advanced.show_settings(settings)
        self._usual_end = None

    def follow_projection(self) -> None:
        """The end year is the projection's, unless the user has set another."""
        last = self.population.value()[0].timeline[-1].end
        usual = self.population.last_projected_year or (last + _USUAL_HORIZON) // 10 * 10
        if self.numbers["end_year"].value() == self._usual_end:
            self.numbers["end_year"].show_value(usual)
            self._usual_end = usual
        self.sexes.set_choices(_sex_choices(self.population.sexes))

    def _suit_population(self) -> None:
        data = self.population.value()[0]
        first, last = data.timeline[0].start, data.timeline[-1].end
        long_enough = last - _USUAL_FIRST_YEAR >= _USUAL_FIT_YEARS
        youngest, usual_open = int(data.ages[0]), RatesSettings().open_age
        oldest = max(int(data.ages[-1]), usual_open)
        ranges_and_values = {
            "first_year": (first, last, max(first, _USUAL_FIRST_YEAR) if long_enough else first),
            "last_year": (first, last, last),
            "first_age": (youngest, int(data.ages[-1]), youngest),
            "open_age": (youngest, oldest, usual_open),
        }
        with QSignalBlocker(self):
            for name, (least, most, value) in ranges_and_values.items():
                self.numbers[name].setRange(least, most)
                self.numbers[name].show_value(value)
            self._usual_end = int(self.numbers["end_year"].value())
            self.follow_projection()
            self.sexes.setCurrentIndex(0)
            self.advanced.leave_out_shock.setChecked(False)
            self.models.boxes[BAYESIAN.key].setChecked(bool(self.population.last_projected_year))
        for row in self._rows_of_own_rates:
            self._form.setRowVisible(row, self.has_own_rates)
        self._comparison.setVisible(self.has_own_rates)
        self._no_comparison.setVisible(not self.has_own_rates)
        self.changed.emit()

    def _lay_out(self) -> None:
        form = self._form = self.population.form
        form.addRow("Sex", self.sexes)
        form.addRow("Forecast to", self.numbers["end_year"])
        first = form.rowCount()
        form.addRow("Fit to", _span(self.numbers["first_year"], self.numbers["last_year"]))
        form.addRow("Ages", _span(self.numbers["first_age"], self.numbers["open_age"]))
        form.addRow("Jump-off", self.jump_off)
        self._rows_of_own_rates = range(first, form.rowCount())
        self._comparison = QWidget()
        column = QVBoxLayout(self._comparison)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(3)
        for part in (heading("Models"), self.models, self.advanced_section):
            column.addWidget(part)
        self._no_comparison = hint(
            "The recommended forecast takes life expectancy from the Bayesian projection, and only "
            "the age pattern from these rates.\n\nTo compare it with other models, or to backtest "
            "it, open the population's own rates."
        )
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 6, 0)
        for widget in (self.population, self._comparison, self._no_comparison):
            layout.addWidget(widget)
        layout.addStretch(1)

    def _make_controls(self) -> None:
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
            "open_age": "This age and all above it form one group. Data that stop earlier are "
            "extended.",
            "end_year": "The last year of the forecast.",
        }
        self.numbers = {name: setting_box(name, tooltip) for name, tooltip in tooltips.items()}
        self.numbers["open_age"].setSuffix("+")


def _sex_choices(present: tuple[Sex, ...]) -> dict[tuple[Sex, ...], str]:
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

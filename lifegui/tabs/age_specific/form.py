"""What to fit: the population, its years and ages, and the models."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QCheckBox, QFormLayout, QWidget

from engine.data.location import SEX_LABELS, Sex
from engine.errors import SettingsError
from engine.rates.catalogue import JUMP_OFF_LABELS, MODELS, RECOMMENDED, Model, advanced_options
from engine.rates.options import EXTENT
from engine.rates.preparation import BySex
from engine.rates.settings import RatesSettings
from lifegui.tabs.age_specific.options import Controls
from lifegui.tabs.age_specific.populations import PopulationChooser
from lifegui.widgets import ChoiceBox, FoldingSection, check_box, heading, hint
from lifegui.widgets.layouts import FLUSH, STRETCH, column, holder, row

_USUAL = RatesSettings(smooth_old_ages=True)
_USUAL_FIRST_YEAR = 1950
_USUAL_FIT_YEARS = 30
_USUAL_HORIZON = 50


class Request(NamedTuple):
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
        self.sexes: ChoiceBox[tuple[Sex, ...]] = ChoiceBox("Which sexes to forecast.")
        self.models = {key: _model_box(MODELS[key]) for key in (RECOMMENDED, *MODELS)}
        self.controls = Controls(EXTENT | advanced_options(), _USUAL)
        self.numbers = self.controls.numbers
        self.numbers["open_age"].setSuffix("+")
        self._lay_out()
        self.population.changed.connect(self._suit_population)
        ticks = (box.toggled for box in self.models.values())
        for signal in (self.sexes.activated, self.controls.changed, *ticks):
            signal.connect(self.changed)

    @property
    def has_own_rates(self) -> bool:
        return not self.population.value()[0].is_stand_in

    @property
    def years(self) -> tuple[int, int]:
        return int(self.numbers["first_year"].value()), int(self.numbers["last_year"].value())

    def request(self) -> Request:
        """Raises `SettingsError` if the choices do not make sense together."""
        values = self.controls.values()
        ticked = [key for key, box in self.models.items() if box.isChecked()]
        if not self.has_own_rates:
            values, ticked = {"end_year": values["end_year"]}, [RECOMMENDED]
        if not ticked:
            raise SettingsError("No model is ticked. Tick one or more under Models.")
        choices = tuple(RatesSettings(key, **values) for key in ticked)
        return Request(self.population.value(), self.sexes.value(), choices)

    def tick_only(self, keys: Collection[str]) -> None:
        for key, box in self.models.items():
            box.setChecked(key in keys)

    def show_choices(self, sexes: tuple[Sex, ...], choices: Sequence[RatesSettings]) -> None:
        """Those of earlier results, whose population must be the chosen one."""
        with QSignalBlocker(self):
            self.numbers["end_year"].show_value(choices[0].end_year)
            if sexes in _sex_choices(self.population.sexes):
                self.sexes.set_value(sexes)
            if self.has_own_rates:
                self.tick_only({each.model for each in choices})
                self.controls.show_settings(choices[0])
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
        youngest, usual_open = int(data.ages[0]), _USUAL.open_age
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
            self.controls.ticks["leave_out_shock"].setChecked(False)
            self.models[RECOMMENDED].setChecked(bool(self.population.last_projected_year))
        for line in self._rows_of_own_rates:
            self.population.form.setRowVisible(line, self.has_own_rates)
        self._comparison.setVisible(self.has_own_rates)
        self._no_comparison.setVisible(not self.has_own_rates)
        self.changed.emit()

    def _lay_out(self) -> None:
        form, advanced = self.population.form, QFormLayout()
        form.addRow("Sex", self.sexes)
        self.controls.add_rows(form, ["end_year"])
        first = form.rowCount()
        for low, high in (("first_year", "last_year"), ("first_age", "open_age")):
            form.addRow(
                EXTENT[low].label, row((self.numbers[low], 1), "–", (self.numbers[high], 1))
            )
        self.controls.add_rows(form, ["jump_off"])
        self._rows_of_own_rates = range(first, form.rowCount())
        advanced.setContentsMargins(*FLUSH)
        self.controls.add_rows(advanced, advanced_options())
        self.advanced_section = FoldingSection(
            "Advanced", holder(advanced), "Smoothing, options of single models, and the seed."
        )
        models = column(*self.models.values(), spacing=2)
        self._comparison = holder(
            column(heading("Models"), models, self.advanced_section, spacing=3)
        )
        self._no_comparison = hint(
            "The recommended forecast takes life expectancy from the Bayesian projection, and only "
            "the age pattern from these rates.\n\nTo compare it with other models, or to backtest "
            "it, open the population's own rates."
        )
        parts = (self.population, self._comparison, self._no_comparison, STRETCH)
        self.setLayout(column(*parts, margins=(0, 0, 6, 0)))


def _model_box(model: Model) -> QCheckBox:
    start = JUMP_OFF_LABELS[model.jump_off]
    tooltip = f"{model.description}\nIts own jump-off: {start}.\n{model.citation}."
    return check_box(model.title, tooltip, ticked=model.usual)


def _sex_choices(present: tuple[Sex, ...]) -> dict[tuple[Sex, ...], str]:
    choices: dict[tuple[Sex, ...], str] = {}
    if present[:2] == ("female", "male"):
        choices["female", "male"] = "Females and males"
    return choices | {(sex,): SEX_LABELS[sex] for sex in present}

"""Whom to forecast, and whose death rates to use for it."""

from collections.abc import Mapping

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFormLayout, QWidget

from engine.analysis.analyses import Analyses
from engine.analysis.life_tables import projected_sexes, usual_pattern
from engine.data.location import Location, Sex
from engine.data.text import plain
from engine.projection import Projection
from engine.rates.patterns.built_in import built_in_rates, is_stand_in, lenders, lent, usual_lender
from engine.rates.preparation import BySex, sexes_of
from lifegui.widgets import ChoiceBox, button

Source = BySex | Location
"""Rates at hand, or the place whose built-in rates are meant."""


class PopulationChooser(QWidget):
    """`changed` tells of another population or other rates, whoever chose them."""

    changed = Signal()
    open_requested = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._own: Mapping[BySex, str] = {}
        self._places: dict[str, Location] = {}
        self._projection: Projection | None = None
        self._analyses = Analyses()
        self._resolved: tuple[tuple[Location, Source], BySex] | None = None
        self.place: ChoiceBox[str] = ChoiceBox(
            "Whom to forecast: a population whose death rates are open, or any location of the "
            "Bayesian projection. Type to find one."
        )
        self.rates: ChoiceBox[Source] = ChoiceBox(
            "The death rates by age to work from. A population without its own can borrow the age "
            "pattern of a similar country or region."
        )
        self.open_button = button(
            "Open your own rates…",
            "Deaths and exposures together, or death rates, by age and year: from the Human "
            "Mortality Database, the UN or a statistical office.",
            self.open_requested.emit,
        )
        form = self.form = QFormLayout(self)
        form.setContentsMargins(0, 0, 0, 0)
        form.setVerticalSpacing(5)
        form.addRow("Population", self.place)
        form.addRow("Rates by age", self.rates)
        form.addRow(self.open_button)
        self.place.activated.connect(lambda: self.choose(self.place.value()))
        self.rates.activated.connect(self.changed)

    @property
    def last_projected_year(self) -> int | None:
        forecasts = self._projection.forecasts if self._projection else ()
        ends = [f.timeline[-1].end for f in forecasts if f.location.key == self.place.value()]
        return max(ends, default=None)

    @property
    def sexes(self) -> tuple[Sex, ...]:
        """Those that can be forecast."""
        population = self.value()
        known = sexes_of(population)
        if self._projection is None or not is_stand_in(population[0]):
            return known
        projected = projected_sexes(self._projection, population[0].location)
        return tuple(sex for sex in projected if sex in known) or known

    def offer(
        self, own: Mapping[BySex, str], projection: Projection | None, analyses: Analyses
    ) -> None:
        """`own` names the rates at hand. What is chosen stays so, if it still can."""
        before = (self.place.value(), self.rates.value()) if self.place.count() else None
        self._own, self._projection, self._analyses = own, projection, analyses
        projected = sorted(projection.locations if projection else (), key=lambda p: plain(p.name))
        self._places = {}
        for place in (*(population[0].location for population in own), *projected):
            self._places.setdefault(place.key, place)
        self.place.set_choices({key: place.name for key, place in self._places.items()})
        self._offer_sources()
        if (self.place.value(), self.rates.value()) != before:
            self.choose(self.place.value())

    def follow(self, key: str | None) -> None:
        """Chooses the location that was picked in another tab, if it is on offer."""
        if key in self._places and key != self.place.value():
            self.choose(key)

    def choose(self, wanted: str | BySex) -> None:
        """A location by its key, with its best rates; or rates at hand."""
        self.place.set_value(wanted if isinstance(wanted, str) else wanted[0].location.key)
        self._offer_sources()
        if isinstance(wanted, str):
            self.rates.setCurrentIndex(0)
        else:
            self.rates.set_value(wanted)
        self.changed.emit()

    def value(self) -> BySex:
        """The same object for as long as the choice stays."""
        choice = (self._places[self.place.value()], self.rates.value())
        if self._resolved is None or self._resolved[0] != choice:
            self._resolved = (choice, self._rates_of(*choice))
        return self._resolved[1]

    def _rates_of(self, place: Location, source: Source) -> BySex:
        if not isinstance(source, Location):
            return source if source[0].location.key == place.key else lent(source, place)
        if source.key == place.key:
            return usual_pattern(place, self._analyses)
        return built_in_rates(place, source)

    def _offer_sources(self) -> None:
        place, labels = self._places[self.place.value()], dict[Source, str]()
        labels |= {own: text for own, text in self._own.items() if own[0].location.key == place.key}
        if self._projection and projected_sexes(self._projection, place):
            is_region = any(region.location == place for region in self._analyses.regions)
            usual = place if is_region else usual_lender(place)
            for lender in (usual, *lenders()):
                is_own = lender.key == place.key
                labels[place if is_own else lender] = (
                    "The UN's, built in" if is_own else f"Borrow: {lender.name}"
                )
                if lender is usual:
                    labels |= self._lenders_at_hand(place)
        self.rates.set_choices(labels)

    def _lenders_at_hand(self, place: Location) -> dict[Source, str]:
        return {
            own: f"Borrow: {own[0].location.name} ({text.lower()})"
            for own, text in self._own.items()
            if own[0].location.key != place.key and not is_stand_in(own[0])
        }

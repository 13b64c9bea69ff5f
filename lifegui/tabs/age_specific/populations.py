"""Whom to forecast, and whose death rates to use for it."""

from collections.abc import Mapping, Sequence
from typing import Literal

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFormLayout, QWidget

from engine.analysis.analyses import Analyses
from engine.analysis.life_tables import projected_sexes
from engine.analysis.places.age_patterns import age_pattern
from engine.data.location import Location, Sex
from engine.data.population import Population
from engine.data.text import plain
from engine.messages import Message
from engine.projection import Projection
from engine.rates.patterns.built_in import built_in_rates, lenders, lent, usual_lender
from engine.rates.preparation import BySex, sexes_of
from lifegui.widgets import ChoiceBox, button

Source = BySex | Location | Literal["usual"]
"""Rates at hand, the place whose built-in rates are meant, or those that `age_pattern` gives."""
_BUILT_IN = Message("The UN's, built in")


class PopulationChooser(QWidget):
    """`changed` tells of another population or other rates, whoever chose them."""

    changed = Signal()
    open_requested = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._at_hand: Mapping[BySex, str] = {}
        self._own: dict[str, Population] = {}
        self._places: dict[str, Location] = {}
        self._projection: Projection | None = None
        self._analyses = Analyses()
        self._resolved: dict[tuple[Location, Source, object], BySex] = {}
        self._rates_seen: object = None
        self.place: ChoiceBox[str] = ChoiceBox(
            "Whom to forecast: a population that has death rates, or any location of the "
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
        if self._projection is None or not any(data.is_stand_in for data in population):
            return known
        projected = projected_sexes(self._projection, population[0].location)
        return tuple(sex for sex in projected if sex in known) or known

    def offer(
        self,
        at_hand: Mapping[BySex, str],
        own: Sequence[Population],
        projection: Projection | None,
        analyses: Analyses,
    ) -> None:
        """`at_hand` names rates that are no population's. What is chosen stays so, if it can."""
        before = self._choice if self.place.count() else None
        self._at_hand, self._projection, self._analyses = at_hand, projection, analyses
        self._own = {each.location.key: each for each in own}
        projected = sorted(projection.locations if projection else (), key=lambda p: plain(p.name))
        with_rates = [each.location for each in own if each.rates]
        self._places = {}
        for place in (*with_rates, *(rates[0].location for rates in at_hand), *projected):
            self._places.setdefault(place.key, place)
        self.place.set_choices({key: place.name for key, place in self._places.items()})
        self._offer_sources()
        if self._choice != before or self._rates_seen != self._rates_behind(self.place.value()):
            self.choose(self.place.value())

    def follow(self, key: str | None) -> None:
        """Chooses the location that was picked in another tab, if it is on offer."""
        if key in self._places and key != self.place.value():
            self.choose(key)

    def choose(self, wanted: str | BySex, *, usual: bool = False) -> None:
        """A location by its key, with its best or its `usual` rates; or rates at hand."""
        self.place.set_value(wanted if isinstance(wanted, str) else wanted[0].location.key)
        self._rates_seen = self._rates_behind(self.place.value())
        self._offer_sources()
        if isinstance(wanted, str) and not usual:
            self.rates.setCurrentIndex(0)
        else:
            self.rates.set_value("usual" if isinstance(wanted, str) else wanted)
        self.changed.emit()

    def value(self) -> BySex:
        """The same object for as long as the choice stays."""
        return self._rates_of(self._places[self.place.value()], self.rates.value())

    def usual(self, key: str) -> BySex:
        """What that location takes unless it is told otherwise. Empty if it has nothing to take."""
        place, own = self._places.get(key), self._own.get(key)
        has_any = place and (self._projected(place) or (own and own.rates))
        return self._rates_of(place, "usual") if place and has_any else ()

    @property
    def _choice(self) -> tuple[str, Source]:
        return self.place.value(), self.rates.value()

    def _projected(self, place: Location) -> tuple[Sex, ...]:
        return projected_sexes(self._projection, place) if self._projection else ()

    def _rates_behind(self, key: str) -> tuple[object, ...]:
        """Changes when the user's rates of that location, its members or their nations do."""
        regions = [region for region in self._analyses.regions if region.location.key == key]
        keys = [key, *(member.key for region in regions for member in region.members)]
        keys += [own.within.key for k in keys if (own := self._own.get(k)) and own.within]
        found = (self._own[k] for k in keys if k in self._own)
        rates = ((id(data.rates), own.source) for own in found for data in own.rates)
        return (*regions, *rates)

    def _rates_of(self, place: Location, source: Source) -> BySex:
        sexes = self._projected(place)
        choice = (place, source, source == "usual" and (sexes, self._rates_behind(place.key)))
        if choice in self._resolved:
            return self._resolved[choice]
        if isinstance(source, Location):
            rates = built_in_rates(place, source)
        elif isinstance(source, tuple):
            rates = source if source[0].location.key == place.key else lent(source, place)
        else:
            rates = age_pattern(place, sexes, [*self._own.values()], self._analyses.regions)
        self._resolved = {key: kept for key, kept in self._resolved.items() if key[0] == place}
        return self._resolved.setdefault(choice, rates)

    def _offer_sources(self) -> None:
        place, labels = self._places[self.place.value()], dict[Source, str]()
        usual = self.usual(place.key)
        named: dict[Source, str] = {"usual": self._name_of(usual)} if usual else {}
        labels |= named if usual and not usual[0].is_stand_in else {}
        labels |= {r: text for r, text in self._at_hand.items() if r[0].location.key == place.key}
        labels |= named
        if self._projected(place):
            labels |= self._lenders_at_hand(place)
            for lender in (usual_lender(place), *lenders()):
                text = _BUILT_IN if lender.key == place.key else _borrow(lender.name)
                labels |= {} if text in named.values() else {lender: text}
        self.rates.set_choices(labels)

    def _name_of(self, usual: BySex) -> str:
        data = usual[0]
        if data.built_in:
            own = self._own.get(data.location.key)
            lender = usual_lender(own.within if own and own.within else data.location)
            return _borrow(lender.name) if data.lender else _BUILT_IN
        return Message("Those of {name}", name=data.lender) if data.lender else Message("Its own")

    def _lenders_at_hand(self, place: Location) -> dict[Source, str]:
        yours = {each.rates: Message("Yours") for each in self._own.values() if each.rates}
        return {
            rates: _borrow(f"{rates[0].location.name} ({text.lower()})")
            for rates, text in {**yours, **self._at_hand}.items()
            if rates[0].location.key != place.key and not rates[0].is_stand_in
        }


def _borrow(lender: str) -> str:
    return Message("Borrow: {lender}", lender=lender)

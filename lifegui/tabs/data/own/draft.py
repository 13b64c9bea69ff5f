"""An own series while it is being typed, when it may not make sense yet."""

from dataclasses import dataclass, replace

from engine.data.location import Location
from engine.data.panel import Panel
from engine.data.population import Population
from engine.data.text import tidied
from engine.loading.typed_series import Rows, country_called, rows_of, values_of
from engine.reading.records.place_matching import UNNAMED

TYPED_IN = "Own figures"


@dataclass(frozen=True)
class Draft:
    """`origin` is the series that it was made from. `is_country` accepts what its name matches."""

    name: str = ""
    source: str = ""
    rows: Rows = ()
    keeps_earlier: bool = False
    is_country: bool = True
    origin: Population | None = None

    @classmethod
    def of(cls, series: Population, world: Panel) -> "Draft":
        place = series.location
        name = "" if place.name == UNNAMED else place.name  # so that the user is asked for one
        draft = cls(name, series.source, rows_of(series), series.keeps_earlier, True, series)
        match = draft.match(world)
        return replace(draft, is_country=match is None or match.key == place.key)

    def match(self, world: Panel) -> Location | None:
        """The known country that the name stands for."""
        name, origin = tidied(self.name), self.origin
        if origin and origin.location.code is not None and name == origin.location.name:
            return origin.location
        return country_called(name, world.locations)

    def series(self, world: Panel) -> Population:
        """Refuses, naming the row, what is not complete or not possible."""
        match = self.match(world) if self.is_country else None
        place = Location(tidied(self.name))
        if match is not None:
            place = match if match.code is None else replace(match, name=place.name)
        made = Population.of(place, values_of(self.rows), tidied(self.source) or TYPED_IN)
        made = replace(made, keeps_earlier=self.keeps_earlier)
        origin = self.origin
        if origin is None or origin.location != place:  # the notes may speak of its old name
            return made
        return replace(
            made, notes=origin.notes, yearly=origin.yearly or rows_of(made) != rows_of(origin)
        )

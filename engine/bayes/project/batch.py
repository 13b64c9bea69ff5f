"""Series that are ready to be projected, by any method."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from engine.arrays import Bools, Floats
from engine.bayes.model.curve import WHOLE_LEVELS
from engine.bayes.model.gap import first_level
from engine.bayes.run import GapModel, Posterior, Run
from engine.bayes.selection import Selection
from engine.bayes.settings import Settings
from engine.data.calendar import Timeline
from engine.data.location import Location, Sex
from engine.data.series import Series
from engine.errors import SettingsError

Shocks = Mapping[tuple[str, Sex], Floats]
"""Standard normal errors, (trajectories, future steps), by `Location.key` and fitted sex."""
_Made = TypeVar("_Made")

LOWEST_LEVEL = 1.0  # a random walk does not know that life expectancy is positive


@dataclass(frozen=True, eq=False)
class Batch:
    """`values[sex]` is (locations, periods of `past`), in the world's step or one that divides it.

    Attributes:
        selection: The world's data. Only the countries that inform the fit have a say in others.
        posteriors: Locations without parameters in them are passed over.
        early_level: The gap model's F₀, for a series that begins too late to have its own.
        fitted: The batch of the world's own series, if this is another.
        given: The series of a batch that is `beside` the world, with their periods and errors.
        is_sure: Of the world's batch: whether its forecasts take each starting level as known.
    """

    selection: Selection
    gap_model: GapModel | None
    locations: tuple[Location, ...]
    past: Timeline
    values: Mapping[Sex, Floats]
    posteriors: Mapping[Sex, Posterior]
    early_level: float | None = None
    fitted: "Batch | None" = None
    given: Mapping[Sex, Series] = field(default_factory=dict)
    is_sure: bool = False

    @classmethod
    def of(cls, run: Run, selection: Selection) -> "Batch":
        """The world's. The run needs its posteriors, and its gap model if males are wanted."""
        data = selection.panel
        return cls(
            selection, run.gap_model, data.locations, data.timeline, data.values, run.posteriors
        )

    def beside(
        self,
        series: Mapping[Sex, Series],
        curves: Mapping[Sex, Floats],
        pattern: Timeline,
        early_level: float | None = None,
    ) -> "Batch":
        """One more location in this world, with the parameters of those sexes that have a curve."""
        columns = np.concatenate([each.columns_on(pattern) for each in series.values()])
        past = pattern.part(int(columns.min()), int(columns.max()) + 1)
        places = (next(iter(series.values())).location,)
        posteriors = {
            sex: replace(self.posteriors[sex], locations=places, countries=drawn[np.newaxis])
            for sex, drawn in curves.items()
        }
        values = {sex: each.laid_on(past)[np.newaxis] for sex, each in series.items()}
        alone = Batch(self.selection, self.gap_model, places, past, values, posteriors)
        return replace(alone, early_level=early_level, fitted=self, given=series)

    def once(self, make: Callable[["Batch"], _Made]) -> _Made:
        """What a method works out for all the locations together."""
        if make not in self._made:
            self._made[make] = make(self)
        made: _Made = self._made[make]
        return made

    @property
    def world(self) -> "Batch":
        return self.fitted or self

    @property
    def settings(self) -> Settings:
        return self.selection.settings

    @cached_property
    def timeline(self) -> Timeline:
        """Past and future."""
        return self.past.through(self.settings.end_year)

    @property
    def step(self) -> int:
        """The years that the parameters are for."""
        return self.selection.panel.timeline.step

    @property
    def parts(self) -> int:
        """The periods in one step."""
        return self.step // self.past.step

    @property
    def count(self) -> int:
        """Of trajectories."""
        return len(next(iter(self.posteriors.values())).world)

    @property
    def has_gap_males(self) -> bool:
        both = "female" in self.posteriors and "male" in self.values
        return self.gap_model is not None and both and "male" not in self.posteriors

    def fitted_sexes(self, row: int) -> list[Sex]:
        return [sex for sex in self.posteriors if (self.locations[row].key, sex) in self._places]

    def follows(self, row: int) -> bool:
        """Whether that location has males who follow from its females."""
        return self.has_gap_males and bool(np.isfinite(self.values["male"][row]).any())

    def first_level(self, row: int) -> float:
        """The gap model's F₀, or 0 for a location without females."""
        females = self.values["female"][row]
        return self.early_level or (
            first_level(females, self.past) if np.isfinite(females).any() else 0.0
        )

    def crises(self, also: tuple[int, ...] = ()) -> Bools:
        """(locations, periods): which hold a named crisis year, or one of the years `also`."""
        common = self.past.holding((*self.settings.crisis_years, *also))
        own = (self.settings.local_crisis_years(place.key) for place in self.locations)
        named = np.array([common | self.past.holding(years) if years else common for years in own])
        for series in self.given.values():  # 2018-2020 holds 2020, though it is listed in 2019
            years = {*self.settings.crisis_years_of(series.location.key), *also}
            holding = np.array([not years.isdisjoint(period.years) for period in series.periods])
            named[0, series.columns_on(self.past)[holding]] = True
        return named

    def states_its_error(self, sex: Sex) -> bool:
        """Whether the last value has a standard error of its own."""
        return sex in self.given and bool(self.given[sex].se[-1] > 0)

    def label(self, sex: Sex, period: int) -> str:
        """Of the observation that is listed in that period."""
        if (series := self.given.get(sex)) is None:
            return self.past[period].label
        return series.periods[int(series.columns_on(self.past).searchsorted(period))].label

    def parameters(self, row: int, sex: Sex) -> Floats:
        """(trajectories, 6)"""
        place = self._places[self.locations[row].key, sex]
        return np.asarray(self.posteriors[sex].countries[place])

    def mean_curves(self, sex: Sex) -> Floats:
        """For each location: zero where it has no parameters."""
        curves = np.zeros((len(self.locations), len(WHOLE_LEVELS)))
        for row, location in enumerate(self.locations):
            if (place := self._places.get((location.key, sex))) is not None:
                curves[row] = self.posteriors[sex].mean_curves[place]
        return curves

    def last(self, row: int, sex: Sex) -> int:
        """The period of the last observation."""
        last = int(np.flatnonzero(np.isfinite(self.values[sex][row]))[-1])
        if last + 1 >= len(self.timeline):
            raise SettingsError(
                f"{self.locations[row].name} has data up to the end year "
                f"{self.settings.end_year}, so nothing is left to project. Choose a later one."
            )
        return last

    def history(self, row: int, sex: Sex) -> Floats:
        """From the start of the timeline to the last observation."""
        return np.asarray(self.values[sex][row, : self.last(row, sex) + 1])

    @cached_property
    def _made(self) -> dict[object, Any]:
        return {}

    @cached_property
    def _places(self) -> dict[tuple[str, Sex], int]:
        return {
            (location.key, sex): place
            for sex, posterior in self.posteriors.items()
            for place, location in enumerate(posterior.locations)
        }

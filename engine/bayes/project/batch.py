"""Series that are ready to be projected, by either method."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.arrays import Floats
from engine.bayes.model.curve import WHOLE_LEVELS
from engine.bayes.run import GapModel, Posterior
from engine.bayes.settings import Settings
from engine.data.calendar import Timeline
from engine.data.location import Sex
from engine.data.panel import Panel
from engine.errors import SettingsError

Shocks = Mapping[tuple[str, Sex], Floats]
"""Standard normal errors, (trajectories, future steps), by `Location.key` and fitted sex."""

LOWEST_LEVEL = 1.0  # a random walk does not know that life expectancy is positive


@dataclass(frozen=True, eq=False)
class Series:
    """A panel with its locations' parameters, which are for steps of `step` years.

    The panel's own step is that one, or divides it. Locations without parameters are passed over.
    `first_level` is the gap model's F₀, for a series that begins too late to have its own.
    """

    panel: Panel
    posteriors: Mapping[Sex, Posterior]
    settings: Settings
    step: int
    first_level: float | None = None

    @cached_property
    def timeline(self) -> Timeline:
        """Past and future."""
        return self.panel.timeline.through(self.settings.end_year)

    @property
    def parts(self) -> int:
        """The panel's periods in one step."""
        return self.step // self.panel.timeline.step

    @property
    def count(self) -> int:
        """Of trajectories."""
        return len(next(iter(self.posteriors.values())).world)

    def fitted_sexes(self, row: int) -> list[Sex]:
        key = self.panel.locations[row].key
        return [sex for sex in self.posteriors if (key, sex) in self._places]

    def has_gap_males(self, gap_model: GapModel | None) -> bool:
        both = "female" in self.posteriors and "male" in self.panel.values
        return gap_model is not None and both and "male" not in self.posteriors

    def follows(self, row: int, gap_model: GapModel | None) -> bool:
        """Whether that location has males who follow from its females."""
        return self.has_gap_males(gap_model) and np.isfinite(self.panel.values["male"][row]).any()

    def parameters(self, row: int, sex: Sex) -> Floats:
        """(trajectories, 6)"""
        place = self._places[self.panel.locations[row].key, sex]
        return np.asarray(self.posteriors[sex].countries[place])

    def mean_curves(self, sex: Sex) -> Floats:
        """For each row of the panel: zero where it has no parameters."""
        curves = np.zeros((len(self.panel.locations), len(WHOLE_LEVELS)))
        for row, location in enumerate(self.panel.locations):
            if (place := self._places.get((location.key, sex))) is not None:
                curves[row] = self.posteriors[sex].mean_curves[place]
        return curves

    def last(self, row: int, sex: Sex) -> int:
        """The period of the last observation."""
        last = int(np.flatnonzero(np.isfinite(self.panel.values[sex][row]))[-1])
        if last + 1 >= len(self.timeline):
            raise SettingsError(
                f"{self.panel.locations[row].name} has data up to the end year "
                f"{self.settings.end_year}, so nothing is left to project. Choose a later one."
            )
        return last

    def history(self, row: int, sex: Sex) -> Floats:
        """From the start of the timeline to the last observation."""
        return np.asarray(self.panel.values[sex][row, : self.last(row, sex) + 1])

    @cached_property
    def _places(self) -> dict[tuple[str, Sex], int]:
        return {
            (location.key, sex): place
            for sex, posterior in self.posteriors.items()
            for place, location in enumerate(posterior.locations)
        }

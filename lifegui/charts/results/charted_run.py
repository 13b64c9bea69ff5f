"""A run with its adjusted projection, and what every chart of it has to say."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from engine.analysis.adjustments import crossing_cautions
from engine.analysis.analyses import Analyses
from engine.analysis.credits import credit_of
from engine.analysis.questions.reference_lines import MEDIUM_PACE, Pace, un_paces
from engine.bayes.fit.residuals import Residuals, residuals
from engine.bayes.project.own.spans import Spans, spans_of
from engine.bayes.project.own.tracks import tracks_of
from engine.bayes.run import Run
from engine.bayes.selection import Selection, select
from engine.data.calendar import Period, Timeline
from engine.data.location import SEX_LABELS, Location, Sex
from engine.data.series import Series
from engine.data.text import plain
from engine.errors import DataError
from engine.exports.tables import cautions_of
from engine.projection import Forecast, Projection


@dataclass(frozen=True, eq=False)
class Results:
    """`projection` holds the regions and areas too."""

    run: Run
    projection: Projection
    analyses: Analyses = field(default_factory=Analyses)
    _paces: dict[Sex, tuple[Pace, ...]] = field(default_factory=dict, repr=False)
    _residuals: dict[Sex, Residuals] = field(default_factory=dict, repr=False)

    @property
    def credit(self) -> str:
        return self.run.credit

    def credit_of(self, *forecasts: Forecast) -> str:
        return credit_of(self.run, self.analyses, forecasts)

    def credit_with(self, keys: Iterable[str]) -> str:
        """The world data, and the own series among those locations."""
        shown = set(keys)
        own = tuple(series for series in self.run.own if series.location.key in shown)
        return replace(self.run, own=own).credit

    @cached_property
    def selection(self) -> Selection:
        return select(self.run.panel, self.run.settings)

    @cached_property
    def timeline(self) -> Timeline:
        """The world's periods, past and future. An own series may have others."""
        end = max(forecast.timeline[-1].end for forecast in self.projection.forecasts)
        return self.selection.panel.timeline.through(end)

    @property
    def future(self) -> Timeline:
        """The periods after the last one that the world's data have."""
        return self.timeline.part(len(self.selection.panel.timeline), len(self.timeline))

    def key_or_first(self, key: str | None) -> str:
        """That key if it is projected, or else that of the first country by name."""
        if key is not None and self.sexes_of(key):
            return key
        places = self.projection.locations
        return min(places, key=lambda place: (place.kind != "country", plain(place.name))).key

    def location(self, key: str) -> Location:
        return next(place for place in self.projection.locations if place.key == key)

    def sexes_of(self, key: str) -> tuple[Sex, ...]:
        return tuple(sex for sex in self.projection.sexes if self.projection.find(key, sex))

    def forecast(self, key: str, sex: Sex) -> Forecast:
        forecast = self.projection.find(key, sex)
        if forecast is None:
            present = " and ".join(SEX_LABELS[other].lower() for other in self.sexes_of(key))
            raise DataError(
                f"{self.location(key).name} is projected for {present}, "
                f"not for {SEX_LABELS[sex].lower()}."
            )
        return forecast

    def crossing(self, key: str) -> list[str]:
        """A caution, if an adjusted location has its males above its females."""
        male = self.projection.find(key, "male")
        return crossing_cautions(self.projection, [male] if male else [])

    def cautions(self, key: str) -> list[str]:
        """What a chart of that location says, beside its forecasts' own cautions."""
        return [*self.projection.cautions, *self.crossing(key)]

    def notes(self, forecasts: list[Forecast] | None = None) -> list[str]:
        """What goes with a table of those forecasts (by default all)."""
        chosen = self.projection.forecasts if forecasts is None else forecasts
        cautions = cautions_of(self.projection, chosen) + crossing_cautions(self.projection, chosen)
        credit = self.credit_of(*forecasts) if forecasts else self.credit
        return [*cautions, f"{self.projection.measure}. {self.projection.model}.", credit]

    def paces(self, sex: Sex) -> tuple[Pace, ...]:
        """The UN's deterministic paces, from the countries that inform the model."""
        if sex not in self._paces:
            panel = self.selection.panel
            informing = panel.with_rows(np.flatnonzero(self.selection.informs).tolist())
            self._paces[sex] = un_paces(informing, sex) if sex in panel.sexes else (MEDIUM_PACE,)
        return self._paces[sex]

    def own_spans(self, key: str, sex: Sex) -> Spans | None:
        """What the curve of an own series was fitted to. None for a series of the world's."""
        own = self.run.own_of(key)
        tracks = tracks_of(own, self.selection) if own else ()
        return next((spans_of(t, self.selection) for t in tracks if t.sex == sex), None)

    def replaced(self, key: str, sex: Sex) -> Series | None:
        """The world data's series of a location, if an own series has taken its place."""
        own = self.run.own_of(key)
        return self.run.panel.series(key).get(sex) if own and sex in own.sexes else None

    def residuals(self, sex: Sex) -> Residuals:
        if sex not in self._residuals:
            self._residuals[sex] = residuals(self.run, sex)
        return self._residuals[sex]


def usual_period(timeline: Iterable[Period], year: int = 2050) -> Period:
    """Where views begin: the period that ends in that year, or else the nearest."""
    return min(timeline, key=lambda period: abs(period.end - year))

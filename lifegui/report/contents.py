"""What a report is asked to hold, and the parts of the study that it therefore speaks of."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from PySide6.QtGui import QPageSize

from engine.analysis.analyses import Analyses, full_projection
from engine.analysis.scenarios.differences import what_differs
from engine.analysis.scenarios.scenario import PRESENT, Scenario, scenario_of
from engine.analysis.validation.out_of_sample import Validation
from engine.bayes.run import Run
from engine.data.calendar import Period
from engine.data.location import Sex
from engine.data.population import Population
from engine.errors import DataError
from engine.exports.comparison_tables import Comparison, compare
from engine.projection import Forecast
from engine.storage.study import Study
from lifegui.charts.figure import Drawing
from lifegui.charts.results.charted_run import Results, usual_period
from lifegui.charts.texts import reworded


@dataclass(frozen=True)
class Contents:
    """`keys` are the locations that get a section; the findings lead with the first.

    `year` is that of the findings, life tables, maps and lists. `scenarios` are by name.
    """

    keys: tuple[str, ...]
    year: int = 2050
    title: str = "Projections of life expectancy"
    fans_by_sex: bool = True
    gain_curves: bool = False
    life_tables: bool = False
    scenarios: tuple[str, ...] = ()
    validation: bool = False
    maps: bool = False
    all_locations: bool = False
    parameters: bool = True
    paper: QPageSize.PageSizeId = QPageSize.PageSizeId.A4


@dataclass(frozen=True, eq=False)
class Subject:
    """Every part of the report asks this what is shown, and so describes nothing else."""

    study: Study
    wanted: Contents

    @property
    def run(self) -> Run:
        assert self.study.run is not None
        return self.study.run

    @cached_property
    def results(self) -> Results:
        analyses = self.study.analyses
        return Results(self.run, full_projection(self.run, analyses), analyses)

    @cached_property
    def shown(self) -> set[str]:
        """The keys of all locations whose numbers appear."""
        places, keys = self.results.projection.locations, set(self.wanted.keys)
        if self.wanted.all_locations:
            return {place.key for place in places}
        has_maps = self.wanted.maps or not keys  # without a location, the findings lead with one
        return keys | {p.key for p in places if has_maps and p.kind == "country"}

    @cached_property
    def analyses(self) -> Analyses:
        """Those that have a part in the numbers shown."""
        every = self.study.analyses
        regions = tuple(r for r in every.regions if r.location.key in self.shown)
        adjustments = tuple(a for a in every.adjustments if a.location.key in self.behind)
        return Analyses(adjustments, regions)

    @cached_property
    def areas(self) -> list[Population]:
        return [each for each in self.run.own if each.within and each.location.key in self.shown]

    def areas_of(self, key: str) -> list[str]:
        """The keys of those areas of a nation that have a section."""
        areas = (each.location.key for each in self.run.areas.get(key, ()))
        return [area for area in areas if area in self.wanted.keys]

    @cached_property
    def behind(self) -> set[str]:
        """Those shown, the members of their regions, and the countries of their areas."""
        regions = (r for r in self.study.analyses.regions if r.location.key in self.shown)
        members = {member.key for region in regions for member in region.members}
        return self.shown | members | {each.within.key for each in self.areas if each.within}

    @cached_property
    def present(self) -> Scenario:
        """Under the name of a chosen scenario that is the same result, if there is one."""
        present = scenario_of(PRESENT, self.run, self.study.analyses)
        same = (each.name for each in self._chosen if self._is_same(present, each))
        return replace(present, name=next(same, PRESENT))

    @cached_property
    def scenarios(self) -> tuple[Scenario, ...]:
        """Those that the present result is compared with."""
        return tuple(each for each in self._chosen if each.name != self.present.name)

    @cached_property
    def _chosen(self) -> tuple[Scenario, ...]:
        """The chosen scenarios that project a location with a section."""
        forecasts = [forecast for key in self.wanted.keys for forecast in self.forecasts(key)]
        return tuple(
            each
            for each in self.study.scenarios
            if each.name in self.wanted.scenarios
            and any(each.projection.find(f.location.key, f.sex) for f in forecasts)
        )

    @property
    def validation(self) -> Validation | None:
        kept = self.study.validation
        return kept.result if kept is not None and self.wanted.validation else None

    def forecasts(self, key: str) -> list[Forecast]:
        return [self.results.forecast(key, sex) for sex in self.results.sexes_of(key)]

    def compared(self, scenario: Scenario, key: str) -> dict[Sex, Comparison]:
        """With the present result, for the sexes that both project in the same periods."""
        found = {}
        for sex in self.results.sexes_of(key):
            with suppress(DataError):  # the chart says so
                found[sex] = compare(self.present, scenario, (80,), (key, sex))
        return found

    def period_in(self, future: Iterable[Period]) -> Period:
        return usual_period(future, self.wanted.year)

    def picture(self, drawing: Drawing) -> Drawing:
        return reworded(drawing, self.study.chart_texts)

    def credited(self, line: str) -> str:
        """A source line, as the user has worded it."""
        return self.study.chart_texts.credit(line)

    def _is_same(self, present: Scenario, other: Scenario) -> bool:
        """The same choices can give other numbers, as when a run was stopped early."""
        return not what_differs(present, other) and all(
            (kept := other.projection.find(key, forecast.sex)) is not None
            and np.allclose(kept.median, forecast.median, rtol=0, atol=0.001)
            for key in self.wanted.keys
            for forecast in self.forecasts(key)
        )

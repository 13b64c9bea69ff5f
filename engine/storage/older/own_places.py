"""Own series and areas as run files up to version 3 hold them. Both are now populations."""

from dataclasses import dataclass, replace
from typing import cast

import h5py

from engine.analysis.places.areas import subdivide
from engine.data.calendar import Period
from engine.data.location import Location, Sex
from engine.data.population import Population, Relation
from engine.storage import hdf5
from engine.storage.study import Study


@dataclass(frozen=True)
class Observed:
    sex: Sex
    starts: tuple[int, ...]
    ends: tuple[int, ...]
    values: tuple[float, ...]


@dataclass(frozen=True)
class OwnSeries:
    location: Location
    observed: tuple[Observed, ...]
    source: str
    notes: tuple[str, ...] = ()
    keeps_earlier: bool = False
    yearly: bool = True

    @property
    def population(self) -> Population:
        values = {
            each.sex: dict(zip(map(Period, each.starts, each.ends), each.values, strict=True))
            for each in self.observed
        }
        made = Population.of(self.location, values, self.source)
        return replace(made, notes=self.notes, keeps_earlier=self.keeps_earlier, yearly=self.yearly)


def with_areas(study: Study, file: h5py.Group) -> Study:
    """They stood among the analyses, of the study and of each scenario."""
    areas, run, own = _areas(file), study.run, study.own_series
    scenarios = tuple(
        replace(each, own_series=each.own_series + _areas(file[f"scenarios/{number}"]))
        for number, each in enumerate(study.scenarios, start=1)
    )
    return replace(
        study,
        run=run and replace(run, own=run.own + areas),
        own_series=None if own is None and (run or not areas) else (own or ()) + areas,
        scenarios=scenarios,
    )


def _areas(parent: h5py.Group) -> tuple[Population, ...]:
    groups, areas = parent.get("analyses/subdivisions", {}), list[Population]()
    for group in (groups[str(number + 1)] for number in range(len(groups))):
        (country,) = hdf5.read_locations(group, "country")
        follows = cast(Relation, hdf5.read_text(group, "method"))
        found = subdivide(country, hdf5.read_panel(group, "areas"))
        areas += (replace(area, follows=follows) for area in found)
    return tuple(areas)

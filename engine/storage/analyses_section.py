"""Adjustments and regions in the run file.

Each is stored as the user defined it, with its weights. Their trajectories follow
from these, the run's own, and its seed.
"""

from collections.abc import Callable, Sequence
from dataclasses import fields
from typing import Literal, TypeVar, cast

import h5py
import numpy as np

from engine.analysis.adjustments import Adjustment
from engine.analysis.analyses import Analyses
from engine.analysis.places.regions import Region
from engine.analysis.places.weights import Weights
from engine.data.calendar import Period
from engine.data.location import SEXES, Sex
from engine.data.observed.age_structures import AgeStructures
from engine.storage import hdf5

_Item = TypeVar("_Item")


def write_analyses(group: h5py.Group, analyses: Analyses) -> None:
    _write_adjustments(group.create_group("adjustments"), analyses.adjustments)
    _write_each(group.create_group("regions"), analyses.regions, _write_region)


def read_analyses(group: h5py.Group) -> Analyses:
    return Analyses(
        _read_adjustments(group["adjustments"]),
        _read_each(group["regions"], _read_region),
    )


def _write_each(
    group: h5py.Group, items: Sequence[_Item], write: Callable[[h5py.Group, _Item], None]
) -> None:
    for number, item in enumerate(items, start=1):
        write(group.create_group(str(number)), item)


def _read_each(group: h5py.Group, read: Callable[[h5py.Group], _Item]) -> tuple[_Item, ...]:
    return tuple(read(group[str(number)]) for number in range(1, len(group) + 1))


def _write_adjustments(group: h5py.Group, adjustments: Sequence[Adjustment]) -> None:
    """A row for each; its `period_count` rows of `periods` and `values` follow the last one's."""
    hdf5.write_locations(group, "locations", [a.location for a in adjustments])
    for field in ("sex", "kind", "description"):
        hdf5.write_texts(group, field, (getattr(a, field) for a in adjustments))
    group["gradual"] = np.array([a.gradual for a in adjustments], dtype=np.int32)
    group["period_count"] = np.array([len(a.periods) for a in adjustments], dtype=np.int32)
    periods = [(p.start, p.end) for a in adjustments for p in a.periods]
    group["periods"] = np.array(periods, dtype=np.int32).reshape(-1, 2)
    group["values"] = np.array([value for a in adjustments for value in a.values], dtype=float)


def _read_adjustments(group: h5py.Group) -> tuple[Adjustment, ...]:
    ends = np.cumsum(group["period_count"][()])
    periods, values = (np.split(group[name][()], ends) for name in ("periods", "values"))
    sexes, kinds, texts = (hdf5.read_texts(group, n) for n in ("sex", "kind", "description"))
    gradual = group["gradual"][()]
    return tuple(
        Adjustment(
            location,
            cast(Sex, sexes[row]),
            cast(Literal["shift", "median"], kinds[row]),
            tuple(Period(*pair) for pair in periods[row].tolist()),
            tuple(values[row].tolist()),
            bool(gradual[row]),
            texts[row],
        )
        for row, location in enumerate(hdf5.read_locations(group, "locations"))
    )


def _write_region(group: h5py.Group, region: Region) -> None:
    hdf5.write_text(group, "name", region.name)
    hdf5.write_locations(group, "members", region.members)
    group.attrs["correlated"] = int(region.correlated)
    group.attrs["life_table"] = int(region.life_table)
    if region.weights_year is not None:
        group.attrs["weights_year"] = region.weights_year
    if region.weights is not None:
        weights = group.create_group("weights")
        hdf5.write_locations(weights, "locations", region.weights.locations)
        hdf5.write_text(weights, "source", region.weights.source)
        weights["years"] = region.weights.years
        for sex, values in region.weights.values.items():
            weights[sex] = values
        if (by_age := region.weights.by_age) is not None:
            for field in fields(by_age):
                weights[f"by_age/{field.name}"] = getattr(by_age, field.name)


def _read_region(group: h5py.Group) -> Region:
    weights = None
    if (stored := group.get("weights")) is not None:
        weights = Weights(
            hdf5.read_locations(stored, "locations"),
            stored["years"][()],
            {sex: stored[sex][()] for sex in SEXES if sex in stored},
            hdf5.read_text(stored, "source"),
            AgeStructures(**{name: values[()] for name, values in stored["by_age"].items()})
            if "by_age" in stored
            else None,
        )
    year = group.attrs.get("weights_year")
    return Region(
        hdf5.read_text(group, "name"),
        hdf5.read_locations(group, "members"),
        weights,
        None if year is None else int(year),
        bool(group.attrs["correlated"]),
        bool(group.attrs.get("life_table")),
    )

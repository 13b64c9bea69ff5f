"""The shared types as plain HDF5 datasets and attributes.

Each `write_x(parent, name, value)` makes the member `name` of the group `parent`, and
`read_x(parent, name)` gives the value back.
"""

from collections.abc import Iterable, Sequence
from dataclasses import astuple
from typing import cast

import h5py
import numpy as np

from engine.cautions import Caution, Gravity, Scope, as_caution
from engine.data.calendar import Timeline
from engine.data.location import SEXES, Location, LocationKind, Sex
from engine.data.panel import Inclusion, Panel
from engine.projection import Forecast, Projection
from engine.storage.older.bare_cautions import released_caution

_NO_CODE = -1
_CAUTION_PARTS = ("finding", "short", "cure", "scope", "kind", "subject")


def write_text(parent: h5py.Group, name: str, text: str) -> None:
    parent.create_dataset(name, data=_storable(text), dtype=h5py.string_dtype())


def read_text(parent: h5py.Group, name: str) -> str:
    return str(parent[name].asstr()[()])


def write_texts(parent: h5py.Group, name: str, texts: Iterable[str]) -> None:
    stored = np.array([_storable(text) for text in texts], dtype=object)
    parent.create_dataset(name, data=stored, dtype=h5py.string_dtype())


def read_texts(parent: h5py.Group, name: str) -> tuple[str, ...]:
    return tuple(parent[name].asstr()[()])


def write_cautions(parent: h5py.Group, name: str, cautions: Iterable[str]) -> None:
    """The whole texts under `name`, and what they are made of in the group `name_parts`."""
    written = [as_caution(caution) for caution in cautions]
    write_texts(parent, name, written)
    if written:
        parts = parent.create_group(f"{name}_parts")
        parts["gravity"] = np.array([caution.gravity for caution in written], dtype=np.int32)
        for part in _CAUTION_PARTS:
            write_texts(parts, part, (getattr(caution, part) for caution in written))


def read_cautions(parent: h5py.Group, name: str) -> tuple[Caution, ...]:
    if (parts := parent.get(f"{name}_parts")) is None:
        return tuple(map(released_caution, read_texts(parent, name)))
    columns = [read_texts(parts, part) for part in _CAUTION_PARTS]
    return tuple(
        Caution(
            finding,
            short=short,
            cure=cure,
            gravity=Gravity(gravity),
            scope=cast(Scope, scope),
            kind=kind,
            subject=subject,
        )
        for gravity, finding, short, cure, scope, kind, subject in zip(
            parts["gravity"][()].tolist(), *columns, strict=True
        )
    )


def write_locations(parent: h5py.Group, name: str, locations: Sequence[Location]) -> None:
    group = parent.create_group(name)
    write_texts(group, "name", (place.name for place in locations))
    write_texts(group, "kind", (place.kind for place in locations))
    for field in ("code", "parent"):
        codes = (getattr(place, field) for place in locations)
        group[field] = np.array([_NO_CODE if c is None else c for c in codes], dtype=np.int64)


def read_locations(parent: h5py.Group, name: str) -> tuple[Location, ...]:
    group = parent[name]
    codes, parents = (
        [None if code == _NO_CODE else code for code in group[field][()].tolist()]
        for field in ("code", "parent")
    )
    kinds = cast(tuple[LocationKind, ...], read_texts(group, "kind"))
    return tuple(map(Location, read_texts(group, "name"), codes, kinds, parents))


def write_timeline(parent: h5py.Group, name: str, timeline: Timeline) -> None:
    """Stored as start, step, count and width."""
    parent[name] = np.array(astuple(timeline), dtype=np.int32)


def read_timeline(parent: h5py.Group, name: str) -> Timeline:
    return Timeline(*parent[name][()].tolist())


def write_panel(parent: h5py.Group, name: str, panel: Panel) -> None:
    group = parent.create_group(name)
    write_locations(group, "locations", panel.locations)
    write_timeline(group, "timeline", panel.timeline)
    write_text(group, "source", panel.source)
    write_texts(group, "notes", panel.notes)
    group["include_code"] = np.array(panel.inclusions, dtype=np.int32)
    for sex, values in panel.values.items():
        group[sex] = values


def read_panel(parent: h5py.Group, name: str) -> Panel:
    group = parent[name]
    return Panel(
        locations=read_locations(group, "locations"),
        timeline=read_timeline(group, "timeline"),
        values={sex: group[sex][()] for sex in SEXES if sex in group},
        inclusions=tuple(map(Inclusion, group["include_code"][()].tolist())),
        source=read_text(group, "source"),
        notes=read_texts(group, "notes"),
    )


def write_forecasts(parent: h5py.Group, name: str, forecasts: Sequence[Forecast]) -> None:
    """Row i of the index (from 1) describes `history/i`, `trajectories/i` and any `trend/i`."""
    group = parent.create_group(name)
    write_locations(group, "locations", [forecast.location for forecast in forecasts])
    write_texts(group, "sex", (forecast.sex for forecast in forecasts))
    group["timeline"] = np.array([astuple(f.timeline) for f in forecasts], dtype=np.int32)
    write_cautions(group, "caution_text", (text for f in forecasts for text in f.cautions))
    group["caution_count"] = np.array([len(f.cautions) for f in forecasts], dtype=np.int32)
    histories, trajectories = group.create_group("history"), group.create_group("trajectories")
    for number, forecast in enumerate(forecasts, start=1):
        histories[str(number)] = forecast.history
        trajectories[str(number)] = forecast.trajectories
        if forecast.trend is not None:
            group[f"trend/{number}"] = forecast.trend


def read_forecasts(parent: h5py.Group, name: str) -> tuple[Forecast, ...]:
    group = parent[name]
    sexes = cast(tuple[Sex, ...], read_texts(group, "sex"))
    timelines = group["timeline"][()].tolist()
    cautions, counts = iter(read_cautions(group, "caution_text")), group["caution_count"][()]
    return tuple(
        Forecast(
            location=location,
            sex=sexes[row],
            timeline=Timeline(*timelines[row]),
            history=group[f"history/{row + 1}"][()],
            trajectories=group[f"trajectories/{row + 1}"][()],
            cautions=tuple(next(cautions) for _ in range(counts[row])),
            trend=group[f"trend/{row + 1}"][()] if f"trend/{row + 1}" in group else None,
        )
        for row, location in enumerate(read_locations(group, "locations"))
    )


def write_projection(parent: h5py.Group, name: str, projection: Projection) -> None:
    write_forecasts(parent, name, projection.forecasts)
    group = parent[name]
    write_text(group, "model", projection.model)
    write_text(group, "measure", projection.measure)
    write_cautions(group, "cautions", projection.cautions)


def read_projection(parent: h5py.Group, name: str) -> Projection:
    group = parent[name]
    return Projection(
        forecasts=read_forecasts(parent, name),
        model=read_text(group, "model"),
        measure=read_text(group, "measure"),
        cautions=read_cautions(group, "cautions"),
    )


def _storable(text: str) -> bytes:
    # HDF5 text ends at a NUL, and the name of a file need not be valid Unicode.
    return text.replace("\0", "\N{REPLACEMENT CHARACTER}").encode("utf-8", errors="replace")

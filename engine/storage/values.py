"""Any frozen value as plain HDF5, laid out by its type.

| Type | Stored as |
|---|---|
| Text, a number, an array | A dataset |
| A tuple of texts or of numbers | One dataset. Cautions have their parts beside it |
| Any other tuple | A group with the members 1, 2, … |
| A dataclass | A group with a member for each field. One that is absent takes its default |
| A mapping | A group with the tuples `keys` and `values` |
| A data frame | A group with `columns`, and a dataset for each, numbered from 1 |
| A union | A group whose one member is named after the type. None is left out |

So the names of a stored dataclass's fields are part of the file format.
"""

from collections.abc import Callable, Mapping
from dataclasses import MISSING, fields, is_dataclass
from types import NoneType, UnionType
from typing import TYPE_CHECKING, Any, Literal, Union, get_args, get_origin, get_type_hints

import h5py
import numpy as np

from engine.analysis.analyses import Analyses
from engine.bayes.settings import Settings
from engine.cautions import Caution
from engine.data.calendar import Timeline
from engine.data.mortality import Mortality
from engine.data.panel import Panel
from engine.data.population import Population
from engine.projection import Projection
from engine.storage import hdf5
from engine.storage.analyses_section import read_analyses, write_analyses
from engine.storage.older.own_places import OwnSeries
from engine.storage.rates_section import read_mortality, write_mortality
from engine.storage.settings_file import settings_from_toml, settings_to_toml

if TYPE_CHECKING:
    import pandas as pd

_Layout = tuple[Callable[[h5py.Group, str, Any], object], Callable[[h5py.Group, str], Any]]
_OWN_LAYOUTS: dict[Any, _Layout] = {
    str: (hdf5.write_text, hdf5.read_text),
    Panel: (hdf5.write_panel, hdf5.read_panel),
    Timeline: (hdf5.write_timeline, hdf5.read_timeline),
    Projection: (hdf5.write_projection, hdf5.read_projection),
    Mortality: (write_mortality, lambda parent, name: read_mortality(parent[name])),
    Analyses: (
        lambda parent, name, value: write_analyses(parent.create_group(name), value),
        lambda parent, name: read_analyses(parent[name]),
    ),
    Settings: (
        lambda parent, name, value: hdf5.write_text(parent, name, settings_to_toml(value)),
        lambda parent, name: settings_from_toml(hdf5.read_text(parent, name)),
    ),
}


def write_value(parent: h5py.Group, name: str, value: Any, kind: Any) -> None:
    """Makes the member `name` of `parent`. `kind` is the value's type, as it is annotated."""
    if value is None:
        return
    kind = _plain(kind)
    origin, arguments = get_origin(kind) or kind, get_args(kind)
    if kind in _OWN_LAYOUTS:
        _OWN_LAYOUTS[kind][0](parent, name, value)
    elif origin in (Union, UnionType):
        chosen = next(k for k in _choices(kind) if isinstance(value, get_origin(k) or k))
        write_value(parent.create_group(name), chosen.__name__.lower(), value, chosen)
    elif origin is np.ndarray:
        parent[name] = value
    elif origin in (tuple, frozenset):
        _write_items(parent, name, sorted(value) if origin is frozenset else value, kind)
    elif issubclass(origin, Mapping):
        group = parent.create_group(name)
        _write_items(group, "keys", list(value), _tuple_of(arguments[0]))
        _write_items(group, "values", list(value.values()), _tuple_of(arguments[1]))
    elif issubclass(origin, int | float):
        parent[name] = _numbers(value, origin)
    elif is_dataclass(kind):
        group, kinds = parent.create_group(name), get_type_hints(kind)
        for field in fields(kind):
            write_value(group, field.name, getattr(value, field.name), kinds[field.name])
    elif origin.__name__ == "DataFrame":
        _write_frame(parent.create_group(name), value)
    else:
        raise NotImplementedError(f"There is no layout for {kind}.")


def read_value(parent: h5py.Group, name: str, kind: Any) -> Any:
    if name not in parent and _may_be_none(kind):
        return None
    kind = _plain(kind)
    origin, arguments = get_origin(kind) or kind, get_args(kind)
    if kind in _OWN_LAYOUTS:
        return _OWN_LAYOUTS[kind][1](parent, name)
    member = parent[name]
    if origin in (Union, UnionType):
        (label,) = member
        return read_value(member, label, {k.__name__.lower(): k for k in _choices(kind)}[label])
    if origin is np.ndarray:
        return member[()]
    if origin in (tuple, frozenset):
        return origin(_read_items(parent, name, kind))
    if issubclass(origin, Mapping):
        keys = _read_items(member, "keys", _tuple_of(arguments[0]))
        return dict(zip(keys, _read_items(member, "values", _tuple_of(arguments[1])), strict=True))
    if issubclass(origin, int | float):
        return origin(member[()])
    if kind is Population and "observed" in member:
        return read_value(parent, name, OwnSeries).population
    if is_dataclass(kind):
        return origin(**_read_fields(member, kind))
    return _read_frame(member)


def _read_fields(group: h5py.Group, kind: Any) -> dict[str, Any]:
    kinds = get_type_hints(kind)
    return {
        field.name: read_value(group, field.name, kinds[field.name])
        for field in fields(kind)
        if field.name in group
        or _may_be_none(kinds[field.name])
        or field.default is field.default_factory is MISSING
    }


def _may_be_none(kind: Any) -> bool:
    return get_origin(kind) in (Union, UnionType) and NoneType in get_args(kind)


def _choices(union: Any) -> list[Any]:
    return list(dict.fromkeys(_plain(k) for k in get_args(union) if k is not NoneType))


def _plain(kind: Any) -> Any:
    """Without its None, and with the type of a literal's values in place of the literal."""
    if get_origin(kind) is Literal:
        return type(get_args(kind)[0])
    if get_origin(kind) in (Union, UnionType) and len(choices := _choices(kind)) == 1:
        return choices[0]
    if alias := getattr(kind, "__value__", None):
        return _plain(alias)
    return kind


def _tuple_of(kind: Any) -> Any:
    return tuple[kind, ...]


def _numbers(values: Any, kind: Any) -> Any:
    return np.array(values, dtype=float if kind is float else np.int64)


def _common_kind(kind: Any) -> Any:
    """That of all items of a tuple or set; None where they differ, or some may be None."""
    kinds = set(get_args(kind)) - {...}
    return _plain(*kinds) if len(kinds) == 1 and not _may_be_none(*kinds) else None


def _kind_of_item(kind: Any, index: int) -> Any:
    kinds = get_args(kind)
    return kinds[0] if len(kinds) == 1 or kinds[1] is ... else kinds[index]


def _write_items(parent: h5py.Group, name: str, items: Any, kind: Any) -> None:
    common = _common_kind(kind)
    if common is str and any(isinstance(item, Caution) for item in items):
        hdf5.write_cautions(parent, name, items)
    elif items and common is str:
        hdf5.write_texts(parent, name, items)
    elif items and common in (int, float, bool):
        parent[name] = _numbers(items, common)
    else:
        group = parent.create_group(name)
        group.attrs["count"] = len(items)
        for index, item in enumerate(items):
            write_value(group, str(index + 1), item, _kind_of_item(kind, index))


def _read_items(parent: h5py.Group, name: str, kind: Any) -> tuple[Any, ...]:
    member, common = parent[name], _common_kind(kind)
    if isinstance(member, h5py.Group):
        indices = range(member.attrs["count"])
        return tuple(read_value(member, str(i + 1), _kind_of_item(kind, i)) for i in indices)
    if f"{name}_parts" in parent:
        return hdf5.read_cautions(parent, name)
    return hdf5.read_texts(parent, name) if common is str else tuple(map(common, member[()]))


def _write_frame(group: h5py.Group, frame: "pd.DataFrame") -> None:
    hdf5.write_texts(group, "columns", map(str, frame.columns))
    for number, (_, column) in enumerate(frame.items(), start=1):
        if column.dtype.kind in "biuf":
            group[str(number)] = column.to_numpy()
        elif column.isna().all():
            group[str(number)] = np.full(len(column), np.nan)
        else:
            hdf5.write_texts(group, str(number), column)


def _read_frame(group: h5py.Group) -> "pd.DataFrame":
    import pandas as pd  # slow to import, and most files hold no table

    def column(name: str) -> Any:
        is_text = h5py.check_string_dtype(group[name].dtype)
        return list(hdf5.read_texts(group, name)) if is_text else group[name][()]

    names = hdf5.read_texts(group, "columns")
    return pd.DataFrame({name: column(str(number)) for number, name in enumerate(names, start=1)})

"""The one serialiser: any frozen value as a `Tree`, laid out by its type.

| Type | Stored as |
|---|---|
| Text, a number, an array | Itself |
| A tuple of texts or of numbers | One dataset. Among whole numbers, None is -1 |
| Any other tuple | A group with the members 1, 2, … |
| A dataclass | A group with a member for each field. One that is absent takes its default |
| A mapping by a `Literal`, or of arrays by name | A group with a member for each key |
| Any other mapping | A group with the tuples `keys` and `values` |
| A data frame | A group with `columns`, and a dataset for each, numbered from 1 |
| A union | A group whose one member is named after the type |
| Settings | TOML text |

So the names of a stored dataclass's fields are part of the file format, and a new field with a
default needs nothing here. `layouts` lists the exceptions.
"""

from collections.abc import Callable, Mapping
from dataclasses import MISSING, astuple, fields, is_dataclass
from enum import Enum
from functools import cache
from itertools import islice, zip_longest
from types import NoneType, UnionType
from typing import Any, Literal, NamedTuple, Union, get_args, get_origin, get_type_hints

import numpy as np

from engine.bayes.settings import Settings
from engine.data.location import SEXES
from engine.storage.layouts import layout_of
from engine.storage.settings_file import settings_from_toml, settings_to_toml
from engine.storage.study import Study, slow_types
from engine.storage.tree import Tree

NONE = {"none": 1}
"""Stands for None in a field whose default is something else."""


class Codec(NamedTuple):
    pack: Callable[[Any], Any]
    unpack: Callable[[Any], Any]


_AS_IT_IS = Codec(lambda value: value, lambda node: node)


@cache
def codec_of(kind: Any) -> Codec:
    """For the values of that type, as it is annotated. None is for their container to store."""
    kind, *others = choices = _choices(kind)
    origin = get_origin(kind) or kind
    if others:
        return _union(choices)
    if kind is Settings:
        return Codec(settings_to_toml, settings_from_toml)
    if origin in (tuple, frozenset):
        items = _items(get_args(kind))
        ordered = sorted if origin is frozenset else list
        return Codec(lambda v: items.pack(ordered(v)), lambda node: origin(items.unpack(node)))
    if issubclass(origin, Mapping):
        return _mapping(*get_args(kind))
    if issubclass(origin, Enum):
        return Codec(lambda member: member.value, origin)
    if issubclass(origin, int | float):
        return Codec(float if origin is float else int, origin)
    if issubclass(origin, str | np.ndarray):
        return _AS_IT_IS
    if origin.__name__ == "DataFrame":
        return Codec(_pack_frame, _unpack_frame)
    if not is_dataclass(kind):
        raise NotImplementedError(f"There is no layout for {kind}.")
    if layout_of(origin).as_array:
        return Codec(lambda value: _array(astuple(value)), lambda node: origin(*_tuples(node)))
    if layout_of(origin).by_column:
        table = _columns(kind)
        return Codec(lambda value: table.pack([value]), lambda node: table.unpack(node)[0])
    return _record(kind)


def _record(kind: Any) -> Codec:
    layout = layout_of(kind)

    def pack(value: Any) -> Tree:
        tree = layout.for_readers(value)
        for name, field in _fields(kind).items():
            part, default = getattr(value, name), field.default
            if name == layout.inline:
                members = codec_of(field.type).pack(part)
                assert not members.keys() & _fields(kind).keys(), "Two members have one name."
                tree |= members
            elif part is None:
                tree |= {} if default in (None, MISSING) else {name: NONE}
            elif not _is_blank(part, default) and (
                name not in layout.usually or part is not getattr(value, layout.usually[name])
            ):
                tree[layout.names.get(name, name)] = codec_of(field.type).pack(part)
        return tree

    def unpack(tree: Tree) -> Any:
        parts: dict[str, Any] = {}
        for name, field in _fields(kind).items():
            node = tree if name == layout.inline else tree.get(layout.names.get(name, name))
            if node is not None:
                is_none = isinstance(node, dict) and node.keys() == NONE.keys()
                parts[name] = None if is_none else codec_of(field.type).unpack(node)
            elif name in layout.usually:
                parts[name] = parts[layout.usually[name]]
            elif NoneType in get_args(field.type) and field.default is MISSING:
                parts[name] = None
        return kind(**parts)

    return Codec(pack, unpack)


def _items(kinds: tuple[Any, ...]) -> Codec:
    """Of a list, for a tuple with these arguments."""
    kind, *others = dict.fromkeys(each for each in kinds if each is not ...)
    choices = list(dict.fromkeys(each for kind in (kind, *others) for each in _choices(kind)))
    has_gaps = any(NoneType in get_args(each) for each in kinds)
    layout, first = layout_of(None if others or has_gaps else choices[0]), codec_of(kind)
    if layout.by_column:
        return _columns(choices[0])
    if layout.by_sex:
        return Codec(
            lambda items: {item.sex: first.pack(item) for item in items},
            lambda tree: [first.unpack(tree[sex] | {"sex": sex}) for sex in SEXES if sex in tree],
        )
    has_codes = has_gaps and int in choices and not others

    def codec_at(index: int) -> Codec:
        return codec_of(kinds[index]) if others else first

    def pack(items: list[Any]) -> Any:
        nodes = [None if item is None else codec_at(i).pack(item) for i, item in enumerate(items)]
        types = set(map(type, nodes))
        if has_codes and types <= {int, NoneType} and -1 not in nodes:
            return _array([-1 if node is None else node for node in nodes])
        if choices == [str] and NoneType not in types:
            return nodes
        if layout.as_array or (types in ({int}, {float}) and not has_codes):
            return _array(nodes)
        members = {str(n): node for n, node in enumerate(nodes, start=1) if node is not None}
        return members | ({"count": len(nodes)} if NoneType in types else {})

    def unpack(stored: Any) -> list[Any]:
        if isinstance(stored, dict):
            count = stored.get("count", max(map(int, filter(str.isdigit, stored)), default=0))
            member = stored.get if has_gaps else stored.__getitem__
            nodes = [member(str(number + 1)) for number in range(count)]
        else:
            nodes = [stored] if np.isscalar(stored) else stored
            nodes = [None if has_codes and node == -1 else node for node in nodes]
        return [None if node is None else codec_at(i).unpack(node) for i, node in enumerate(nodes)]

    return Codec(pack, unpack)


def _columns(kind: Any) -> Codec:
    """Where a field is a tuple, its items follow each other, `NAME_count` at a time."""
    names, counts = layout_of(kind).names, _items((int,))
    columns = {}
    for name, field in _fields(kind).items():
        is_ragged = get_origin(field.type) is tuple and ... in get_args(field.type)
        count = names.get(f"{name}_count", f"{name}_count") if is_ragged else ""
        items = _items(get_args(field.type) if is_ragged else (field.type,))
        columns[name] = names.get(name, name), count, items

    def pack(rows: list[Any]) -> Tree:
        tree = {}
        for name, (member, count, items) in columns.items():
            cells = [getattr(row, name) for row in rows]
            if count:
                tree[count] = counts.pack([len(cell) for cell in cells])
                cells = [each for cell in cells for each in cell]
            tree[member] = items.pack(cells)
        return tree

    def unpack(tree: Tree) -> list[Any]:
        found = {}
        for name, (member, count, items) in columns.items():
            if member in tree:
                found[name] = items.unpack(tree[member])
                if count:
                    each = iter(found[name])
                    found[name] = [tuple(islice(each, n)) for n in counts.unpack(tree[count])]
        return [kind(**dict(zip(found, row, strict=True))) for row in zip_longest(*found.values())]

    return Codec(pack, unpack)


def _mapping(key: Any, kind: Any) -> Codec:
    one, keys, values = codec_of(kind), _items((key,)), _items((kind,))
    names = get_args(key) if get_origin(key) is Literal else ()
    if _choices(key) == [str] and (names or get_origin(*_choices(kind)[:1]) is np.ndarray):
        return Codec(
            lambda value: {name: one.pack(item) for name, item in value.items()},
            lambda tree: {name: one.unpack(tree[name]) for name in names or tree if name in tree},
        )
    return Codec(
        lambda value: {"keys": keys.pack([*value]), "values": values.pack([*value.values()])},
        lambda t: dict(zip(keys.unpack(t["keys"]), values.unpack(t["values"]), strict=True)),
    )


def _union(choices: list[Any]) -> Codec:
    labels = {kind.__name__.lower(): kind for kind in choices}

    def pack(value: Any) -> Tree:
        label = next(n for n, kind in labels.items() if isinstance(value, get_origin(kind) or kind))
        return {label: codec_of(labels[label]).pack(value)}

    def unpack(tree: Tree) -> Any:
        (label,) = labels.keys() & tree
        return codec_of(labels[label]).unpack(tree[label])

    return Codec(pack, unpack)


def _pack_frame(frame: Any) -> Tree:
    tree: Tree = {"columns": list(map(str, frame.columns))}
    for number, (_, column) in enumerate(frame.items(), start=1):
        if column.dtype.kind in "biuf":
            tree[str(number)] = column.to_numpy()
        else:
            tree[str(number)] = np.full(len(column), np.nan) if column.isna().all() else [*column]
    return tree


def _unpack_frame(tree: Tree) -> Any:
    import pandas as pd  # slow to import, and most files hold no table

    return pd.DataFrame({name: tree[str(n)] for n, name in enumerate(tree["columns"], start=1)})


def _choices(kind: Any) -> list[Any]:
    """The types that it allows but for None, with that of a literal's values in its place."""
    if get_origin(kind) is Literal:
        return [type(get_args(kind)[0])]
    if get_origin(kind) in (Union, UnionType):
        return list(dict.fromkeys(each for one in get_args(kind) for each in _choices(one)))
    if alias := getattr(kind, "__value__", None):
        return _choices(alias)
    return [] if kind is NoneType else [kind]


class _Field(NamedTuple):
    type: Any
    default: Any


@cache
def _fields(kind: Any) -> dict[str, _Field]:
    hints = get_type_hints(kind, localns=slow_types() if kind is Study else None)
    return {
        f.name: _Field(
            hints[f.name], f.default_factory() if callable(f.default_factory) else f.default
        )
        for f in fields(kind)
        if f.init
    }


def _is_blank(part: Any, default: Any) -> bool:
    return isinstance(part, str | tuple | dict) and not part and part == default


def _array(numbers: Any) -> Any:
    """R's integers have 32 bits."""
    array = np.array(numbers)
    return array.astype(np.int32) if array.dtype.kind == "i" and abs(array).max() < 2**31 else array


def _tuples(array: Any) -> list[Any]:
    return [tuple(row) if isinstance(row, list) else row for row in array.tolist()]

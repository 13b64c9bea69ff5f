"""An HDF5 group as a tree of plain values, and back.

| In the tree | In the file |
|---|---|
| A dict | A group |
| A number | An attribute of its group |
| An array, a text, or a list of texts | A dataset |

Texts are stored in English. Where some are messages, the dataset's attribute `messages` has a JSON
list of what each is made of.
"""

import json
import re
from typing import Any

import h5py
import numpy as np

from engine.cautions import Caution
from engine.messages import Message

Tree = dict[str, Any]


class HollowDatasetError(ValueError):
    """It declares more numbers than it holds, and reading them might fill the memory."""


def write_tree(group: h5py.Group, tree: Tree) -> None:
    for name, node in tree.items():
        if isinstance(node, dict):
            write_tree(group.create_group(name), node)
        elif isinstance(node, str | list):
            _write_texts(group, name, node)
        elif not isinstance(node, np.ndarray):
            group.attrs[name] = node
        elif node.dtype.kind in "iu" and not node.size:
            group[name] = node.astype(np.int32)  # rhdf5 fails on an empty one that it must convert
        else:
            group[name] = node


def read_tree(group: h5py.Group, without: str = "", within: str = "") -> Tree:
    """Leaves out the members whose whole path matches the pattern `without`."""
    tree = dict(group.attrs)
    for name in group:
        if re.fullmatch(without, within + name):
            continue
        if isinstance(member := group[name], h5py.Group):
            tree[name] = read_tree(member, without, f"{within}{name}/")
        elif member.nbytes > member.id.get_storage_size():  # nothing is stored compressed
            raise HollowDatasetError(within + name)
        else:
            tree[name] = _read_texts(member) if member.dtype.kind == "O" else member[()]
    return tree


def _write_texts(group: h5py.Group, name: str, node: str | list[str]) -> None:
    texts = [node] if isinstance(node, str) else node
    # HDF5 text ends at a NUL, and the name of a file need not be valid Unicode.
    data = [text.replace("\0", "\ufffd").encode(errors="replace") for text in texts]
    shaped = np.array(data if texts is node else data[0], dtype=h5py.string_dtype())
    dataset = group.create_dataset(name, data=shaped)
    if any(isinstance(text, Message) for text in texts):
        parts = [_parts(text) if isinstance(text, Message) else None for text in texts]
        dataset.attrs["messages"] = json.dumps(parts, separators=(",", ":"))


def _read_texts(dataset: h5py.Dataset) -> str | list[str]:
    texts: list[str] = [text.decode() for text in np.ravel(np.array(dataset[()], dtype=object))]
    if "messages" in dataset.attrs:
        made = json.loads(dataset.attrs["messages"])
        texts = [_message(parts or text) for text, parts in zip(texts, made, strict=True)]
    return texts if dataset.shape else texts[0]


def _parts(value: Any) -> Any:
    if isinstance(value, Caution):
        return {name: _parts(part) for name, part in value.parts.items()}
    if isinstance(value, Message):
        return {"key": value.key, "values": {n: _parts(v) for n, v in value.values.items()}}
    return value.item() if isinstance(value, np.generic) else value


def _message(parts: Any) -> Any:
    if not isinstance(parts, dict):
        return parts
    inner = {name: _message(part) for name, part in parts.get("values", parts).items()}
    return Message(parts["key"], **inner) if "key" in parts else Caution(**inner)

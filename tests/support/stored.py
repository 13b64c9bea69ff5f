"""Values as they come back from a file."""

import io
from pathlib import Path

import h5py

from engine.storage.older import opened
from engine.storage.study import Study
from engine.storage.tree import read_tree, write_tree
from engine.storage.values import codec_of

FORMATS = Path(__file__).parents[1] / "formats"


def reopened(value, kind=None, as_kind=None):
    kind = kind or type(value)
    with h5py.File(io.BytesIO(), "w") as file:
        write_tree(file, {"value": codec_of(kind).pack(value)})
        return codec_of(as_kind or kind).unpack(read_tree(file)["value"])


def released_rates(version):
    """The results in a sample that holds only the group `rates` of an old run file."""
    with h5py.File(FORMATS / f"rates-section-{version}.h5") as file:
        return opened({"rates": read_tree(file)}, Study, version).rates

"""Comparing stored values, and disks that refuse."""

import dataclasses
import os
from collections.abc import Mapping
from contextlib import contextmanager

import numpy as np
import pandas as pd
import pytest

from engine.cautions import Caution, as_caution

NOBODY = 65534


def assert_same(left, right, where="value"):
    """Exact equality, through dataclasses, mappings, sequences and arrays. Not of caches."""
    if dataclasses.is_dataclass(left):
        assert type(left) is type(right), where
        for name in (f.name for f in dataclasses.fields(left) if not f.name.startswith("_")):
            assert_same(getattr(left, name), getattr(right, name), f"{where}.{name}")
    elif isinstance(left, Mapping):
        assert set(left) == set(right), where
        for key in left:
            assert_same(left[key], right[key], f"{where}[{key!r}]")
    elif isinstance(left, tuple | list):
        assert len(left) == len(right), where
        for index, pair in enumerate(zip(left, right, strict=True)):
            assert_same(*pair, f"{where}[{index}]")
    elif isinstance(left, np.ndarray | float):
        np.testing.assert_array_equal(left, right, err_msg=where)
    elif isinstance(left, pd.DataFrame):
        pd.testing.assert_frame_equal(left, right, check_exact=True, obj=where)
    elif isinstance(left, Caution) or isinstance(right, Caution):
        assert vars(as_caution(left)) == vars(as_caution(right)), where
    else:
        assert left == right, where


def assert_same_run(left, right):
    """All but the time that it took."""
    assert_same(dataclasses.replace(left, seconds=0.0), dataclasses.replace(right, seconds=0.0))


@contextmanager
def disk_that_takes(size):
    """The system itself fails any write beyond `size` bytes, in the middle, as a full disk does."""
    resource = pytest.importorskip("resource")
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


@contextmanager
def as_ordinary_user():
    """Root may write anywhere, so under root the test's own process gives that right up."""
    if not hasattr(os, "geteuid"):
        pytest.skip("needs POSIX permissions")
    root = os.geteuid() == 0
    if root:
        os.setresuid(NOBODY, NOBODY, 0)
    try:
        yield
    finally:
        if root:
            os.setresuid(0, 0, 0)

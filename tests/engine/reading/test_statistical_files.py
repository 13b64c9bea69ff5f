"""Stata, SPSS and R data files."""

import numpy as np
import pandas as pd
import pyreadstat
import pytest
import rdata

from engine.errors import DataError
from tests.support.data import SWEDEN, values_of

CODED = pd.DataFrame(
    {
        "v1": ["Sweden"] * 5,
        "year": [1990, 1991, 1990, 1991, 1992],
        "s": [2, 2, 1, 1, 1],
        "y": [80.4, 80.5, 74.8, 74.9, np.nan],
    }
)
LABELS = {"v1": "Country", "year": "Year of death", "s": "Sex", "y": "Life expectancy at birth"}
SEXES = {"s": {1: "Male", 2: "Female"}}


@pytest.mark.parametrize("version", [114, 117, 118])
def test_stata_with_single_precision(tmp_path, version):
    labels = {"variable_labels": LABELS, "value_labels": SEXES}
    CODED.astype({"y": "float32"}).to_stata(
        tmp_path / "a", write_index=False, version=version, **labels
    )
    assert values_of((tmp_path / "a").read_bytes(), "a.dta") == SWEDEN


@pytest.mark.parametrize("compress", [False, True])
def test_spss(tmp_path, compress):
    path = str(tmp_path / "a.sav")
    pyreadstat.write_sav(
        CODED, path, column_labels=LABELS, variable_value_labels=SEXES, compress=compress
    )
    assert values_of((tmp_path / "a.sav").read_bytes(), "a.sav") == SWEDEN


@pytest.mark.parametrize("compression", ["gzip", "bzip2", "xz", None])
def test_r(tmp_path, compression):
    frame = CODED.set_axis(["country", "year", "sex", "e0"], axis=1).astype({"country": object})
    frame["sex"] = pd.Categorical(frame["sex"].map(SEXES["s"]).astype(object))
    rdata.write_rds(tmp_path / "a.rds", frame, compression=compression)
    rdata.write_rda(tmp_path / "a.rda", {"data": frame, "note": "x"}, compression=compression)
    for path in tmp_path.iterdir():
        assert values_of(path.read_bytes(), path.name) == SWEDEN


def test_rs_file_without_a_table(tmp_path):
    rdata.write_rda(tmp_path / "a.rda", {"note": "x"})
    with pytest.raises(DataError, match=r"a\.rda holds no data frame"):
        values_of((tmp_path / "a.rda").read_bytes(), "a.rda")


@pytest.mark.parametrize(
    ("start", "program"), [(b"<stata_dta>", "Stata"), (b"$FL2", "SPSS"), (b"RDX3\nX\n", "R")]
)
def test_a_damaged_file_is_refused(start, program):
    with pytest.raises(DataError, match=f"cannot be opened as a data file of {program}"):
        values_of(start + bytes(range(200)))

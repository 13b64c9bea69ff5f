"""The tables in Stata, SPSS and R data files. Their libraries are imported when first needed."""

import io
import warnings
from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from engine.errors import DataError
from engine.progress import Cancelled, Progress
from engine.reading.files import limits
from engine.reading.files.sheet import Sheet, sheet_from_rows
from engine.reading.labels import vocabulary as v
from engine.reading.labels.meanings import describe

Frames = Iterator[tuple[str, Any]]
"""Each table's name, and its `DataFrame`."""

_ROWS_AT_A_TIME = 20_000
_DEEPEST_LIST = 3


def program_of(data: bytes) -> str | None:
    """The program that wrote it, going by its first bytes."""
    is_old_stata = data[2:4] == b"\1\0" and 104 <= data[0] <= 115 and data[1] in (1, 2)
    if data.startswith(b"<stata_dta>") or is_old_stata:
        return "Stata"
    if data.startswith((b"$FL2", b"$FL3")):
        return "SPSS"
    is_r = data.startswith((b"RDX2\n", b"RDX3\n", b"RDA2\n", b"RDA3\n", b"X\n\0\0", b"A\n3\n"))
    return "R" if is_r else None


def statistical_sheets(name: str, data: bytes, program: str, progress: Progress) -> list[Sheet]:
    frames = _r_file(data) if program == "R" else _labelled_file(name, data, program)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of classes and encodings that they do not know
            sheets = [
                sheet_from_rows(name, title, _rows(frame, progress, f"Reading {name}"), None)
                for title, frame in frames
            ]
    except (DataError, Cancelled):
        raise
    except Exception as error:  # the libraries raise all kinds
        raise DataError(
            f"{name} cannot be opened as a data file of {program} ({str(error)[:200]}). Export "
            f"the table from {program} as CSV."
        ) from None
    if not sheets:
        raise DataError(f"{name} holds no data frame and no matrix. Save one, or export it as CSV.")
    limits.check(name, len(sheets), limits.SHEETS, "tables")
    return sheets


def _labelled_file(name: str, data: bytes, program: str) -> Frames:
    """Codes give way to their labels, and a variable's name to a label that says more."""
    import pyreadstat

    read = pyreadstat.read_dta if program == "Stata" else pyreadstat.read_sav
    _, declared = read(io.BytesIO(data), metadataonly=True)
    # Even compressed, a cell takes some room.
    cells = (declared.number_rows or 0) * (declared.number_columns or 0)
    limits.check(name, cells, min(limits.CELLS, 1000 * len(data)), "cells")
    frame, about = read(io.BytesIO(data))
    for column in about.column_names:
        if about.readstat_variable_types[column] == "float":
            frame[column] = frame[column].astype("float32")
        if labels := about.variable_value_labels.get(column):
            codes = frame[column]
            frame[column] = codes.map(labels).where(codes.isin(list(labels)), _texts(codes))
    titles = about.column_names_to_labels
    yield "", frame.rename(columns=lambda column: _heading(column, titles.get(column) or ""))


def _r_file(data: bytes) -> Frames:
    import rdata

    is_workspace = data.startswith(b"RD")
    parsed = rdata.parser.parse_data(data, extension=".rda" if is_workspace else ".rds")
    yield from _r_tables("", rdata.conversion.convert(parsed, default_encoding="utf-8"), 0)


def _r_tables(title: str, value: Any, depth: int) -> Frames:
    """Data frames and matrices, also inside lists, as in the package demography's `rate$male`."""
    import pandas as pd

    if getattr(value, "ndim", None) == 2 and hasattr(value, "to_pandas"):
        value = value.to_pandas().rename_axis(index=None, columns=None)
    if isinstance(value, pd.DataFrame):
        has_row_names = not pd.api.types.is_integer_dtype(value.index)
        yield title, value.reset_index(names="") if has_row_names else value
    elif isinstance(value, Mapping) and depth < _DEEPEST_LIST:
        for key, member in value.items():
            yield from _r_tables(f"{title} {key}".strip(), member, depth + 1)


def _heading(name: str, label: str) -> str:
    said, own = describe(label), describe(name)
    if said.measure and not any(pattern.fullmatch(v.words(name)) for pattern in v.KEY_HEADINGS):
        extra = ((own.sex, said.sex), (own.period and own.period.label, said.period))
        return ", ".join([label, *(mine for mine, theirs in extra if mine and not theirs)])
    is_known = not own.rest or any(pattern.search(v.words(name)) for pattern in v.KEY_HEADINGS)
    return name if is_known or not label else label


def _rows(frame: Any, progress: Progress, message: str) -> Iterator[list[str]]:
    yield [str(heading) for heading in frame.columns]
    for first in range(0, len(frame), _ROWS_AT_A_TIME):
        progress(first / len(frame), message)
        part = frame.iloc[first : first + _ROWS_AT_A_TIME]
        yield from map(list, zip(*(_texts(cells) for _, cells in part.items()), strict=True))


def _texts(cells: Any) -> list[str]:
    """A number in single precision keeps the digits that were typed: 80.4, not 80.40000153."""
    values = cells.to_numpy()
    texts = (
        np.asarray(values).astype(str).tolist() if values.dtype.kind == "f" else map(str, values)
    )
    return [
        "" if is_missing else text.removesuffix(".0").replace("\0", "")
        for text, is_missing in zip(texts, cells.isna().tolist(), strict=True)
    ]

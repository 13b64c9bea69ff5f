"""Tables out. The screen and the exports both take their numbers from here."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import IO, Any

import numpy as np
import pandas as pd

from engine.atomic import atomic_write, write_text
from engine.cautions import Caution, as_caution, gravest_first
from engine.data.location import Sex
from engine.exports.workbook import Table, parts_of, write_workbook
from engine.projection import Forecast, Projection

_FORMULA = re.compile(r"(?![-+]?[\d.]+%?$|-$)\s*[-+=@]|[\t\r]")
_MOST_WORDINGS, _MOST_NAMES = 8, 30


def summary_table(
    projection: Projection | Iterable[Forecast],
    intervals: Sequence[float] = (80, 95),
    *,
    history: bool = False,
) -> pd.DataFrame:
    """`location,code,sex,period,median,lower80,upper80,lower95,upper95,mean`, by future period.

    With `history`, the observed periods come first, their values in a column `observed`. If any
    has a standard error, those are in a last column, `observed_se`.
    """
    names = ["median", *(f"{side}{p:g}" for p in intervals for side in ("lower", "upper")), "mean"]
    probabilities = [0.5, *(0.5 + side * p / 200 for p in intervals for side in (-1, 1))]
    forecasts = _forecasts(projection)
    labels, blocks = [], [np.empty((0, 2 + len(names)))]
    for forecast in forecasts:
        past = len(forecast.history)
        block = np.full((len(forecast.timeline), 2 + len(names)), np.nan)
        block[:past, 0] = forecast.history
        if forecast.se is not None:
            block[:past, -1] = np.where(forecast.se > 0, forecast.se, np.nan)
        block[past:, 1:-1] = np.vstack([forecast.quantiles(probabilities), forecast.mean]).T
        observed = np.flatnonzero(~np.isnan(forecast.history)).tolist() if history else []
        rows = [*observed, *range(past, len(block))]
        periods = forecast.timeline.labels
        labels.append([periods[row] for row in rows])
        blocks.append(block[rows])
    numbers = pd.DataFrame(np.vstack(blocks), columns=["observed", *names, "observed_se"])
    if history:
        names = ["observed", *names, *["observed_se"] * bool(numbers["observed_se"].any())]
    return pd.concat([_keys(forecasts, labels), numbers[names]], axis=1)


def trajectory_tables(projection: Projection | Iterable[Forecast]) -> Iterator[pd.DataFrame]:
    """`location,code,sex,period,trajectory,value`: one part of the table for each forecast."""
    for forecast in _forecasts(projection):
        count, periods = forecast.trajectories.shape
        yield _keys([forecast], [forecast.future.labels * count]).assign(
            trajectory=np.repeat(np.arange(1, count + 1), periods),
            value=forecast.trajectories.ravel(),
        )


def cautions_of(projection: Projection, forecasts: Iterable[Forecast] | None = None) -> list[str]:
    """What must go with a table of those forecasts (by default all), the projection's first."""
    chosen = projection.forecasts if forecasts is None else forecasts
    return [*gravest_first(projection.cautions), *forecasts_cautions(projection, chosen)]


def forecasts_cautions(projection: Projection, forecasts: Iterable[Forecast]) -> list[Caution]:
    """Each once, named, the gravest first.

    Where many differ only in their figures, their short form stands for them.
    """
    chosen = list(forecasts)
    wordings: dict[str, set[str]] = defaultdict(set)
    for caution in (as_caution(text) for forecast in chosen for text in forecast.cautions):
        wordings[caution.short].add(caution)
    concerned: dict[str, dict[str, list[Sex]]] = defaultdict(lambda: defaultdict(list))
    for forecast in chosen:
        for caution in map(as_caution, forecast.cautions):
            is_common = len(wordings[caution.short]) > _MOST_WORDINGS
            said = caution.but(finding=caution.short) if is_common else caution
            concerned[said][forecast.location.name].append(forecast.sex)
    notes = []
    for text, places in concerned.items():
        names = [
            name if set(sexes) >= set(projection.sexes) else f"{name} ({', '.join(sexes)})"
            for name, sexes in places.items()
        ]
        spared = [f for f in chosen if f.sex not in places.get(f.location.name, ())]
        if len(names) > _MOST_NAMES and len(spared) < len(names):
            others = ", ".join(f"{f.location.name} ({f.sex})" for f in spared)
            names = [f"All locations{f' but {others}' * bool(spared)}"]
        notes.append(as_caution(text).about(", ".join(names)))
    return gravest_first(notes)


def write_csv(table: Table, stream: IO[str]) -> None:
    """Plain CSV for other programs: nothing added, and all text as it is."""
    for number, part in enumerate(parts_of(table)):
        part.to_csv(
            stream, index=False, header=number == 0, float_format="%.8g", lineterminator="\n"
        )


def write_table(
    table: Table, path: Path, notes: Sequence[str] = (), *, plain: bool = False
) -> None:
    """Saves a table for people, as a workbook if the name ends in .xlsx, or else as CSV.

    A workbook has the notes on its second sheet. CSV has them in the first cell of a last column,
    so that it stays one table; `plain` CSV, for other programs, beside it in NAME.notes.txt.
    A spreadsheet may open either, so text that looks like a formula gets an apostrophe in front.
    """
    if path.suffix.lower() == ".xlsx":
        write_workbook(path, {"Table": table}, notes)
        return
    # Without the byte-order mark, Excel garbles all letters beyond ASCII.
    encoding, table = ("utf-8", table) if plain else ("utf-8-sig", _with_notes(table, notes))
    with (
        atomic_write(path) as temporary,
        temporary.open("w", encoding=encoding, newline="") as stream,
    ):
        write_csv(map(_defused, parts_of(table)), stream)
    # Notes left by an earlier table of that name would be taken for this one's.
    beside = path.parent / f"{path.stem}.notes.txt"
    if plain and (notes or beside.exists()):
        write_text(beside, "".join(f"{note}\n" for note in notes))


def _forecasts(source: Projection | Iterable[Forecast]) -> Sequence[Forecast]:
    return source.forecasts if isinstance(source, Projection) else list(source)


def _keys(forecasts: Sequence[Forecast], periods: list[list[str]]) -> pd.DataFrame:
    places = pd.DataFrame(
        {
            "location": [forecast.location.name for forecast in forecasts],
            "code": pd.array([forecast.location.code for forecast in forecasts], dtype="Int64"),
            "sex": [forecast.sex for forecast in forecasts],
        }
    )
    rows = np.repeat(np.arange(len(forecasts)), [len(labels) for labels in periods])
    labels = [label for labels in periods for label in labels]
    return places.take(rows).reset_index(drop=True).assign(period=labels)


def _with_notes(table: Table, notes: Sequence[str]) -> Iterator[pd.DataFrame]:
    text = " | ".join(notes)
    for part in parts_of(table):
        yield part.assign(notes=[text, *[""] * len(part)][: len(part)]) if notes else part
        text = "" if len(part) else text


def defuse(value: Any) -> Any:
    """Text that a spreadsheet would take for a formula gets an apostrophe in front."""
    return f"'{value}" if isinstance(value, str) and _FORMULA.match(value) else value


def _defused(frame: pd.DataFrame) -> pd.DataFrame:
    safe = frame.rename(columns=defuse)
    for position, (_, column) in enumerate(frame.items()):
        if not pd.api.types.is_numeric_dtype(column) and any(
            defuse(value) is not value for value in column.unique()
        ):
            safe.isetitem(position, column.astype(object).map(defuse).to_numpy())
    return safe

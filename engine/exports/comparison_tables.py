"""Two scenarios side by side, as tables."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd

from engine.analysis.other_periods import coarsest, on_periods
from engine.analysis.scenarios.differences import NOTHING_DIFFERS, Difference, what_differs
from engine.analysis.scenarios.quantiles_only import is_condensed
from engine.analysis.scenarios.scenario import Scenario
from engine.arrays import Floats
from engine.cautions import named
from engine.data.calendar import Period, Timeline
from engine.data.location import SEX_LABELS, Sex
from engine.data.text import listing
from engine.errors import DataError, SettingsError
from engine.exports.tables import cautions_of, write_table
from engine.exports.workbook import write_workbook
from engine.messages import Message
from engine.projection import Forecast

SIDES = ("a", "b", "difference")
_Moved = tuple[list[Forecast], Timeline]
_ROUNDING = 1e-4
_BY_CHANCE = (
    "The same choices gave other numbers: the two were sampled for different lengths, on different "
    "computers, or by different versions of LifeGUI."
)


@dataclass(frozen=True, eq=False)
class Comparison:
    """`table` has `location,code,sex,period`, then `median_a,median_b,median_difference`, and the
    same three for each bound. A difference is B minus A. `notes` must go with it;
    among them are the `remarks`, which say how its rows were chosen. `periods` are its rows'.
    """

    names: tuple[str, str]
    table: pd.DataFrame
    differences: list[Difference]
    notes: list[str]
    remarks: list[str]
    periods: list[Period]

    @property
    def differences_table(self) -> pd.DataFrame:
        rows = self.differences or [Difference(NOTHING_DIFFERS, "", "")]
        return pd.DataFrame(rows, columns=["What differs", *map("{}: {}".format, "AB", self.names)])

    @property
    def all_notes(self) -> list[str]:
        """With what differs, for where there is no second table."""
        lines = [
            f"{subject}: {first} (A); {second} (B)." if first else f"{subject}."
            for subject, first, second in self.differences
        ]
        return [self.notes[0], *(lines or [NOTHING_DIFFERS]), *self.notes[1:]]


def compare(
    first: Scenario,
    second: Scenario,
    intervals: Sequence[float] = (80, 95),
    only: tuple[str, Sex] | None = None,
) -> Comparison:
    """Over the series and periods that both project; `only` names one series by key and sex."""
    chosen = [
        [f for f in each.projection.forecasts if only in (None, (f.location.key, f.sex))]
        for each in (first, second)
    ]
    matched = ((f, second.projection.find(f.location.key, f.sex)) for f in chosen[0])
    moved = {(a, b): found for a, b in matched if b and (found := _in_shared_periods(a, b))}
    pairs = list(moved)
    if not pairs:
        what = "no location, sex and period" if only is None else "no period of this series"
        raise DataError(f"“{first.name}” and “{second.name}” project {what} in common.")
    notes = [f"A is “{first.name}”, and B is “{second.name}”. A difference is B minus A, in years."]
    remarks = _interpolation_notes(pairs) + _unmatched_notes(chosen, pairs)
    table, differences = _table(list(moved.values()), intervals), what_differs(first, second)
    if not differences and table["median_difference"].abs().max() > _ROUNDING:
        remarks.append(_BY_CHANCE)
    notes += remarks
    notes += named(
        (each.name, cautions_of(each.projection, [pair[side] for pair in pairs]))
        for side, each in enumerate((first, second))
    )
    notes += named((each.name, [f"{each.projection.model}."]) for each in (first, second))
    notes += named(
        (each.name, [each.credit_of(*only) if only else each.credit]) for each in (first, second)
    )
    periods = [period for _, shared in moved.values() for period in shared]
    return Comparison((first.name, second.name), table, differences, notes, remarks, periods)


def write_comparison(comparison: Comparison, path: Path) -> None:
    """A workbook has what differs on a sheet of its own; CSV has it among the notes."""
    if path.suffix.lower() == ".xlsx":
        sheets = {"Comparison": comparison.table, "What differs": comparison.differences_table}
        write_workbook(path, sheets, comparison.notes)
    else:
        write_table(comparison.table, path, comparison.all_notes)


def _in_shared_periods(first: Forecast, second: Forecast) -> _Moved | None:
    """Both in the longer periods, and those of them that both project."""
    pattern = coarsest((first.timeline, second.timeline))
    try:
        pair = [on_periods(forecast, pattern) for forecast in (first, second)]
    except SettingsError:  # one ends before any of those periods
        return None
    shared = max((f.future for f in pair), key=lambda future: future.start)
    shared = shared.through(min(f.timeline[-1].end for f in pair))
    return (pair, shared) if shared else None


def _table(moved: Sequence[_Moved], intervals: Sequence[float]) -> pd.DataFrame:
    measures = ["median", *(f"{side}{p:g}" for p in intervals for side in ("lower", "upper"))]
    probabilities = [0.5, *(0.5 + side * p / 200 for p in intervals for side in (-1, 1))]
    keys, blocks = [], []
    for pair, periods in moved:
        place = pair[0].location
        a, b = (_quantiles_at(forecast, probabilities, periods) for forecast in pair)
        keys += [(place.name, place.code, pair[0].sex, label) for label in periods.labels]
        blocks.append(np.stack([a, b, b - a], axis=-1).reshape(len(periods), -1))
    who = pd.DataFrame(keys, columns=["location", "code", "sex", "period"])
    columns = [f"{measure}_{side}" for measure in measures for side in SIDES]
    numbers = pd.DataFrame(np.vstack(blocks).round(10) + 0.0, columns=columns)
    return pd.concat([who.astype({"code": "Int64"}), numbers], axis=1)


def _quantiles_at(forecast: Forecast, probabilities: Sequence[float], periods: Timeline) -> Floats:
    first = forecast.future.index(periods[0]) or 0
    return forecast.quantiles(probabilities).T[first : first + len(periods)]


def _interpolation_notes(pairs: Sequence[tuple[Forecast, Forecast]]) -> list[str]:
    moved = [(a, b) for a, b in pairs if not a.future.aligns_with(b.future)]
    if not moved:
        return []
    names = listing(list(dict.fromkeys(a.location.name for a, _ in moved)))
    notes: list[str] = [
        Message(
            "The two have different periods for {names}. The table has the longer ones, to which "
            "the other's trajectories are moved as in an export.",
            names=names,
        )
    ]
    if any(is_condensed(min(b, a, key=lambda f: f.timeline.step)) for a, b in moved):
        notes.append(
            "A kept scenario has only quantiles, so those are averaged in place of trajectories. "
            "Its median may differ by some hundredths of a year, and its bounds lie a little wider."
        )
    return notes


def _unmatched_notes(
    chosen: Sequence[Sequence[Forecast]], pairs: Sequence[tuple[Forecast, Forecast]]
) -> list[str]:
    compared = {forecast for pair in pairs for forecast in pair}
    notes = []
    for letter, forecasts in zip("AB", chosen, strict=True):
        left = (f for f in forecasts if f not in compared)
        if names := [f"{f.location.name} ({SEX_LABELS[f.sex].lower()})" for f in left]:
            notes.append(f"Left out, as only {letter} projects them: {listing(names)}.")
    return notes

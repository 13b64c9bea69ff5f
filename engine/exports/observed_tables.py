"""Observed life tables, as the command prints them and the window shows them."""

import numpy as np
import pandas as pd

from engine.analysis.places.ranking import Ranking
from engine.arrays import Floats
from engine.cautions import gravest_first
from engine.data.calendar import Period
from engine.data.credits import data_credit
from engine.data.panel import HIGHEST_LIFE_EXPECTANCY
from engine.exports.rates_tables import RADIX
from engine.rates.tables.observed import Z_95, ObservedTables

_SCALES = {"mx": 1, "qx": 1, "ax": 1, **dict.fromkeys(("lx", "dx", "Lx", "Tx"), RADIX), "Sx": 1}


def observed_frame(tables: ObservedTables, period: Period | None = None) -> pd.DataFrame:
    """Of one period, or of all. `age` is the group's first."""
    columns = [number for number, each in enumerate(tables.periods) if period in (None, each)]
    table, place = tables.table, tables.data.location
    ex, errors = (values[:, columns].T.ravel() for values in (table.ex, tables.errors))
    return pd.DataFrame(
        {
            "location": place.name,
            "code": pd.array([place.code] * len(ex), dtype="Int64"),
            "sex": table.sex,
            "period": np.repeat([tables.periods[n].label for n in columns], len(table.ages)),
            "age": np.tile(table.ages, len(columns)),
            **{n: scale * getattr(table, n)[:, columns].T.ravel() for n, scale in _SCALES.items()},
            **_with_bounds(ex, errors),
        }
    )


def observed_notes(tables: ObservedTables, period: Period | None = None) -> list[str]:
    """What must go with that frame."""
    credit = [data_credit(tables.data.source)] if tables.data.source else []
    return [*gravest_first(tables.cautions(period)), *tables.notes, *credit]


def ranking_frame(ranked: Ranking) -> pd.DataFrame:
    """The areas in order, with their differences from the nation, which comes last."""
    rows = [*ranked.areas, *filter(None, [ranked.nation])]
    e0, errors = np.array([(each.value, each.se) for each in rows]).T
    ranks = [*range(1, len(ranked.areas) + 1), None][: len(rows)]
    return pd.DataFrame(
        {
            "rank": pd.array(ranks, dtype="Int64"),
            "location": [each.location.name for each in rows],
            "period": [each.period.label for each in rows],
            **_with_bounds(e0, errors),
            "difference": e0 - (ranked.nation.value if ranked.nation else np.nan),
            "basis": ["stated" if each.is_stated else "life table" for each in rows],
        }
    )


def _with_bounds(ex: Floats, errors: Floats) -> dict[str, Floats]:
    """A bound stays within the possible."""
    return {
        "ex": ex,
        "ex_se": errors,
        "ex_lower95": np.maximum(ex - Z_95 * errors, 0),
        "ex_upper95": np.minimum(ex + Z_95 * errors, HIGHEST_LIFE_EXPECTANCY),
    }

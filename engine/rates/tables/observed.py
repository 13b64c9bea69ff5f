"""The life table of each observed period, with the standard error of its life expectancies."""

from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import Floats
from engine.cautions import Caution, Gravity, note
from engine.data.calendar import Period
from engine.data.mortality import Mortality
from engine.data.panel import HIGHEST_LIFE_EXPECTANCY
from engine.data.text import listing
from engine.errors import DataError
from engine.messages import Message
from engine.rates.tables.gate import life_expectancy_at_birth, population_name
from engine.rates.tables.life_table import LifeTable, life_table
from engine.rates.tables.measured import open_group_excess
from engine.rates.tables.old_ages import CLOSING_AGE
from engine.rates.tables.open_group import with_open_group
from engine.rates.tables.pooled_years import pooled_years
from engine.rates.tables.sampling_noise import effective_exposures
from engine.rates.tables.single_ages import SINGLE_AGES, single_age_rates

FEWEST_PERSON_YEARS = 5000
TINY = "tiny-population"
"""The kind of the caution of a table with no more."""
Z_95 = 1.959964

_POOL = Message("Pool more years, or join it with other areas.")
_CHIANG = Message(
    "Standard errors are Chiang's, with Silcocks' term for the open group. They allow for chance "
    "in the deaths, and not for faults of registration or of the population's count."
)
_NO_COUNTS = note(
    Message("The rates come without deaths or population, so they have no standard errors."),
    short=Message("No counts, so no intervals."),
    kind="no-counts",
)
_TOO_SMOOTH = Caution(
    Message(
        "The deaths vary less than chance allows. If they are thousands, or were smoothed, the "
        "standard errors are wrong."
    ),
    short=Message("The standard errors may be wrong."),
    cure=Message("Give the counts as registered, in persons."),
)
_NOTICEABLE = 0.005  # years
_EXCESS = (
    "The open group has few deaths, so these life expectancies are too high on average. A "
    "projection corrects that, and starts from figures that are up to {years:.2f} years lower."
)
_UNGROUPED = Message(
    "Single ages are interpolated within the age groups, each of which keeps its chance of dying. "
    "That can move life expectancy by some hundredths of a year."
)


@dataclass(frozen=True, eq=False)
class ObservedTables:
    """`table` and `errors`, the standard errors of e(x), have a column for each of `periods`.

    An error is NaN where no counts tell it. `data` is what the tables were made from.
    """

    data: Mortality
    periods: list[Period]
    table: LifeTable
    errors: Floats
    person_years: Floats
    notes: tuple[str, ...]
    general_cautions: tuple[str, ...]

    def cautions(self, period: Period | None = None) -> tuple[str, ...]:
        """Of one period, or of all."""
        sizes = zip(self.periods, self.person_years, strict=True)
        tiny = [p.label for p, size in sizes if size <= FEWEST_PERSON_YEARS and period in (None, p)]
        text = (
            "The life table of {periods} rests on {fewest:,} person-years or fewer: too few to "
            "publish, since life expectancy then tends to be too high, and its error too small."
        )
        caution = Caution(
            Message(text, periods=listing(tiny), fewest=FEWEST_PERSON_YEARS),
            short=Message("Too few people to publish."),
            cure=_POOL,
            gravity=Gravity.GRAVE,
            kind=TINY,
        )
        return (*[caution] * bool(tiny), *self.general_cautions)


def observed_tables(data: Mortality, pool: int = 1, *, single_ages: bool = False) -> ObservedTables:
    """At the data's own ages, up to 100+. Unpooled, e0 is that of `life_expectancy_at_birth`."""
    pooled, periods = pooled_years(data, pool)
    e0, mended = life_expectancy_at_birth(pooled)
    given = with_open_group(pooled, int(np.searchsorted(data.ages, CLOSING_AGE, "right")) - 1)
    # Old ages that the gate has split are one group again, with the same years left to live.
    rates = mended.rates[: len(given.ages)].copy()
    rates[-1] = 1 / life_table(mended.rates, mended.ages, data.sex).ex[len(rates) - 1]
    kept = (e0 > 0) & (e0 <= HIGHEST_LIFE_EXPECTANCY)
    lost = [
        p for p, is_lost in zip(periods, pooled.observed_periods & ~kept, strict=True) if is_lost
    ]
    if not kept.any():
        raise DataError(_left_out(lost).about(population_name(data)))
    table = life_table(rates[:, kept], given.ages, data.sex)
    notes, cautions = list(mended.notes), [*mended.cautions, *[_left_out(lost)] * bool(lost)]
    if given.exposures is None:
        errors, people = np.full(table.ex.shape, np.nan), np.full(kept.sum(), np.nan)
        cautions.append(_NO_COUNTS)
    else:
        exposures = np.nan_to_num(given.exposures[:, kept])
        errors, people = chiang_errors(table, exposures), exposures.sum(axis=0)
        notes.append(_CHIANG)
        if pooled is data and (excess := open_group_excess(data, e0).max()) >= _NOTICEABLE:
            notes.append(Message(_EXCESS, years=excess))
        cautions += [_TOO_SMOOTH] * _is_too_smooth(data)
    periods = [period for period, is_kept in zip(periods, kept, strict=True) if is_kept]
    made = ObservedTables(data, periods, table, errors, people, tuple(notes), tuple(cautions))
    return _in_single_ages(made) if single_ages and len(table.ages) < len(SINGLE_AGES) else made


def chiang_errors(table: LifeTable, exposures: Floats) -> Floats:
    """Of e(x): Chiang (1984), with Silcocks' term for the open group.

    Deaths are those that the table's rates give, so an age that was mended has an error too.
    """
    deaths = table.mx * exposures
    per_death = np.where(deaths > 0, 1 / np.where(deaths > 0, deaths, 1), 0)
    variances, lived = table.ex**2 * per_death, table.ax
    for row, width in reversed(list(enumerate(np.diff(table.ages)))):
        dying, at_stake = table.qx[row], width - lived[row] + table.ex[row + 1]
        own = (at_stake * dying) ** 2 * (1 - dying) * per_death[row]
        variances[row] = own + (1 - dying) ** 2 * variances[row + 1]
    return np.where(variances > 0, np.sqrt(variances), np.nan)


def _in_single_ages(grouped: ObservedTables) -> ObservedTables:
    """The errors are the groups', as shares of e(x) that run straight between their first ages."""
    wide = grouped.table
    table = life_table(single_age_rates(wide.mx, wide.ages, wide.sex), SINGLE_AGES, wide.sex)
    shares = [np.interp(SINGLE_AGES, wide.ages, own) for own in (grouped.errors / wide.ex).T]
    errors = table.ex * np.column_stack(shares)
    return replace(grouped, table=table, errors=errors, notes=(*grouped.notes, _UNGROUPED))


def _is_too_smooth(data: Mortality) -> bool:
    counted = data.exposures
    return counted is not None and bool(effective_exposures(data).sum() > 2 * np.nansum(counted))


def _left_out(periods: list[Period]) -> Caution:
    text = (
        "There is no life table for {periods}: an age has no people or no rate, or so few died "
        "that life expectancy would be impossible."
    )
    finding = Message(text, periods=listing([period.label for period in periods]))
    return Caution(finding, short=Message("Some periods have no life table."), cure=_POOL)

"""Period life tables from central death rates, for single and abridged ages.

Rates have age on the first axis and any shape after it. `ages` holds the first age of each group,
and the last group is open. Those who die live half of a single year of age; ages 0 and 1-4 follow
Coale and Demeny, and wider groups Reed and Merrell.
"""

from dataclasses import dataclass

import numpy as np

from engine.arrays import Floats, Ints
from engine.data.built_in.world_by_age import between_years
from engine.data.location import Sex
from engine.errors import SettingsError

# Years lived in the group by those who die in it: intercept and slope on m(0), and the value
# once m(0) reaches _HIGH_INFANT_RATE (Preston, Heuveline and Guillot 2001, table 3.3).
_COALE_DEMENY: dict[tuple[int, int], dict[Sex, tuple[float, float, float]]] = {
    (0, 1): {
        "female": (0.053, 2.8, 0.35),
        "male": (0.045, 2.684, 0.33),
        "both": (0.049, 2.742, 0.34),
    },
    (1, 4): {
        "female": (1.522, -1.518, 1.361),
        "male": (1.651, -2.816, 1.352),
        "both": (1.5865, -2.167, 1.3565),
    },
}
_HIGH_INFANT_RATE = 0.107
_REED_MERRELL = 0.008
_INFANT_ROUNDS = 20
_HARDLY_ANY = 1e-6  # a rate that stands in for 0, where those who die must be described
_LOG_RATE_RANGE = (-40.0, 20.0)


@dataclass(frozen=True, eq=False)
class LifeTable:
    """The usual columns, each shaped like the rates, for one person alive at the first age."""

    ages: Ints
    sex: Sex
    mx: Floats
    qx: Floats
    lx: Floats
    dx: Floats
    Lx: Floats
    Tx: Floats
    ex: Floats

    @property
    def ax(self) -> Floats:
        """The years lived in a group by those who die in it; if nobody does, by one who would."""
        rates, lived = np.maximum(self.mx, _HARDLY_ANY), self.ex.copy()
        for row, width in enumerate(np.diff(self.ages)):
            dying, years = _dying_and_years_lived(rates, self.ages, self.sex, row)
            lived[row] = (years - width * (1 - dying)) / dying
        return lived

    @property
    def Sx(self) -> Floats:
        """Survival ratios by the age arrived at: a group's people, of those one width younger.

        The first is of the births, as is that of 1-4, which stands for 0-4. The open group's is
        T(w) / T(the group before). NaN where nobody was left.
        """
        ages = self.ages - self.ages[0]
        starts = np.where(ages[:-1] < np.diff(ages), 0, ages[:-1])
        knots = np.append(-ages[-1], ages)  # before the first age, nobody dies
        above = np.moveaxis(np.concatenate([self.Tx[:1] + ages[-1], self.Tx]), 0, -1)
        earlier, start, end = (
            np.moveaxis(between_years(above, knots, at), -1, 0)
            for at in (2 * starts - ages[1:], starts, ages[1:])
        )
        arrived = np.concatenate([start - end, self.Tx[-1:]])
        before = np.concatenate([earlier - start, self.Tx[-2:-1]])
        return np.asarray(arrived / np.where(before > 0, before, np.nan))


def life_table(rates: Floats, ages: Ints, sex: Sex) -> LifeTable:
    qx, years, ex = (np.empty(rates.shape) for _ in range(3))
    remaining: Floats | float = 0.0
    for row in reversed(range(len(ages))):
        qx[row], years[row] = _dying_and_years_lived(rates, ages, sex, row)
        ex[row] = remaining = years[row] + (1 - qx[row]) * remaining
    lx = np.ones(rates.shape)
    lx[1:] = np.cumprod(1 - qx[:-1], axis=0)
    return LifeTable(ages, sex, rates, qx, lx, lx * qx, lx * years, lx * ex, ex)


def life_expectancy(rates: Floats, ages: Ints, sex: Sex, age: int = 0) -> Floats:
    """e(age), shaped like `rates` without its first axis. NaN where a rate it needs is NaN."""
    remaining: Floats = np.zeros(rates.shape[1:])
    for row in reversed(range(age_row(ages, age), len(ages))):
        dying, years = _dying_and_years_lived(rates, ages, sex, row)
        remaining = years + (1 - dying) * remaining
    return remaining


def bounded_rates(log_rates: Floats) -> Floats:
    """The rates, kept so that a runaway trajectory cannot overflow a life table."""
    rates: Floats = np.exp(log_rates.clip(*_LOG_RATE_RANGE))
    return rates


def years_lost(rates: Floats, ages: Ints, sex: Sex) -> Floats:
    """By age, about how far life expectancy falls as the log rate rises by one."""
    table = life_table(rates, ages, sex)
    remaining = np.concatenate([(table.ex[:-1] + table.ex[1:]) / 2, table.ex[-1:]])
    return table.dx * remaining


def grouped_rates(rates: Floats, ages: Ints, sex: Sex, groups: Ints) -> Floats:
    """The life table's rates for wider `groups`, each of which starts at one of `ages`."""
    table, firsts = life_table(rates, ages, sex), np.searchsorted(ages, groups)
    return np.asarray(np.add.reduceat(table.dx, firsts) / np.add.reduceat(table.Lx, firsts))


def rates_from_probabilities(qx: Floats, ages: Ints, sex: Sex) -> Floats:
    """The rates whose life table has these probabilities of dying.

    A last probability below 1 is read as that of a group as wide as the one before. One of 1 says
    nothing of the rate, which is then NaN.
    """
    widths = np.diff(ages, append=2 * ages[-1] - ages[-2])
    rates = np.array(qx, dtype=float)
    with np.errstate(divide="ignore", invalid="ignore"):
        for row, width in enumerate(widths):
            # Those who die as infants live for a time that depends on the rate being sought.
            for _ in range(_INFANT_ROUNDS if ages[row] == 0 else 1):
                lived = _years_lived_by_the_dying(rates, ages, sex, row, width)
                if lived is None:
                    curvature = 4 * _REED_MERRELL * width * -np.log1p(-qx[row])
                    rates[row] = (np.sqrt(1 + curvature) - 1) / (2 * _REED_MERRELL * width**2)
                else:
                    rates[row] = qx[row] / (width - (width - lived) * qx[row])
    rates[-1] = np.where(qx[-1] < 1, rates[-1], np.nan)
    return np.where(np.isfinite(rates), rates, np.nan)


def age_row(ages: Ints, age: int) -> int:
    """The position of the group that starts at `age`."""
    rows = np.flatnonzero(ages == age)
    if not rows.size:
        nearest = int(ages[np.abs(ages - age).argmin()])
        raise SettingsError(
            f"No age group starts at {age}: the groups start at ages from {ages[0]} to "
            f"{ages[-1]}. The nearest is {nearest}."
        )
    return int(rows[0])


def age_labels(ages: Ints) -> list[str]:
    """Such as `0`, `1-4` and `100+`."""
    closed = [
        str(first) if first == last else f"{first}-{last}"
        for first, last in zip(ages[:-1], ages[1:] - 1, strict=True)
    ]
    return [*closed, f"{ages[-1]}+"]


def _dying_and_years_lived(rates: Floats, ages: Ints, sex: Sex, row: int) -> tuple[Floats, Floats]:
    """For one who enters the group: the chance of dying in it, and the years lived in it."""
    rate = rates[row]
    if row == len(ages) - 1:
        return np.ones_like(rate), 1 / np.where(rate > 0, rate, np.nan)
    width = int(ages[row + 1] - ages[row])
    lived = _years_lived_by_the_dying(rates, ages, sex, row, width)
    if lived is None:
        dying = -np.expm1(-width * rate * (1 + _REED_MERRELL * width**2 * rate))
        return dying, np.where(rate == 0, width, dying / np.where(rate == 0, 1, rate))
    # The second term caps the chance of dying at 1.
    years = width / np.maximum(1 + (width - lived) * rate, width * rate)
    return years * rate, years


def _years_lived_by_the_dying(
    rates: Floats, ages: Ints, sex: Sex, row: int, width: int
) -> Floats | float | None:
    """a(x), or None for a wide group, whose chance of dying comes straight from its rate."""
    by_sex = _COALE_DEMENY.get((int(ages[row]), int(width))) if ages[0] == 0 else None
    if by_sex is None:
        return 0.5 if width == 1 else None
    intercept, slope, high = by_sex[sex]
    return np.where(rates[0] < _HIGH_INFANT_RATE, intercept + slope * rates[0], high)

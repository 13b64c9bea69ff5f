"""The limits beyond which an extrapolation is an artefact of its model, and is never shown."""

import numpy as np

from engine.rates.results import RatesResult, life_expectancy_name
from engine.rates.tables.life_table import age_labels, bounded_rates, life_expectancy
from engine.rates.tables.old_ages import OLD_AGE
from engine.rates.tables.surface import observed_life_expectancy

# Life expectancy may fall this far from its last value, or from its lowest in recent years.
_LARGEST_FALL, _BELOW_LOWEST, _RECENT_YEARS = 7.0, 2.0, 30
# The mean age at death may rise this fast from the record or the last value, whichever is higher.
_RECORD, _LARGEST_JUMP, _FASTEST_GAIN = 85.0, 5.0, 0.3
_LARGEST_RISE = 20  # times the highest rate ever observed at that age
_NEGLIGIBLE_RATE = 0.01


def impossibility(result: RatesResult) -> str:
    """What is impossible in it, as a clause; empty if nothing is."""
    data, future, age = result.data, result.future, result.first_age
    observed, starts = observed_life_expectancy(data, age), data.timeline.starts
    last, name = observed[-1], life_expectancy_name(age).lower()
    lowest = np.nanmin(observed[starts >= starts[-1] - _RECENT_YEARS])
    floor = min(last - _LARGEST_FALL, lowest - _BELOW_LOWEST)
    ceiling = (
        max(last, _RECORD - age) + _LARGEST_JUMP + _FASTEST_GAIN * (future.starts - starts[-1])
    )
    central = result.central(age)
    beyond = np.flatnonzero(~((floor <= central) & (central <= ceiling)))
    if beyond.size:
        worst = int(np.argmax(np.abs(central - last)))
        since = f", and is impossible from {future[beyond[0]].label} on" * bool(beyond[0] < worst)
        return (
            f"{name} would {'rise' if central[worst] > last else 'fall'} from {last:.1f} in "
            f"{data.timeline[-1].label} to {central[worst]:.1f} in {future[worst].label}"
            f"{since}"
        )
    if (median := last_quantile(result, 0.5)) < last / 2:
        return (
            f"in half of the trajectories {name} would fall from {last:.1f} to {median:.1f} or "
            f"less by {future[-1].label}"
        )
    highest = np.nan_to_num(data.rates).max(axis=1)
    # That nobody died at an age sets no limit, so the ages beside it do.
    highest = np.interp(data.ages, data.ages[highest > 0], highest[highest > 0])
    rates = result.central_rates()[:, -1]
    risen = (rates > np.maximum(_LARGEST_RISE * highest, _NEGLIGIBLE_RATE)) & (data.ages < OLD_AGE)
    if risen.any():
        row = int(np.argmax(rates * risen))
        return (
            f"the death rate at age {age_labels(data.ages)[row]} would rise to {rates[row]:.2g} by "
            f"{future[-1].label}, where {highest[row]:.2g} is the highest observed"
        )
    return ""


def last_quantile(result: RatesResult, probability: float) -> float:
    """Roughly, that of life expectancy at the end."""
    data, age = result.data, result.first_age
    if (log_rates := result.fit.straying()) is None:
        return float(result.central(age)[-1])
    values = life_expectancy(bounded_rates(log_rates), data.ages, data.sex, age)
    return float(np.quantile(values, probability))

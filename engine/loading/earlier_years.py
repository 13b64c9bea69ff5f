"""A place's newly opened figures, together with the years that it had before."""

from collections.abc import Sequence
from dataclasses import replace

from engine.data.population import Population
from engine.data.series import Series
from engine.loading.typed_ages import periods_of, with_earlier_tables


def lacks_years_of(new: Population, old: Population) -> bool:
    stated = (_over(new.series, old.series), _over(new.size, old.size))
    return stated != (new.series, new.size) or not set(periods_of(old)) <= set(periods_of(new))


def with_years_of(new: Population, old: Population) -> Population:
    """Refuses life tables that do not go together."""
    whole = replace(new, series=_over(new.series, old.series), size=_over(new.size, old.size))
    return with_earlier_tables(whole, old)


def _over(new: Sequence[Series], old: Sequence[Series]) -> tuple[Series, ...]:
    by_sex = {each.sex: each for each in old}
    return tuple(each.over(by_sex[each.sex]) if each.sex in by_sex else each for each in new)

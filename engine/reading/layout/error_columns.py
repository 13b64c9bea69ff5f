"""Which column of life expectancy each column of errors belongs to."""

from dataclasses import replace

from engine.data.observed.observations import COUNTS
from engine.data.text import plain
from engine.reading.labels.error_labels import is_the_estimate
from engine.reading.layout import column_shapes as shapes
from engine.reading.layout.given_roles import Roles
from engine.reading.layout.headed_columns import HeadedColumn
from engine.reading.layout.value_columns import ValueColumn


def owners_of_errors(roles: Roles, values: list[ValueColumn]) -> dict[int, list[ValueColumn]]:
    """By the column of the errors. It has several owners if it is the only one for all sexes.

    The heading narrows the choice. As many errors as values go together in their order, and
    otherwise each belongs to the nearest on its left. That may be an indicator that is not read.
    """
    errors = [field for field in roles.fields if field.holds_errors]
    if not errors:
        return {}
    read = {value.field.column: value for value in values}
    rivals = [
        read.get(field.column) or ValueColumn(field, field.meaning, field.place)
        for field in roles.fields
        if field.column in read or _could_have_errors(field, roles, values)
    ]
    groups: dict[object, list[HeadedColumn]] = {}
    for field in errors:
        groups.setdefault((field.error, field.meaning, field.place), []).append(field)
    owners: dict[int, list[ValueColumn]] = {}
    for group in groups.values():
        fitting = [value for value in rivals if _fits(group[0], value)]
        for position, field in enumerate(group):
            before = [value for value in fitting if value.field.column < field.column]
            chosen = before[-1:] or fitting[:1]
            if len(fitting) == len(group):
                chosen = [fitting[position]]
            elif len(group) == 1 and before == fitting and _differ_in_sex(fitting):
                chosen = fitting
            owners[field.column] = [x for x in chosen if x.field.column in read and _may_be_ex(x)]
    return {column: own for column, own in owners.items() if own}


def _could_have_errors(field: HeadedColumn, roles: Roles, values: list[ValueColumn]) -> bool:
    if field.column in roles.given and not field.holding:
        return False
    is_measured = field.stated and field.holds_numbers and not shapes.is_whole(field)
    is_repeat = len(values) == 1 and shapes.agrees(field, values[0].field)
    return bool(is_measured and not (field.holds_errors or is_repeat))


def _fits(errors: HeadedColumn, value: ValueColumn) -> bool:
    said, its = errors.meaning, value.meaning
    if its.measure in COUNTS and said.measure != its.measure:
        return False
    names = {plain(text) for text in (value.place, *value.field.unknown) if text}
    own = [plain(text) for text in (errors.place, *errors.unknown) if text]
    return (
        (said.measure in (None, its.measure) or (said.measure == "ex" and not its.measure))
        and all(getattr(said, n) in (None, getattr(its, n)) for n in ("sex", "period"))
        and (said.age in (None, its.age) or its.age is None)
        and all(name in names or is_the_estimate(name) for name in own)
    )


def _differ_in_sex(values: list[ValueColumn]) -> bool:
    alike = {(replace(value.meaning, sex=None), value.place) for value in values}
    return len(alike) == 1 and len({value.meaning.sex for value in values}) == len(values)


def _may_be_ex(value: ValueColumn) -> bool:
    return value.meaning.measure in (None, "ex")

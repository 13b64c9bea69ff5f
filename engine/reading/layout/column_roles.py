"""Decides what each column holds, from its heading and its cells together."""

import re

import numpy as np

from engine.data.location import SEXES
from engine.reading.holdings import ERROR_ROLES, Role
from engine.reading.labels import vocabulary as v
from engine.reading.labels.ages import ages_of, parse_age
from engine.reading.labels.error_labels import error_labels
from engine.reading.labels.meanings import describe, sexes_of
from engine.reading.labels.periods import parse_period, parse_year_cell
from engine.reading.labels.variants import Status, status_of
from engine.reading.layout import column_shapes as shapes
from engine.reading.layout.given_roles import Roles
from engine.reading.layout.headed_columns import HeadedColumn
from engine.reading.layout.place_columns import assign_places, is_country
from engine.reading.layout.triangle_columns import assign_triangles

_BY_NAME = {
    "last observed": Role.LAST_OBSERVED,
    "include code": Role.INCLUSION,
    "reg code": Role.AREA_CODE,
}
_MOST = 0.8
_MOST_STATISTICS = 40


def assign_keys(fields: list[HeadedColumn]) -> Roles:
    """Finds the columns that say what a row is about. The values are among the rest."""
    roles = Roles(fields)
    for field in roles.free(lambda field: field.words in _BY_NAME):
        roles.give(_BY_NAME[field.words], [field])
    for rule in (_errors, assign_triangles, _periods, _ages, _sexes, _descriptions, assign_places):
        rule(roles)
    return roles


def _errors(roles: Roles) -> None:
    by_statistic = {statistic: role for role, statistic in ERROR_ROLES.items()}
    for field in roles.free(lambda field: field.holds_errors):
        assert field.error is not None
        roles.give(by_statistic[field.error.statistic], [field])
    roles.give(Role.INDICATOR, roles.free(_tells_errors))


def _tells_errors(field: HeadedColumn) -> bool:
    """`Estimate, Lower, Upper` does, and the variants of a projection do not."""
    if (
        field.holds_numbers
        or len(field.labels) > _MOST_STATISTICS
        or not error_labels(field.labels)
    ):
        return False
    is_projected = any(v.PROJECTED.search(v.words(text)) for text in (field.words, *field.labels))
    is_central = any(status_of(text) == Status.CENTRAL for text in field.labels)
    are_variants = is_projected or (is_central and v.VARIANT_HEADING.search(field.words))
    return not (are_variants or v.BOOKKEEPING.search(field.words) or "variant" in field.words)


def _is_year(text: str) -> bool:
    return bool(parse_period(text) or (text[4:] in (".5", ",5") and parse_year_cell(text)))


def _periods(roles: Roles) -> None:
    if sum(bool(f.parts and parse_period(f.parts[-1])) for f in roles.fields) > 1:
        return  # the years run across

    def is_time(field: HeadedColumn) -> bool:
        named = v.TIME_HEADING.search(field.words) and not field.meaning.measure
        is_first = field is roles.fields[0]
        plausible = named or is_first or not (field.meaning.measure or field.meaning.period)
        is_code = v.CODE_HEADING.search(field.words) and not named
        share = field.share(parse_year_cell if named or is_first else _is_year)
        return bool(plausible and not is_code and share >= 0.6)

    def merit(field: HeadedColumn) -> float:
        spans = field.share(lambda text: (p := parse_period(text)) and p.end > p.start)
        named = bool(v.TIME_HEADING.search(field.words))
        dates = field.share(lambda text: len(text) > 9)
        # A code may look like a year, but it never changes for a place.
        is_code = not named and any(shapes.follows(field, names) for names in texts)
        return 4 * (len(field.labels) > 1 and not is_code) + 2 * named + spans - dates - is_code

    found = roles.free(
        lambda f: (not f.holds_measurements or v.TIME_HEADING.search(f.words)) and is_time(f)
    )
    texts = roles.free(lambda field: not field.holds_numbers and field not in found)
    roles.give(Role.IGNORED, [f for f in found if v.NOT_THE_TIME.search(f.words)])
    found = [f for f in found if f.column not in roles.given]
    ends = [f for f in found[1:] if v.END_HEADING.search(f.words) and f.labels[0].isdecimal()]
    best = max((f for f in found if f not in ends), key=merit, default=None)
    if best and not roles.having(Role.PERIOD):
        roles.give(Role.PERIOD, [best])
        roles.give(Role.PERIOD_END, ends[:1])
    roles.give(Role.IGNORED, roles.free(lambda f: f in found and v.TIME_HEADING.search(f.words)))


def _ages(roles: Roles) -> None:
    def is_bare(text: str) -> bool:
        return text.removesuffix(".0").isdigit()

    def is_age(field: HeadedColumn) -> bool:
        if field.meaning.age or field.meaning.period or field.meaning.measure in ("ex", "mx", "qx"):
            return False
        if any(v.AGE_HEADING.search(v.words(part)) for part in field.parts[-1:]):
            return field.share(ages_of(field.stated).get) >= 0.6 and not _is_mean_age(field, roles)
        spelled = field.share(lambda t: (age := parse_age(t)) and age.first >= 0 and not is_bare(t))
        # Beside a column of years ages come round again, and row numbers do not.
        recurs = len(field.labels) < len(field.cells) or not roles.having(Role.PERIOD)
        counts_up = not field.heading and recurs and field.stated[:2] in (("0", "1"), ("0", "5"))
        is_code = v.BOOKKEEPING.search(field.words) and not field.share(
            lambda t: "age" in t.lower()
        )
        is_plain = not field.describes_values and not is_code
        is_one_year = all(len(key.labels) == 1 for key in roles.having(Role.PERIOD))
        if is_plain and (recurs or is_one_year) and field.words and shapes.runs_through_ages(field):
            names = roles.free(lambda other: not other.holds_numbers and other is not field)
            return not any(shapes.follows(field, other) for other in names)
        return is_plain and field.share(parse_age) >= _MOST and (spelled > 0 or counts_up)

    found = roles.free(lambda field: not field.holds_measurements and is_age(field))
    roles.give(Role.AGE_WIDTH, roles.free(lambda field: v.AGE_WIDTH.search(field.words))[:1])
    found = roles.free(lambda field: field in found)
    ends = [f for f in found if v.END_HEADING.search(f.words) and f.holds_numbers]
    roles.give(Role.AGE_END, ends[:1] if len(found) > 1 else [])
    found = [field for field in found if field.column not in roles.given]
    roles.give(Role.IGNORED, [f for f in found if v.NOT_THE_AGE.search(f.words)])
    found = roles.free(lambda field: field in found)
    roles.give_best(
        Role.AGE, found, lambda f: f.share(ages_of(f.stated).get) + (not f.holds_numbers)
    )


def _is_mean_age(field: HeadedColumn, roles: Roles) -> bool:
    """A heading that says more than `age`, above adult ages that tell no two rows apart."""
    if not (field.holds_numbers and v.AGE_HEADING.sub("", field.meaning.rest).strip()):
        return False
    ages = field.numbers[np.isfinite(field.numbers)]
    if not (ages.size and ages.min() >= 10 and (ages % 5).any()):
        return False
    labelling = (f for f in roles.fields if not f.holds_numbers or f.column in roles.given)
    keys = [field.cells for field in labelling if not field.holds_errors]
    return len(set(zip(*keys, strict=True))) == len(field.cells)


def _sexes(roles: Roles) -> None:
    def merit(field: HeadedColumn) -> float:
        named = sexes_of(field.labels[:20])
        return len(named) / len(field.labels) + max(map(len, named), default=0) / 100

    def is_sex(field: HeadedColumn) -> bool:
        if len(field.labels) > 8 or any(len(t) > 3 and is_country(t) for t in field.labels):
            return False
        if v.SEX_HEADING.search(field.words) and len(field.words.split()) < 3:
            is_measured = field.holds_numbers and field.stated and not shapes.is_whole(field)
            return not (field.describes_values or is_measured or v.QUALIFIERS.search(field.words))
        named = sexes_of(field.labels)
        is_spelled = any(len(label) > 1 and sex != "both" for label, sex in named.items())
        has_pair = {"female", "male"} <= set(named.values())
        is_total = "SEX" in field.labels[0].upper() and bool(named)
        is_enough = len(named) * 2 >= len(field.labels) or len(field.labels) == len(SEXES)
        is_total = is_total or any(v.BOTH_SEXES.fullmatch(v.words(label)) for label in named)
        return is_enough and (is_spelled or has_pair or is_total)

    roles.give_best(Role.SEX, roles.free(is_sex), merit)


def _descriptions(roles: Roles) -> None:
    for field in roles.free(lambda field: not field.holds_numbers and not field.meaning.period):
        says = field.share(_names_an_indicator)
        is_note = v.BOOKKEEPING.search(field.words) or "dataflow" in field.words
        if v.UNIT_HEADING.search(field.words):
            roles.give(Role.UNIT, [field])
        elif v.INDICATOR_HEADING.search(field.words) or v.CAUSE_HEADING.fullmatch(field.words):
            roles.give(Role.INDICATOR, [field])
        elif says >= 0.5 and not is_note:
            roles.give(Role.INDICATOR, [field])
            roles.guessed.add(field.column)
        elif _tells_variants(field):
            roles.give(Role.VARIANT, [field])
        elif field.share(lambda text: v.NOT_THE_ESTIMATE.match(v.words(text))) and not is_note:
            roles.give(Role.INDICATOR, [field])
        elif any(re.fullmatch(r"country( or)?( area)?", v.words(t)) for t in field.labels[:30]):
            roles.give(Role.LOCATION_TYPE, [field])
        elif "dataflow" in field.words and says:
            roles.give(Role.INDICATOR, [field])


def _names_an_indicator(label: str) -> bool:
    """`Whole population` and `Urban population` say whose values they are."""
    text = v.words(label)
    says_whose = v.POPULATION.search(text) and (v.TOTAL.search(text) or v.RESIDENCE.search(text))
    measure = describe(label).measure
    return bool(measure) and not (says_whose and len(text.split()) == 2)


def _tells_variants(field: HeadedColumn) -> bool:
    """A column of variants, or one of remarks that calls some rows projected."""
    is_named = v.VARIANT_HEADING.search(field.words) and field.share(_is_variant) >= 0.5
    return bool(is_named or field.share(lambda text: v.PROJECTED.match(v.words(text))))


def _is_variant(text: str) -> bool:
    # SDMX flags an observation as an "Estimated value", which is no contrast to a projection.
    return status_of(text) != Status.UNSTATED and "value" not in text.lower()

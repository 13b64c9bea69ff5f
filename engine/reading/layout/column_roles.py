"""Decides what each column holds, from its heading and its cells together."""

import re
from collections.abc import Callable, Iterable, Mapping

from engine.data import locations
from engine.reading.choices import Role
from engine.reading.labels import vocabulary as v
from engine.reading.labels.ages import ages_of, parse_age
from engine.reading.labels.meanings import describe, place_and_sex, sexes_of
from engine.reading.labels.periods import parse_period, parse_year_cell
from engine.reading.labels.variants import Status, status_of
from engine.reading.layout.headed_columns import HeadedColumn

_BY_NAME = {
    "last observed": Role.LAST_OBSERVED,
    "include code": Role.INCLUSION,
    "reg code": Role.AREA_CODE,
}
_MOST = 0.8


class Roles:
    """The roles given so far. The user's come first, and no rule changes a role once given."""

    def __init__(self, fields: list[HeadedColumn], chosen: Mapping[int, Role]) -> None:
        self.fields = fields
        self.given = {f.column: chosen[f.column] for f in fields if f.column in chosen}

    def having(self, *roles: Role) -> list[HeadedColumn]:
        return [field for field in self.fields if self.given.get(field.column) in roles]

    def free(self, test: Callable[[HeadedColumn], object] = bool) -> list[HeadedColumn]:
        return [f for f in self.fields if f.column not in self.given and f.labels and test(f)]

    def give(self, role: Role, fields: Iterable[HeadedColumn]) -> None:
        self.given.update((field.column, role) for field in fields)

    def give_best(
        self, role: Role, fields: list[HeadedColumn], merit: Callable[[HeadedColumn], float]
    ) -> None:
        """The first of the best; its rivals say the same thing again, and are not used."""
        if fields:
            self.give(Role.IGNORED, fields)
            if not self.having(role):
                self.give(role, [max(fields, key=merit)])


def assign_keys(fields: list[HeadedColumn], chosen: Mapping[int, Role]) -> Roles:
    """Finds the columns that say what a row is about. The values are among the rest."""
    roles = Roles(fields, chosen)
    for field in roles.free(lambda field: field.words in _BY_NAME):
        roles.give(_BY_NAME[field.words], [field])
    for rule in (_periods, _ages, _sexes, _descriptions, _locations, _areas, _unnamed_locations):
        rule(roles)
    return roles


def is_country(label: str) -> bool:
    text = place_and_sex(label)[0]
    place = locations.find(text)
    return bool((place and place.kind == "country") or locations.find_part(text))


def _says_what_values_are(field: HeadedColumn) -> bool:
    meaning = field.meaning
    return bool(meaning.period or meaning.measure or meaning.age or meaning.sex or field.place)


def _periods(roles: Roles) -> None:
    if sum(bool(f.parts and parse_period(f.parts[-1])) for f in roles.fields) > 1:
        return  # the years run across

    def is_time(field: HeadedColumn) -> bool:
        named = v.TIME_HEADING.search(field.words) and not field.meaning.measure
        is_first = field is roles.fields[0]
        plausible = named or is_first or not (field.meaning.measure or field.meaning.period)
        is_code = v.CODE_HEADING.search(field.words) and not named
        share = field.share(parse_year_cell if named else parse_period)
        return bool(plausible and not is_code and share >= 0.6)

    def merit(field: HeadedColumn) -> float:
        spans = field.share(lambda text: (p := parse_period(text)) and p.end > p.start)
        named = bool(v.TIME_HEADING.search(field.words))
        dates = field.share(lambda text: len(text) > 9)
        return 4 * (len(field.labels) > 1) + 2 * named + spans - dates

    found = roles.free(is_time)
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
            return field.share(ages_of(field.stated).get) >= 0.6
        spelled = field.share(lambda t: (age := parse_age(t)) and age.first >= 0 and not is_bare(t))
        # Beside a column of years ages come round again, and row numbers do not.
        recurs = len(field.labels) < len(field.cells) or not roles.having(Role.PERIOD)
        counts_up = not field.heading and recurs and field.stated[:2] in (("0", "1"), ("0", "5"))
        is_code = v.BOOKKEEPING.search(field.words) and not field.share(
            lambda t: "age" in t.lower()
        )
        is_plain = not _says_what_values_are(field) and not is_code
        return is_plain and field.share(parse_age) >= _MOST and (spelled > 0 or counts_up)

    found = roles.free(is_age)
    roles.give(Role.IGNORED, [f for f in found if v.NOT_THE_AGE.search(f.words)])
    found = roles.free(lambda field: field in found)
    roles.give_best(Role.AGE, found, lambda f: f.share(parse_age) + (not f.holds_numbers))


def _sexes(roles: Roles) -> None:
    def merit(field: HeadedColumn) -> float:
        named = sexes_of(field.labels[:20])
        return len(named) / len(field.labels) + max(map(len, named), default=0) / 100

    def is_sex(field: HeadedColumn) -> bool:
        if len(field.labels) > 8 or any(len(t) > 3 and is_country(t) for t in field.labels):
            return False
        if v.SEX_HEADING.search(field.words) and len(field.words.split()) < 3:
            return not _says_what_values_are(field) and "ratio" not in field.words
        named = sexes_of(field.labels)
        is_spelled = any(len(label) > 1 and sex != "both" for label, sex in named.items())
        has_pair = {"female", "male"} <= set(named.values())
        is_total = "SEX" in field.labels[0].upper()
        return len(named) * 2 >= len(field.labels) and (is_spelled or has_pair or is_total)

    roles.give_best(Role.SEX, roles.free(is_sex), merit)


def _descriptions(roles: Roles) -> None:
    for field in roles.free(lambda field: not field.holds_numbers and not field.meaning.period):
        says = field.share(lambda text: describe(text).measure)
        is_note = v.BOOKKEEPING.search(field.words) or "dataflow" in field.words
        if v.UNIT_HEADING.search(field.words):
            roles.give(Role.UNIT, [field])
        elif v.INDICATOR_HEADING.search(field.words) or (says >= 0.5 and not is_note):
            roles.give(Role.INDICATOR, [field])
        elif _tells_variants(field):
            roles.give(Role.VARIANT, [field])
        elif field.share(lambda text: v.NOT_THE_ESTIMATE.match(v.words(text))) and not is_note:
            roles.give(Role.INDICATOR, [field])
        elif any(re.fullmatch(r"country( or)?( area)?", v.words(t)) for t in field.labels[:30]):
            roles.give(Role.LOCATION_TYPE, [field])
        elif "dataflow" in field.words and says:
            roles.give(Role.INDICATOR, [field])


def _tells_variants(field: HeadedColumn) -> bool:
    """A column of variants, or one of remarks that calls some rows projected."""
    is_named = v.VARIANT_HEADING.search(field.words) and field.share(_is_variant) >= 0.5
    return bool(is_named or field.share(lambda text: v.PROJECTED.match(v.words(text))))


def _is_variant(text: str) -> bool:
    # SDMX flags an observation as an "Estimated value", which is no contrast to a projection.
    return status_of(text) != Status.UNSTATED and "value" not in text.lower()


def _names_places(field: HeadedColumn) -> bool:
    headings = (v.COUNTRY_HEADING, v.PLACE_HEADING, v.AREA_HEADING, v.REGION_HEADING)
    is_about_places = any(pattern.search(field.words) for pattern in headings)
    if any(v.RESIDENCE.fullmatch(v.words(text)) for text in field.labels[:5]):
        return False
    return is_about_places and not re.search(r"type|parent|income|source|publish", field.words)


def _is_country_number(text: str) -> bool:
    return text.isdecimal() and is_country(text)


def _is_codes(field: HeadedColumn) -> bool:
    return field.share(lambda text: len(text) <= 3) > 0.6


def _locations(roles: Roles) -> None:
    def is_code_number(field: HeadedColumn) -> bool:
        named = v.CODE_HEADING.search(field.words) or _names_places(field)
        is_own = not v.PARENT_HEADING.search(field.words) and not _says_what_values_are(field)
        return bool(named and is_own and field.share(str.isdecimal) >= _MOST)

    def names_countries(field: HeadedColumn) -> bool:
        if field.holds_numbers or v.PARENT_HEADING.search(field.words):
            return False
        if _names_places(field) or v.CODE_HEADING.search(field.words):
            return field.share(is_country) >= 0.2
        if _is_codes(field):
            return field.share(is_country) >= _MOST and (len(field.labels) > 4 or not field.heading)
        return field.share(
            lambda t: is_country(t) or not place_and_sex(t)[0]
        ) >= 0.5 and not v.BOOKKEEPING.search(field.words)

    roles.give(Role.CODE, roles.free(is_code_number))
    first, *others = roles.fields
    if others and not first.heading and first.share(_is_country_number) == 1:
        roles.give(Role.CODE, roles.free(lambda field: field is first))
    found = roles.free(names_countries)
    if found and not roles.having(Role.LOCATION):
        roles.give(Role.LOCATION, [max(found, key=lambda f: (not _is_codes(f), _filled(f)))])
    roles.give(Role.CODE, roles.free(lambda field: field in found and _is_codes(field)))
    roles.give(Role.IGNORED, roles.free(lambda field: field in found))


def _filled(field: HeadedColumn) -> int:
    return sum(map(bool, field.cells))


def _areas(roles: Roles) -> None:
    """Names that are not of countries: areas, if they divide the countries of another column."""
    named = roles.free(lambda field: _names_places(field) and not field.holds_numbers)
    countries = roles.having(Role.LOCATION) or roles.having(Role.CODE)

    def divides(field: HeadedColumn) -> bool:
        pairs = {pair for pair in zip(countries[0].cells, field.cells, strict=True) if all(pair)}
        is_finer = len(pairs) > len({country for country, _ in pairs})
        is_named_so = v.AREA_HEADING.search(field.words)
        has_codes = roles.having(Role.AREA_CODE) and field.words == "name"
        return bool(is_finer or is_named_so or has_codes)

    finest = sorted(named, key=lambda f: (_is_codes(f) or "code" in f.words, -len(f.labels)))
    if countries and not roles.having(Role.AREA):
        roles.give(Role.AREA, [field for field in finest if divides(field)][:1])
    only_codes = all(_is_codes(field) for field in roles.having(Role.LOCATION))
    rest = [f for f in finest if f.column not in roles.given]
    if countries:
        rest = [f for f in rest if len(f.labels) >= len(countries[0].labels) and not _is_codes(f)]
    if rest and only_codes:
        roles.give(Role.CODE, roles.having(Role.LOCATION))
        roles.give(Role.LOCATION, rest[:1])


def _unnamed_locations(roles: Roles) -> None:
    """Rows that nothing else tells apart are told apart by their first column of text."""
    if roles.having(Role.LOCATION, Role.CODE):
        return
    keys = roles.having(Role.PERIOD, Role.SEX, Role.AGE, Role.INDICATOR, Role.VARIANT)
    rows = len(roles.fields[0].cells)
    repeated = len(set(zip(*(key.cells for key in keys), strict=True))) < rows and rows > 1

    def is_text(field: HeadedColumn) -> bool:
        is_note = v.BOOKKEEPING.search(field.words) or field.meaning.period
        has_total = any(v.TOTAL.match(v.words(text)) for text in field.labels[:10])
        return not (field.holds_numbers or is_note or has_total) and len(field.labels) > 1

    for field in roles.free(is_text)[: int(repeated)]:
        # `Males at birth`, `Females at 65`: these are no places.
        describes = field.share(lambda text: describe(text).sex or describe(text).age) > 0.5
        roles.give(Role.INDICATOR if describes else Role.LOCATION, [field])

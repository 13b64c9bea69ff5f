"""Finds the columns that name places: countries, their codes, and areas within them."""

import re

from engine.data.built_in import locations, subdivisions
from engine.reading.holdings import Role
from engine.reading.labels import vocabulary as v
from engine.reading.labels.meanings import describe, place_and_sex
from engine.reading.layout import column_shapes as shapes
from engine.reading.layout.given_roles import Roles
from engine.reading.layout.headed_columns import HeadedColumn

_MOST = 0.8


def assign_places(roles: Roles) -> None:
    for rule in (_locations, _areas, _unnamed_locations):
        rule(roles)


def is_country(label: str) -> bool:
    text = place_and_sex(label)[0]
    place = locations.find(text)
    return bool((place and place.kind == "country") or locations.find_part(text))


def _names_places(field: HeadedColumn) -> bool:
    headings = (v.COUNTRY_HEADING, v.PLACE_HEADING, v.AREA_HEADING, v.REGION_HEADING)
    is_about_places = any(pattern.search(field.words) for pattern in headings)
    if any(v.RESIDENCE.fullmatch(v.words(text)) for text in field.labels[:5]):
        return False
    return is_about_places and not re.search(r"type|parent|income|source|publish", field.words)


def _names_known_areas(field: HeadedColumn) -> bool:
    is_worth_a_look = len(field.labels) > 2 and not v.BOOKKEEPING.search(field.words)
    return is_worth_a_look and subdivisions.country_of(field.labels) is not None


def _is_country_number(text: str) -> bool:
    return text.isdecimal() and is_country(text)


def _has_digits(text: str) -> bool:
    return any(map(str.isdigit, text))


def _is_codes(field: HeadedColumn) -> bool:
    return field.share(lambda text: len(text) <= 3 and text.isascii()) > 0.6


def _locations(roles: Roles) -> None:
    def is_code_number(field: HeadedColumn) -> bool:
        named = v.CODE_HEADING.search(field.words) or _names_places(field)
        is_own = not v.PARENT_HEADING.search(field.words) and not field.describes_values
        return bool(named and is_own and field.share(str.isdecimal) >= _MOST)

    def names_countries(field: HeadedColumn) -> bool:
        if field.holds_numbers or v.PARENT_HEADING.search(field.words):
            return False
        if _names_places(field) or v.CODE_HEADING.search(field.words):
            # Many a state shares its name or its code with a country.
            is_doubtful = _is_codes(field) or v.AREA_HEADING.search(field.words)
            is_promised = v.COUNTRY_HEADING.search(field.words) or "iso" in field.words
            return field.share(is_country) >= (0.6 if is_doubtful and not is_promised else 0.2)
        if _is_codes(field):
            return field.share(is_country) >= _MOST and (len(field.labels) > 4 or not field.heading)
        return field.share(
            lambda t: is_country(t) or not place_and_sex(t)[0]
        ) >= 0.5 and not v.BOOKKEEPING.search(field.words)

    numbered = roles.free(is_code_number)
    roles.give(Role.CODE, [field for field in numbered if _may_stand_for_places(field, roles)])
    first, *others = roles.fields
    if others and not first.heading and first.share(_is_country_number) == 1:
        roles.give(Role.CODE, roles.free(lambda f: f is first and _may_stand_for_places(f, roles)))
    found = roles.free(names_countries)
    if found and not roles.having(Role.LOCATION):
        roles.give(Role.LOCATION, [max(found, key=lambda f: (not _is_codes(f), _filled(f)))])
    roles.give(Role.CODE, roles.free(lambda field: field in found and _is_codes(field)))
    roles.give(Role.IGNORED, roles.free(lambda field: field in found))


def _may_stand_for_places(codes: HeadedColumn, roles: Roles) -> bool:
    """Not where the headings name the places, nor where the codes just count the rows."""
    if v.M49_HEADING.search(codes.words):
        return True
    if any(len(field.place) > 3 for field in roles.fields):
        return False
    if len(codes.labels) == 1:
        return is_country(codes.labels[0]) and len(codes.labels[0]) > 2
    keys = roles.having(Role.PERIOD, Role.SEX, Role.AGE)
    counts_rows = len(codes.labels) == len(codes.cells) and any(len(k.labels) > 1 for k in keys)
    is_low = codes.labels[0].lstrip("0") in ("", "1")
    return not (counts_rows and is_low)


def _filled(field: HeadedColumn) -> int:
    return sum(map(bool, field.cells))


def _areas(roles: Roles) -> None:
    """Names that are not of countries: areas, if they divide the countries of another column."""
    texts = roles.free(lambda field: not field.holds_numbers)
    named = [field for field in texts if _names_places(field) or _names_known_areas(field)]
    finest = sorted(
        named,
        key=lambda f: (_is_codes(f) or "code" in f.words, -len(f.labels), f.share(_has_digits)),
    )
    countries = roles.having(Role.LOCATION) or roles.having(Role.CODE)
    is_coded = countries and countries[0].holds_numbers and not roles.having(Role.AREA_CODE)
    if is_coded and not roles.having(Role.LOCATION):  # the codes may be those of the names
        codes, is_promised = countries[0], v.M49_HEADING.search(countries[0].words)
        is_apart = not is_promised and codes.share(is_country) < _MOST
        own = [field for field in finest if is_apart or shapes.follows(codes, field)][:1]
        roles.give(Role.LOCATION, own)
        # The states that hold these counties are no areas of them.
        fewest = len(own[0].labels) if own else 0
        finest = [field for field in finest if field not in own and len(field.labels) >= fewest]
        countries = own or countries

    def divides(field: HeadedColumn) -> bool:
        pairs = {pair for pair in zip(countries[0].cells, field.cells, strict=True) if all(pair)}
        is_finer = len(pairs) > len({country for country, _ in pairs})
        is_named_so = v.AREA_HEADING.search(field.words)
        has_codes = roles.having(Role.AREA_CODE) and field.words == "name"
        return bool(is_finer or is_named_so or has_codes)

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
    """Rows that nothing else tells apart are told apart by a column of text."""
    if roles.having(Role.LOCATION) or any(not f.holds_numbers for f in roles.having(Role.CODE)):
        return
    keys = roles.having(
        Role.PERIOD, Role.SEX, Role.AGE, Role.INDICATOR, Role.VARIANT, Role.TRIANGLE
    )
    rows = len(roles.fields[0].cells)
    if rows < 2 or len(set(zip(*(key.cells for key in keys), strict=True))) == rows:
        return

    def is_text(field: HeadedColumn) -> bool:
        is_note = v.BOOKKEEPING.search(field.words) or field.meaning.period
        is_note = is_note or v.AGE_HEADING.search(field.words)
        totals = [text for text in field.labels[:10] if v.TOTAL.match(v.words(text))]
        # A total and a few parts are the urban and the rural, say; many parts are areas.
        has_areas = len(field.labels) > 4 and all(v.NATIONAL.fullmatch(v.words(t)) for t in totals)
        is_split = (totals and not has_areas) or field.share(
            lambda t: v.RESIDENCE.match(v.words(t))
        )
        return not (field.holds_numbers or is_note or is_split) and len(field.labels) > 1

    found = roles.free(is_text)
    if not found:
        return
    # The finest division; and of a code and its name, the name.
    field = max(found, key=lambda f: (len(f.labels), -f.share(_has_digits)))
    # `Males at birth`, `Females at 65`: these are no places.
    describes = field.share(lambda text: describe(text).sex or describe(text).age) > 0.5
    roles.give(Role.INDICATOR if describes else Role.LOCATION, [field])
    roles.guessed.add(field.column)

"""Rebuilds resources/locations.json from Unicode CLDR.

Codes and regions come from the npm package `cldr-core`, names from Babel's copy of CLDR.
Needs npm and `pip install babel`. The spellings of statistical publishers are kept apart, in
resources/locations_spellings.toml, which is edited directly.
"""

import json
import tempfile
from pathlib import Path
from typing import Any

from babel import Locale
from registries import RESOURCES, unpack_npm

CLDR_PACKAGE = "cldr-core@48.2.0"
LANGUAGES = (
    "en fr es pt de it nl pl cs sv da nb fi hu ro tr id vi el ru uk ar fa hi zh zh_Hant ja ko"
)
TARGET = RESOURCES / "locations.json"

# CLDR gives Kosovo a private-use number; the UN Population Division uses 412.
NUMBERS = {"XK": 412}
# CLDR keeps these under "Outlying Oceania", which M49 does not have.
OUTLYING = "QO"


def supplemental_tables(*names: str) -> list[dict[str, Any]]:
    with tempfile.TemporaryDirectory() as folder:
        tables = unpack_npm(CLDR_PACKAGE, Path(folder)) / "supplemental"
        return [
            json.loads((tables / f"{name}.json").read_bytes())["supplemental"][name]
            for name in names
        ]


def names_of(territory: str, locales: list[Locale]) -> list[str]:
    """English first."""
    names = (locale.territories.get(territory) for locale in locales)
    return list(dict.fromkeys(name for name in names if name))


def build() -> dict[str, list[dict[str, Any]]]:
    codes, containment = supplemental_tables("codeMappings", "territoryContainment")
    locales = [Locale.parse(language) for language in LANGUAGES.split()]
    regions = {key: group["_contains"] for key, group in containment.items() if key.isdigit()}
    parents = {
        member: int(region)
        for region, members in regions.items()
        for member in members
        if "_grouping" not in containment[region]
    }
    numbers = {key: int(entry["_numeric"]) for key, entry in codes.items() if "_numeric" in entry}
    countries = [
        {
            "code": number,
            "iso2": key,
            "iso3": codes[key]["_alpha3"],
            "region": parents[key],
            "names": names_of(key, locales),
        }
        for key, number in (numbers | NUMBERS).items()
        if key in parents and key != OUTLYING and number < 900
    ]
    groups = [
        {"code": int(key), "region": parents.get(key), "names": names_of(key, locales)}
        for key in regions
    ]
    return {"countries": countries, "regions": groups}


def main() -> None:
    sections = [
        f'"{name}": [\n' + ",\n".join(json.dumps(row, ensure_ascii=False) for row in rows) + "\n]"
        for name, rows in build().items()
    ]
    TARGET.write_text("{\n" + ",\n".join(sections) + "\n}\n", encoding="utf-8")


if __name__ == "__main__":
    main()

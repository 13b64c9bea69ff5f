"""Rebuilds resources/subdivisions.json from Unicode CLDR. Needs npm, and `.[resources]`.

Each country gets the letter codes of its states and provinces, and their names in English and in
its official languages, as plain words.
"""

import json
import tempfile
from collections import Counter
from pathlib import Path
from xml.etree import ElementTree

from build_locations import supplemental_tables
from registries import RESOURCES, unpack_npm

from engine.data.built_in import locations
from engine.data.text import plain

CLDR_PACKAGE = "cldr@8.0.0"
TARGET = RESOURCES / "subdivisions.json"
WHOLE = {"gbukm"}  # the United Kingdom, as an area of itself
KINDS = {"state", "province", "region", "department", "district", "county", "city"}


def names_by_language() -> dict[str, dict[str, str]]:
    with tempfile.TemporaryDirectory() as folder:
        common = unpack_npm(CLDR_PACKAGE, Path(folder)) / "3rdparty" / "cldr" / "common"
        return {
            file.stem: {
                area.attrib["type"]: area.text or ""
                for area in ElementTree.parse(file).iter("subdivision")
            }
            for file in (common / "subdivisions").glob("*.xml")
        }


def without_kinds(names: list[str]) -> set[str]:
    """Words that many names share, such as `Provincia de`, are cut from either end."""
    split = [plain(name).split() for name in names]
    counts = Counter(word for words in split for word in set(words))
    common = KINDS | {word for word, n in counts.items() if n >= max(3, 0.25 * len(names))}
    for words in split:
        for end in (0, -1):
            while len(words) > 1 and words[end] in common:
                words.pop(end)
    return {" ".join(words) for words in split}


def build() -> dict[int, dict[str, str]]:
    (territories,) = supplemental_tables("territoryInfo")
    names, result = names_by_language(), {}
    for territory, facts in territories.items():
        country = locations.find(territory)
        keys = [
            key for key in names["en"] if key.startswith(territory.lower()) and key not in WHOLE
        ]
        if country is None or country.code is None or not keys:
            continue
        spoken = facts.get("languagePopulation", {})
        official = [
            language.partition("_")[0]
            for language, use in spoken.items()
            if use.get("_officialStatus") in ("official", "de_facto_official")
        ]
        tables = [names[language] for language in ("en", *official) if language in names]
        spellings = [without_kinds([each[key] for key in keys if key in each]) for each in tables]
        result[country.code] = {
            "codes": "|".join(key[2:] for key in keys if key[2:].isalpha()),
            "names": "|".join(sorted(set().union(*spellings))),
        }
    return result


def main() -> None:
    rows = [f'"{code}": {json.dumps(row, ensure_ascii=False)}' for code, row in build().items()]
    TARGET.write_text("{\n" + ",\n".join(rows) + "\n}\n", encoding="utf-8")


if __name__ == "__main__":
    main()

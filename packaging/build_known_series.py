"""Writes resources/known_series.json: digests by which the UN's series are recognised.

Usage: build_known_series.py FOLDER, which holds wpp2008/, wpp2019/ and wpp2024/ with the tables of
the R packages of those names, and downloads/ with the UN's own CSV of 2019. No value is kept.
"""

import json
import sys
from pathlib import Path

from engine.data.sources import series_digests
from engine.loading import load_panel
from engine.resources import resource_path

_SEXES = ("e0F{}.txt", "e0M{}.txt")
_FILES = {
    2008: [f"wpp2008/{name.format('')}" for name in _SEXES],
    2019: [
        *(f"wpp2019/{name.format(end)}" for name in _SEXES for end in ("", "_supplemental")),
        "downloads/wpp2019_period_indicators_medium.csv",
    ],
    2024: [f"wpp2024/{name.format(end)}" for name in _SEXES for end in ("", "5")],
}


def main(folder: Path) -> None:
    editions = {}
    for year, names in _FILES.items():
        panels = [load_panel([folder / name]) for name in names]
        projections = sorted(folder.glob(f"wpp{year}/e0?proj.txt"))
        panels += [load_panel([path], wanted="projection") for path in projections]
        digests = {d for panel in panels for each in series_digests(panel).values() for d in each}
        editions[f"United Nations, World Population Prospects {year}"] = " ".join(sorted(digests))
    text = json.dumps(editions, indent=1)
    resource_path("known_series.json").write_text(f"{text}\n", encoding="utf-8")


if __name__ == "__main__":
    main(Path(sys.argv[1]))

"""Lists of years as people write them: 1994, 2020-2022."""

import re
from collections.abc import Collection

from engine.errors import SettingsError

_SPAN = re.compile(r"([0-9]{4})(?:-([0-9]{4}))?")


def parse_years(text: str, what: str) -> tuple[int, ...]:
    """`what` names the field, for a refusal."""
    years: set[int] = set()
    for word in re.sub(r"\s*[-–—]\s*", "-", re.sub("[,;]", " ", text)).split():
        span = _SPAN.fullmatch(word)
        if span is None or (span[2] or span[1]) < span[1]:
            raise SettingsError(
                f"{what}: “{word}” is neither a year nor a span of years. "
                "Write them like this: 1994, 2020-2022."
            )
        years.update(range(int(span[1]), int(span[2] or span[1]) + 1))
    return tuple(sorted(years))


def format_years(years: Collection[int]) -> str:
    firsts = sorted({year for year in years if year - 1 not in years})
    lasts = sorted({year for year in years if year + 1 not in years})
    spans = zip(firsts, lasts, strict=True)
    return ", ".join(str(first) if first == last else f"{first}-{last}" for first, last in spans)

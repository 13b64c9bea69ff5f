"""The user's own titles, subtitles and source lines of charts."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

ANY_PLACE = "{location}"
"""Stands for the location's name, in a heading that serves the same chart of every location."""


@dataclass(frozen=True)
class Heading:
    """None keeps the program's own text. `source` is for a chart that has no source line."""

    title: str | None = None
    subtitle: str | None = None
    source: str = ""

    def with_name(self, old: str, new: str) -> "Heading":
        title, subtitle = (t and renamed(t, old, new) for t in (self.title, self.subtitle))
        return Heading(title, subtitle, self.source)


@dataclass(frozen=True)
class ChartTexts:
    """`headings` are by a chart's identity, and `sources` by the program's own source line.

    So a source that is named once is named on every chart of those data, and on no other.
    """

    headings: Mapping[str, Heading] = field(default_factory=dict)
    sources: Mapping[str, str] = field(default_factory=dict)

    def heading(self, chart: str, place: str = "") -> Heading:
        """That chart's own, or else the one for every location."""
        if chart in self.headings or not self.is_for_every_place(chart, place):
            return self.headings.get(chart, Heading())
        return self.headings[renamed(chart, place, ANY_PLACE)].with_name(ANY_PLACE, place)

    def is_for_every_place(self, chart: str, place: str) -> bool:
        general = renamed(chart, place, ANY_PLACE)
        return chart not in self.headings and general in self.headings

    def with_heading(
        self, chart: str, heading: Heading, place: str = "", every_place: bool = False
    ) -> "ChartTexts":
        headings, general = dict(self.headings), renamed(chart, place, ANY_PLACE)
        headings.pop(chart, None)
        if every_place:
            chart, heading = general, heading.with_name(place, ANY_PLACE)
            headings.pop(chart, None)
        if heading != Heading() or general in headings:
            headings[chart] = heading
        return replace(self, headings=headings)

    def credit(self, line: str) -> str:
        """The line as the user worded it; or else with each reworded sentence of it replaced."""
        if line in self.sources or not self.sources:
            return self.sources.get(line, line)
        # After a name, as in "Tuvalu: census.xlsx.", a source stands without its "Data:".
        bare = {_bare(old): _bare(new) for old, new in self.sources.items()}
        reworded = {f": {old}": f": {new}" for old, new in bare.items() if new} | {**self.sources}
        known = "|".join(map(re.escape, sorted(filter(None, reworded), key=len, reverse=True)))
        return (
            re.sub(rf"({known})(?!\S)", lambda found: reworded[found[0]], line) if known else line
        )

    def with_credit(self, line: str, wording: str) -> "ChartTexts":
        others = replace(self, sources={k: v for k, v in self.sources.items() if k != line})
        if others.credit(line) == wording:
            return others
        return replace(self, sources={**others.sources, line: wording})


def _bare(credit: str) -> str:
    return re.sub(r"^\w+ ?: ", "", credit)


def renamed(text: str, old: str, new: str) -> str:
    """Only where `old` stands as a whole name: Niger is not in Nigeria."""
    return re.sub(rf"(?<!\w){re.escape(old)}(?!\w)", lambda _: new, text) if old else text

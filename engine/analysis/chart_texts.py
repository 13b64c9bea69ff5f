"""The user's own titles, subtitles and source lines of charts."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from engine.data.credits import fields_of
from engine.data.mortality import Mortality
from engine.messages import Message, field_of, rewritten
from engine.projection import Forecast

ChartKey = tuple[str, ...]
"""The kind of chart; a `Location.key`, or ""; and what else tells it apart, such as a sex or an
age. None of it is worded for the user. It is stored, so a kind never changes its name."""

ANY_PLACE = "{location}"
"""Stands for the location, in the key and in a heading that serves that chart of every location."""


def chart_key(kind: str, rates: Mortality | Forecast, *details: object) -> ChartKey:
    """For a chart of one population's rates."""
    return (kind, rates.location.key, rates.sex, *map(str, details))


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
    """`sources` are by the program's own source line, which is known by what it credits.

    So a source that is named once is named on every chart of those data, and on no other.
    `place` is the name of the one location that a chart shows, if there is one.
    """

    headings: Mapping[ChartKey, Heading] = field(default_factory=dict)
    sources: Mapping[str, str] = field(default_factory=dict)

    def heading(self, chart: ChartKey, place: str = "") -> Heading:
        """That chart's own, or else the one for every location."""
        if self.is_for_every_place(chart, place):
            return self.headings[_general(chart, place)].with_name(ANY_PLACE, place)
        return self.headings.get(chart, Heading())

    def is_for_every_place(self, chart: ChartKey, place: str) -> bool:
        return chart not in self.headings and _general(chart, place) in self.headings

    def with_heading(
        self, chart: ChartKey, heading: Heading, place: str = "", every_place: bool = False
    ) -> "ChartTexts":
        headings, general = dict(self.headings), _general(chart, place)
        headings.pop(chart, None)
        if every_place:
            chart, heading = general, heading.with_name(place, ANY_PLACE)
            headings.pop(chart, None)
        if heading != Heading() or general in headings:
            headings[chart] = heading
        return replace(self, headings=headings)

    def credit(self, line: str) -> str:
        """The line as the user worded it; or else with each reworded sentence of it replaced."""
        return rewritten(line, self._wording) if self.sources else line

    def with_credit(self, line: str, wording: str) -> "ChartTexts":
        others = {old: new for old, new in self.sources.items() if not _is_same(old, line)}
        if ChartTexts(sources=others).credit(line) != wording:
            others[line] = wording
        return replace(self, sources=others)

    def _wording(self, text: str) -> str | None:
        for old, new in self.sources.items():
            if _is_same(old, text):
                return new
        # After a name, as in "Tuvalu: census.xlsx.", the user's words stand without their label.
        for old, new in self.sources.items():
            bare, credited = re.sub(r"^\w+ ?: ", "", new), field_of(text, "credited")
            if isinstance(text, Message) and bare and credited == field_of(old, "credited") != "":
                return text.but(credited=bare.removesuffix("."))
        return None


def _general(chart: ChartKey, place: str) -> ChartKey:
    return (chart[0], ANY_PLACE, *chart[2:]) if place else chart


def _is_same(line: str, other: str) -> bool:
    return line == other or fields_of(line) == fields_of(other)


def renamed(text: str, old: str, new: str) -> str:
    """Only where `old` stands as a whole name: Niger is not in Nigeria."""
    return re.sub(rf"(?<!\w){re.escape(old)}(?!\w)", lambda _: new, text) if old else text

"""What differs between two scenarios' data, settings and analyses, in words."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import fields
from typing import Any, NamedTuple

import numpy as np

from engine.analysis.adjustments import Adjustment
from engine.analysis.places.regions import Region
from engine.analysis.places.relations import RELATION_LABELS
from engine.analysis.scenarios.scenario import Scenario
from engine.analysis.scenarios.setting_texts import setting_texts
from engine.data.digest import digest
from engine.data.location import SEX_LABELS, series_name
from engine.data.panel import Inclusion, Panel
from engine.data.population import Population
from engine.data.sources import source_name
from engine.data.text import counted, listing

NOTHING_DIFFERS = "Both have the same data, settings, own series, adjustments and regions."
_ABSENT = "none"
_MOST_OF_A_KIND = 8
_USES = {
    Inclusion.DEFAULT: "as the preset says",
    Inclusion.LEAVE_OUT: "left out",
    Inclusion.PROJECT_ONLY: "only projected",
    Inclusion.INFORM: "informs the model",
    Inclusion.HIV_EPIDEMIC: "HIV/AIDS epidemic",
}


class Difference(NamedTuple):
    subject: str
    first: str
    second: str


class _Fact(NamedTuple):
    """`exact` tells apart what has the same words."""

    words: str
    exact: object = None


def what_differs(first: Scenario, second: Scenario) -> list[Difference]:
    """Empty only if all is the same. Of many differences of one kind, the last are counted."""
    found = _of_data(first.panel, second.panel)
    found += _shortened("own values", list(_of_own_series(first, second)))
    found += _differing(_settings(first), _settings(second))
    for kind, facts in (("adjustments", _adjustments), ("regions", _regions)):
        found += _shortened(kind, list(_differing(facts(first), facts(second))))
    return found


def _differing(first: Mapping[str, _Fact], second: Mapping[str, _Fact]) -> Iterator[Difference]:
    for subject in {**first, **second}:
        one, other = (facts.get(subject, _Fact(_ABSENT)) for facts in (first, second))
        if one != other:
            unseen = ", with other details" if one.words == other.words else ""
            yield Difference(subject, one.words, other.words + unseen)


def _shortened(kind: str, found: list[Difference]) -> list[Difference]:
    if len(found) <= _MOST_OF_A_KIND:
        return found
    rest = len(found) - (_MOST_OF_A_KIND - 1)
    return [*found[:-rest], Difference(f"{rest:,} more {kind} differ", "", "")]


def _of_data(first: Panel, second: Panel) -> list[Difference]:
    if first is second or digest(first) == digest(second):
        return []
    shapes = [(panel.locations, panel.timeline, panel.sexes) for panel in (first, second)]
    if shapes[0] != shapes[1] or first.source != second.source:
        one, other = (_Fact(_describe(panel), digest(panel)) for panel in (first, second))
        return list(_differing({"Data": one}, {"Data": other}))
    uses = [
        Difference(f"Use of {place.name}", _USES[one], _USES[other])
        for place, one, other in zip(
            first.locations, first.inclusions, second.inclusions, strict=True
        )
        if one != other
    ]
    return _shortened("values", list(_of_values(first, second))) + _shortened("uses", uses)


def _of_values(first: Panel, second: Panel) -> Iterator[Difference]:
    for sex in first.sexes:
        pair = np.stack([first.values[sex], second.values[sex]])
        for row, column in np.argwhere((pair[0] != pair[1]) & ~np.isnan(pair).all(axis=0)):
            who = series_name(first.locations[row].name, sex)
            one, other = (_ABSENT if np.isnan(v) else f"{v:.10g}" for v in pair[:, row, column])
            yield Difference(f"Data of {who}, {first.timeline[column].label}", one, other)


def _of_own_series(first: Scenario, second: Scenario) -> Iterator[Difference]:
    """Value by value, where both have one for a location."""
    sides = [{series.location.key: series for series in s.own_series} for s in (first, second)]
    for key in {**sides[0], **sides[1]}:
        pair = [side.get(key) for side in sides]
        one, other = (_own_facts(series, by_value=all(pair)) for series in pair)
        yield from _differing(one, other)


def _own_facts(series: Population | None, by_value: bool) -> dict[str, _Fact]:
    if series is None:
        return {}
    name, periods = series.location.name, series.periods
    span = " to ".join(dict.fromkeys((periods[0].label, periods[-1].label)))
    words = series.source if by_value else f"{series.source} ({span})"
    words += ", above the world data's earlier years" * series.keeps_earlier
    words += ", in the world data's periods" * (not series.yearly)
    if series.within:
        words += f", in {series.within.name}. {RELATION_LABELS[series.follows]}"
    facts = {f"Own series of {name}": _Fact(words)}
    for sex, values in series.by_sex.items() if by_value else ():
        for period, value in values.by_period.items():
            subject = f"Own value of {name}, {SEX_LABELS[sex].lower()}, {period.label}"
            facts[subject] = _Fact(f"{value:.10g}", value)
    return facts


def _describe(panel: Panel) -> str:
    span = f"{panel.timeline[0].label} to {panel.timeline[-1].label}"
    return f"{source_name(panel)} ({counted(len(panel.locations), 'location')}, {span})"


def _settings(scenario: Scenario) -> dict[str, _Fact]:
    texts = setting_texts(scenario.settings, scenario.projection.locations)
    return {label: _Fact(*text) for label, text in texts.items()}


def _adjustments(scenario: Scenario) -> dict[str, _Fact]:
    by_series: dict[str, list[Adjustment]] = defaultdict(list)
    for made in scenario.analyses.adjustments:
        by_series[f"Adjustment of {series_name(made.location.name, made.sex)}"] += [made]
    return {
        subject: _Fact("; ".join(a.description for a in made), [_exact(a) for a in made])
        for subject, made in by_series.items()
    }


def _regions(scenario: Scenario) -> dict[str, _Fact]:
    def words(region: Region) -> str:
        members = listing([member.name for member in region.members], most=12)
        options = " Correlated." * region.correlated + " Life table." * region.life_table
        return f"{members}. {region.weighting}{options}"

    return {f"Region {r.name}": _Fact(words(r), _exact(r)) for r in scenario.analyses.regions}


def _exact(value: Any) -> object:
    """Equal for equal content, where the values themselves compare by identity."""
    if hasattr(value, "__dataclass_fields__"):
        return [_exact(getattr(value, field.name)) for field in fields(value)]
    if isinstance(value, Mapping):
        return {key: _exact(item) for key, item in value.items()}
    return value.astype(float).tobytes() if isinstance(value, np.ndarray) else value

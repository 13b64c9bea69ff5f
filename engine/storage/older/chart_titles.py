"""Up to version 3 of the run file, the user's headings stand under their charts' English titles."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence

from engine.analysis.chart_texts import ANY_PLACE, ChartKey
from engine.bayes.model.curve import PARAMETER_LABELS
from engine.data.location import Location
from engine.rates.catalogue import MODELS
from engine.storage.older.bare_texts import SEX, credit, sexes_in
from engine.storage.tree import Tree
from engine.storage.values import codec_of

_PARAMETERS = {label: name for name, label in PARAMETER_LABELS.items()}
# In this order a title is tried before any that it begins with.
_MODELS = dict(sorted(((model.title, key) for key, model in MODELS.items()), reverse=True))
# What each part of a title looks like, and what the chart's key has for it.
_PARTS: dict[str, tuple[str, Callable[[str], Sequence[str]]]] = {
    "place": (".+", lambda _: []),
    "sex": (f"{SEX}(?: and {SEX})*", sexes_in),
    "age": (r"birth|age \d+", lambda text: [text[4:] if text != "birth" else "0"]),
    "number": (r"\d[\d\-–+]*", lambda text: [text]),
    "keys": (".+", lambda text: [text]),
    "parameter": ("|".join(map(re.escape, _PARAMETERS)), lambda text: [_PARAMETERS[text]]),
    "model": ("|".join(map(re.escape, _MODELS)), lambda text: [_MODELS[text]]),
}
# The first that fits gives the kind of chart. Two kinds had one title.
_KINDS = {
    "Errors beside simple baselines": "errors",
    "Calibration of the prediction intervals": "calibration",
    "Half-widths of the {number}% intervals": "half-widths",
    "What the priors expect": "priors",
    "World parameters, {sex}": "world-traces",
    "Life expectancy at birth, {sex}: {keys}": "locations",
    "Life expectancy at birth, {sex}, {number}": "map",
    "{parameter}, {sex}": "parameter-map",
    "(?:World|{place}), {sex}: density of {parameter}.*": "density",
    "(?:World|{place}), {sex}: {parameter}.*": "traces",
    "Scenarios: {place}, {sex}": "scenarios",
    "Validation: {place}, {sex}": "held-back",
    "Areas of {place}, {sex}: observations and medians": "areas",
    "{place}: correlation of random changes, {sex}": "correlation",
    "{place}: own observations": "own-observations",
    "{place}: observations": "observations",
    "{place}, females and males": "sexes",
    "{place}, average of the sexes": "average",
    "{place}, gap between the sexes": "gap",
    "{place}, females against males, {number}": "scatter",
    "{place}, {sex}: gains": "gains",
    "{place}, {sex}: expected gains": "gain-curve",
    "{place}, {sex}: parameters": "parameters",
    "{place}, {sex}: what the parameters mean": "anatomy",
    "{place}, {sex}: the path of the curve": "curve-path",
    "{place}, {sex}: residuals": "residuals rate-residuals",
    "{place}, {sex}: Life expectancy at {age}, {model}.*": "life-expectancy",
    "{place}, {sex}: Cohort life expectancy at {age}, {model}.*": "cohorts",
    "{place}, {sex}: the models compared at age {number}": "models",
    "{place}, {sex}: death rates in {number}": "rates-by-age",
    "{place}, {sex}: death rate at age {number}": "rate-over-time",
    "{place}, {sex}: life table for those born in {number}": "cohort-table",
    "{place}, {sex}: life table for {number}": "life-table",
    "{place}, {sex}: fitted components": "components",
    "{place}, {sex}: backtest": "backtest",
    "{place}, {sex}": "fan",
}


def rekey(texts: Tree, groups: Iterable[Tree]) -> None:
    """A title names its location, which is looked for among all the `groups` of the file."""
    places: dict[str, set[str]] = {ANY_PLACE: {ANY_PLACE}}
    for group in groups:
        if {"name", "kind"} <= group.keys():
            for place in codec_of(tuple[Location, ...]).unpack(group):
                places.setdefault(place.name, set()).add(place.key)
    headings, sources = texts["headings"], texts["sources"]
    titles = enumerate(codec_of(tuple[str, ...]).unpack(headings["keys"]), start=1)
    found = {key: headings["values"][str(n)] for n, title in titles for key in _keys(title, places)}
    headings["keys"] = codec_of(tuple[ChartKey, ...]).pack(found)
    headings["values"] = {str(n): each for n, each in enumerate(found.values(), start=1)}
    sources["keys"] = [*map(credit, codec_of(tuple[str, ...]).unpack(sources["keys"]))]


def _keys(title: str, places: dict[str, set[str]]) -> Iterator[ChartKey]:
    patterns = {name: f"(?P<{name}>{pattern})" for name, (pattern, _) in _PARTS.items()}
    for template, kinds in _KINDS.items():
        if found := re.fullmatch(template.format_map(patterns), title):
            parts = found.groupdict()
            details = [each for part, text in parts.items() for each in _PARTS[part][1](text)]
            name = parts.get("place")
            keys = sorted(places.get(name, {Location(name).key})) if name else [""]
            yield from ((kind, key, *details) for kind in kinds.split() for key in keys)
            return
    yield "", "", title

"""Earlier formats hold texts without their keys and values. This gives them their fields back."""

import re
from collections.abc import Callable
from typing import Any

from engine.cautions import Caution, Gravity, Scope
from engine.data.credits import areas_credit, data_credit, named_credit
from engine.data.extended_ages import extension_warning
from engine.data.location import SEXES, Sex, series_name
from engine.data.sources import correction_note, with_publisher, without_files
from engine.data.text import listing
from engine.messages import Message, join
from engine.storage.tree import Tree

SEX = "(?:females?|males?|both sexes|both)"
_BUILT_IN_RATES = "United Nations, World Population Prospects 2024 (built in: every tenth year)"
_NOTE, _WARNING, _GRAVE = Gravity.NOTE, Gravity.WARNING, Gravity.GRAVE
# A caution of version 1 has no parts. How it begins; its gravity, scope, kind and short form.
_KNOWN: tuple[tuple[str, Gravity, Scope, str, str], ...] = (
    ("Not converged", _GRAVE, "everything", "unconverged", ""),
    ("Generalised HIV", _WARNING, "everything", "hiv", "The model ignores the HIV epidemic."),
    ("Own series, fitted", _NOTE, "everything", "", "Own series."),
    ("The observations are those of the world", _NOTE, "everything", "", ""),
    ("Starts from", _WARNING, "future", "", "Starts from a period left out of the fit."),
    ("Adjusted", _WARNING, "future", "adjusted", "Adjusted by the user."),
    ("A weighted mean of the members", _NOTE, "everything", "", "A weighted mean of the members."),
    (".* falls: from", _WARNING, "future", "", "The central forecast ends below its peak."),
    (
        ".* stays below the last",
        _WARNING,
        "future",
        "",
        "Lies below the last observation at times.",
    ),
    ("The trajectories stray", _WARNING, "future", "", "The median is below the central forecast."),
    ("Adult death rates fall", _WARNING, "ages", "", "Some adult death rates fall with age."),
    ("The sexes cross: .* death rates", _WARNING, "ages", "", "Some male rates are below female."),
    ("The sexes cross", _WARNING, "future", "", "Males come to outlive females."),
    ("The intervals for life", _WARNING, "future", "", "The intervals are far too narrow."),
    ("Mortality rose at some ages", _WARNING, "everything", "", "k(t) is not matched everywhere."),
)


def restore(group: Tree) -> None:
    for name in group.keys() & _RESTORERS:
        if parts := group.get(f"{name}_parts"):
            rows = zip(*parts.values(), strict=True)
            group[name] = [Caution(**dict(zip(parts, row, strict=True))) for row in rows]
        else:
            group[name] = _each(_RESTORERS[name], group[name])
    if "credits" in group:
        group["credits"]["values"] = _each(credit, group["credits"]["values"])


def is_built_in(weights_source: str) -> bool:
    return weights_source.startswith("United Nations, World Population Prospects 2024 (medium")


def mark_stand_in(rates: Tree) -> None:
    """Only their source and a caution said whose they were."""
    rates["built_in"] = int(rates.get("source") == _BUILT_IN_RATES)
    cautions = rates.get("cautions", [])
    for caution in [cautions] if isinstance(cautions, str) else cautions:
        if found := re.match(r"The age pattern is borrowed from (.+); only life", caution):
            rates["lender"] = found[1]


def sexes_in(text: str) -> list[Sex]:
    return [sex for word in text.split() for sex in SEXES if word.startswith(sex)]


def credit(line: str) -> str:
    return join(map(_sentence, re.split(r"(?<=\.) (?=[^.:]+: )", line)))


def _sentence(text: str) -> str:
    if not (found := re.fullmatch(r"(.+?): (.+)\.", text)):
        return text
    name, credited = found[1], without_files(_source(found[2]))
    if name == "Data":
        return data_credit(credited)
    return areas_credit(credited) if name == "Areas" else named_credit(name, credited)


def _each(restorer: Callable[[str], str], node: Any) -> Any:
    if isinstance(node, list):
        return list(map(restorer, node))
    return restorer(node) if isinstance(node, str) else node


def _caution(text: str) -> Caution:
    for start, gravity, scope, kind, short in _KNOWN:
        if re.match(start, text):
            return Caution(text, short=short, gravity=gravity, scope=scope, kind=kind)
    return Caution(text)


def _source(text: str) -> str:
    if re.fullmatch(r".+: .+\.", text):  # derived rates have their projection's source line
        return credit(text)
    found = ((part, re.fullmatch(r"(.+?) \(from (.+)\)", part)) for part in text.split("; "))
    return join((with_publisher(m[2], m[1]) if m else part for part, m in found), "; ")


def _model(text: str) -> str:
    found = ((part, re.fullmatch(r"(\w+) method", part)) for part in text.split(", "))
    return join((Message("{method} method", method=m[1]) if m else p for p, m in found), ", ")


def _note(text: str) -> str:
    if found := re.fullmatch(r"Corrected in LifeGUI: (.+?), from (.+) to (.+)\.", text):
        place = re.fullmatch(rf"(.+), {SEX}, [\d-]+", found[1])
        return correction_note(found[1], found[2], found[3], place[1] if place else "")
    if found := re.fullmatch(r"(?:(.+): )?(The detail by age stops at .+ or more\.) .+", text):
        named = re.findall(rf"(.+?), ({SEX})(?:, | and |$)", found[1] or "")
        names: list[str] = [series_name(name, *sexes_in(sex)) for name, sex in named]
        return extension_warning(found[2]).about(listing(names, len(names)) or found[1] or "")
    return text


_RESTORERS: dict[str, Callable[[str], str]] = {
    "cautions": _caution,
    "caution_text": _caution,
    "model": _model,
    "notes": _note,
    "source": _source,
    "credit": credit,
}

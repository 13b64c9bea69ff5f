"""Version 1 of the run file holds cautions as bare text. This gives them their gravity back."""

import re

from engine.cautions import Caution, Gravity, Scope

_NOTE, _WARNING, _GRAVE = Gravity.NOTE, Gravity.WARNING, Gravity.GRAVE
# How the text begins; its gravity, scope and kind; and its short form, if it needs one.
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


def released_caution(text: str) -> Caution:
    for start, gravity, scope, kind, short in _KNOWN:
        if re.match(start, text):
            return Caution(text, short=short, gravity=gravity, scope=scope, kind=kind)
    return Caution(text)

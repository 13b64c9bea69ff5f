"""The adaptive method in words, for a report. The manual has the whole of it."""

import csv

from engine.bayes.methods import Account
from engine.bayes.project.adaptive.constants import NAMED_PERSISTENCE, constants_for
from engine.cautions import Caution, Gravity
from engine.resources import resource_path

TUNING_NOTE = Caution(
    "The adaptive method's constants were chosen on the UN's estimates up to 2010, so no "
    "score on that history is wholly independent of them.",
    short="The adaptive method was tuned on the UN's history.",
    gravity=Gravity.NOTE,
    kind="tuned",
)
EQUATIONS = (
    "expected = x + (1 − w) g(x) + w ḡ(x) + u",
    "r  = y − (expected + ρ s)",
    "a  = r, limited to ± c F v;  b = r − a",
    "s′ = ρ s + (1 − α) a + (b, as far as it is a fall or repays one)",
    "x′ = y − s′;  u′ = φ u + β a / v",
    "v′ = (1 − λ) v + λ min(|r| / (0.7 F), 6)",
)
SCORES_FILE = resource_path("adaptive_scores.csv")
"""Written by `tests/benchmarks/adaptive_scores.py`."""
_QUOTED = {
    ("wpp2008", "1995", "males"): "WPP 2008",
    ("wpp2019", "2000", "females"): "WPP 2019",
    ("wpp2024", "2021", "females"): "the annual WPP 2024",
}


def _quoted_score(data: str, cutoff: str, who: str) -> str:
    rows = {
        row["method"]: row
        for row in csv.DictReader(SCORES_FILE.read_text(encoding="utf-8").splitlines())
        if (row["data"], row["cutoff"], row["who"]) == (data, cutoff, who)
    }
    adaptive, classic = (
        f"{float(row['mae']):.2f} / {float(row['crps']):.2f} / {float(row['coverage80']):.0f}"
        for row in (rows["adaptive"], rows["classic"])
    )
    source, years = _QUOTED[data, cutoff, who], rows["classic"]["years"]
    return f"{adaptive} against {classic} for {who} of {source}, from {cutoff} for {years} years"


def account(step: int) -> Account:
    c = constants_for(step)
    scores = "; ".join(_quoted_score(*test) for test in _QUOTED)
    return [
        "The adaptive method is LifeGUI's own, and has not been peer reviewed. It uses the "
        "posterior of the classic model as it stands, and takes a series y for a trend x plus a "
        "passing deviation s. With g a location's curve of gains, ḡ the countries' mean curve, u "
        "a momentum, F the model's standard deviation and v a relative volatility, each "
        "observation gives:",
        EQUATIONS,
        f"Here w = {c.world_share:.2g}, c = {c.threshold:.2g}, ρ = {c.persistence:.2g}, "
        f"α = {c.lasting:.2g}, φ = {c.momentum_kept:.2g}, β = {c.momentum_gain:.2g} and "
        f"λ = {c.volatility_gain:.2g}. Future errors are drawn from those of the past, centred so "
        "that they add no drift. The deviation in which a series ends lasts for a random time, "
        "which is shorter the steeper it was. A sudden fall then ends at once, and a slow one over "
        "many years. A fall in a named crisis year is kept out of the "
        f"trend, and {NAMED_PERSISTENCE:.0%} of it is expected to be left a year later. Where "
        "males follow from females, the difference between the sexes is treated in the same way.",
        "In tests on the UN's World Population Prospects (WPP), the mean absolute error in years "
        "/ the continuous ranked probability score / the percentage inside the 80% interval were, "
        f"for the adaptive method against the classic: {scores}. The constants were chosen on "
        "forecasts from 1990 or before, but the method's form with later years in view, so these "
        "scores are not wholly independent of its making. They judge each revision of the data by "
        "itself: in real time, intervals that ignore data errors hold far less often. LifeGUI's "
        "manual has all the tests, those in which it did less well too.",
    ]

"""The adaptive method in words, for a report."""

from engine.bayes.adaptive.constants import constants_for

EQUATIONS = (
    "y = x + s",
    "expected = x + (1 − w) g(x) + w ḡ(x) + u",
    "r = y − (expected + ρ s);  a = r, limited to ± c F v;  b = r − a",
    "s′ = ρ s + (1 − α) a + (b, if it is a fall or repays one)",
    "x′ = expected + r − (s′ − ρ s);  u′ = φ u + β a",
)


def description(step: int) -> list[str]:
    """The first paragraph comes before the `EQUATIONS`."""
    c = constants_for(step)
    return [
        "The adaptive method is LifeGUI's own, and has not been peer reviewed. It uses the "
        "posterior of the classic model as it stands, and takes a series y for a trend x plus a "
        "passing deviation s. With g a location's curve of gains, ḡ the countries' mean curve, u "
        "a momentum, F the model's standard deviation and v a relative volatility, one step is:",
        f"Here w = {c.world_share:.2g}, c = {c.threshold:.2g}, ρ = {c.persistence:.2g}, "
        f"α = {c.lasting:.2g}, φ = {c.momentum_kept:.2g} and β = {c.momentum_gain:.2g}. Future "
        "errors r are drawn from those of the past, centred so that they add no drift.",
    ]

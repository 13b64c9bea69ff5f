"""The cautions that the Bayesian model puts on its results."""

from engine.cautions import Caution, Gravity, as_caution, note
from engine.data.years import format_years

UNCONVERGED_CAUTION = Caution(
    "Not converged: do not publish these results.",
    cure="Continue the run.",
    gravity=Gravity.GRAVE,
    kind="unconverged",
)
HIV_CAUTION = Caution(
    "Generalised HIV epidemic: the model does not describe the epidemic or its treatment. "
    "Use with caution.",
    short="Generalised HIV epidemic, which the model does not describe.",
    kind="hiv",
)
NO_GAINS_CAUTION = Caution(
    "No two successive values to learn from: the pace of gains is the world's.",
    short="The pace of gains is the world's, for lack of data.",
    kind="no-gains",
)
WITH_ERRORS = note(
    "The figures have errors, so the projection starts from the level that all of them together "
    "suggest, and its intervals allow for the doubt about it.",
    short="The figures' errors are allowed for.",
    kind="errors",
)
_SWITCH = "Switch to the adaptive method."


def is_cured_by_adaptive(caution: str) -> bool:
    return as_caution(caution).kind in ("starts-from", "below-trend", "crisis-variance")


def starts_from_skipped(period: str) -> Caution:
    return Caution(
        f"Starts from {period}, which was left out of the fit.",
        short="Starts from a period that was left out of the fit.",
        cure=_SWITCH,
        scope="future",
        kind="starts-from",
    )


def below_trend(period: str, years: float) -> Caution:
    return Caution(
        f"{period} lies {years:.1f} years below the trend, and the classic method takes that fall "
        "as permanent.",
        short="Ends far below its trend, and the classic method takes the fall as permanent.",
        cure=_SWITCH,
        scope="future",
        kind="below-trend",
    )


def crisis_variance(years: tuple[int, ...]) -> Caution:
    return Caution(
        f"The classic method takes the swings of {format_years(years)} as normal, which widens "
        "these intervals.",
        short="Crisis years widen the intervals.",
        cure=_SWITCH,
        scope="intervals",
        kind="crisis-variance",
    )

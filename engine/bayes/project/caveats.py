"""The cautions that the Bayesian model puts on its results."""

from engine.cautions import Caution, Gravity, as_caution, note
from engine.data.years import format_years
from engine.messages import Message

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
STATED_ERROR = note(
    "The series states its own errors, which take the place of the typical ones.",
    short="Its own errors replace the typical ones.",
    kind="stated-error",
    scope="intervals",
)
_SWITCH = "Switch to the adaptive method."


def is_cured_by_adaptive(text: str) -> bool:
    caution = as_caution(text)
    return bool(caution.cure) and caution.kind in ("starts-from", "below-trend", "crisis-variance")


def starts_from_skipped(period: str) -> Caution:
    return Caution(
        Message("Starts from {period}, which was left out of the fit.", period=period),
        short="Starts from a period that was left out of the fit.",
        cure=_SWITCH,
        scope="future",
        kind="starts-from",
    )


def below_trend(period: str, years: float) -> Caution:
    return Caution(
        Message(
            "{period} lies {years:.1f} years below the trend, and the classic method takes that "
            "fall as permanent.",
            period=period,
            years=years,
        ),
        short="Ends far below its trend, and the classic method takes the fall as permanent.",
        cure=_SWITCH,
        scope="future",
        kind="below-trend",
    )


def in_crisis_year(period: str, years: float) -> Caution:
    finding = Message(
        "{period} lies {years:.1f} years below the trend, in a crisis year such as the pandemic's. "
        "The classic method takes that loss as permanent.",
        period=period,
        years=years,
    )
    short = "Ends below its trend in a crisis year, and the classic method takes that as permanent."
    return below_trend(period, years).but(finding=finding, short=short)


def taken_as_passing(period: str, years: float) -> Caution:
    return note(
        Message(
            "{period} is in a crisis year such as the pandemic's, so {years:.1f} years that it "
            "lies below the trend are expected to come back. If gains had slowed before the "
            "crisis, that is too hopeful.",
            period=period,
            years=years,
        ),
        short="Ends below its trend in a crisis year, and the loss is taken as passing.",
        scope="future",
        kind="taken-as-passing",
    )


def long_decline(peak: str, years: int) -> Caution:
    return Caution(
        Message(
            "Life expectancy has not passed its level of {peak} in the last {years} years. Neither "
            "method suits so long a decline or standstill: both expect lasting gains.",
            peak=peak,
            years=years,
        ),
        short="Neither method suits so long a decline or standstill.",
        scope="future",
        kind="long-decline",
    )


def only_crisis_years(period: str) -> Caution:
    return Caution(
        Message(
            "{period} is in a crisis year such as the pandemic's, and no value from before shows "
            "what was lost. Neither method can allow for that.",
            period=period,
        ),
        short="All values are of crisis years, for which neither method can allow.",
        cure="Add a value from another year.",
        scope="future",
        kind="only-crisis-years",
    )


def crisis_variance(years: tuple[int, ...]) -> Caution:
    return Caution(
        Message(
            "The classic method takes the swings of {years} as normal, which widens these "
            "intervals.",
            years=format_years(years),
        ),
        short="Crisis years widen the intervals.",
        cure=_SWITCH,
        scope="intervals",
        kind="crisis-variance",
    )

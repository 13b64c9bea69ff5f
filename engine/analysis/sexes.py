"""Forecasts made from the female and the male one, trajectory by trajectory."""

from engine.analysis.series import common_timeline, history_on, paths_on
from engine.cautions import about, note
from engine.data.population import SEX_LABELS
from engine.projection import Forecast

GAP_MEASURE = "Female minus male life expectancy"
AVERAGE_CAUTION = note("Both sexes: the plain average of female and male life expectancy.")


def average_of_sexes(female: Forecast, male: Forecast) -> Forecast:
    return _combine(female, male, (0.5, 0.5), (AVERAGE_CAUTION,))


def sex_gap(female: Forecast, male: Forecast) -> Forecast:
    """Female minus male. Its `sex` is "both"."""
    return _combine(female, male, (1.0, -1.0), ())


def _combine(
    female: Forecast, male: Forecast, factors: tuple[float, float], cautions: tuple[str, ...]
) -> Forecast:
    timeline, past, future = common_timeline((female, male))
    shared = [caution for caution in female.cautions if caution in male.cautions]
    own = [
        caution
        for f in (female, male)
        for caution in about(SEX_LABELS[f.sex], (c for c in f.cautions if c not in shared))
    ]
    return Forecast(
        female.location,
        "both",
        timeline,
        factors[0] * history_on(female, past) + factors[1] * history_on(male, past),
        factors[0] * paths_on(female, future) + factors[1] * paths_on(male, future),
        (*shared, *own, *cautions),
    )

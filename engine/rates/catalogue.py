"""The models on offer, and what each needs."""

from dataclasses import dataclass
from typing import Literal

Refit = Literal["none", "total deaths", "life expectancy", "deaths by age"]
Start = Literal["fitted", "observed", "fading"]


@dataclass(frozen=True)
class Model:
    """`refit` is what k(t) is made to match, and `jump_off` where the forecast starts.

    A `joint` model is fitted to females and males together, when both are there.
    """

    key: str
    title: str
    description: str
    citation: str
    jump_off: Start = "fitted"
    refit: Refit = "none"
    needs_counts: bool = False
    joint: bool = False


LEE_CARTER = Model(
    "lee-carter",
    "Lee-Carter",
    "One index of the level of mortality, k(t), which goes on falling at its mean pace. "
    "The usual benchmark.",
    "Lee and Carter 1992",
    refit="total deaths",
    needs_counts=True,
)
COMMON_INDEX = Model(
    "lee-carter-common",
    "Lee-Carter, one k(t) for both sexes",
    "Females and males share one index k(t), each with their own age pattern.",
    "Lee and Carter 1992, as compared by Ediev",
    joint=True,
)
REGRESSION_LINE = Model(
    "lee-carter-regression",
    "Lee-Carter, k(t) on its line",
    "k(t) follows its regression line, not its last value. Females and males share it.",
    "Lee and Carter 1992, as compared by Ediev",
    joint=True,
)
POISSON = Model(
    "lee-carter-poisson",
    "Poisson Lee-Carter",
    "Lee-Carter fitted to the counts of deaths by maximum likelihood. Ages with many "
    "deaths count the most.",
    "Brouhns, Denuit and Vermunt 2002",
    needs_counts=True,
)
LEE_MILLER = Model(
    "lee-miller",
    "Lee-Miller",
    "Lee-Carter that matches each year's life expectancy, and starts from the last observed "
    "rates. Needs no exposures.",
    "Lee and Miller 2001",
    jump_off="observed",
    refit="life expectancy",
)
LI_LEE = Model(
    "li-lee",
    "Li-Lee",
    "Females and males follow one common trend, and their differences from it fade, so that the "
    "sexes never drift apart. Needs no exposures.",
    "Li and Lee 2005",
    jump_off="observed",
    refit="life expectancy",
    joint=True,
)
BOOTH = Model(
    "booth-maindonald-smith",
    "Booth-Maindonald-Smith",
    "Lee-Carter on the recent years over which k(t) is closest to a straight line.",
    "Booth, Maindonald and Smith 2002",
    refit="deaths by age",
    needs_counts=True,
)
HYNDMAN_ULLAH = Model(
    "hyndman-ullah",
    "Hyndman-Ullah",
    "Smooths each year's rates, and forecasts several components, each by its own ARIMA model.",
    "Hyndman and Ullah 2007",
)
ROBUST = Model(
    "hyndman-ullah-robust",
    "Hyndman-Ullah, robust",
    "Hyndman-Ullah whose components ignore outlying years, such as wars and epidemics.",
    "Hyndman and Ullah 2007",
)
WEIGHTED = Model(
    "hyndman-ullah-weighted",
    "Hyndman-Ullah, weighted",
    "Hyndman-Ullah whose components give recent years the most weight.",
    "Hyndman and Shang 2009",
)
DIRECT = Model(
    "direct-extrapolation",
    "Direct extrapolation",
    "Each age follows its own recent trend, and converges to a plausible pattern of decline "
    "by age and sex.",
    "Ediev 2008",
    jump_off="fading",
    joint=True,
)
BAYESIAN = Model(
    "bayesian",
    "Recommended forecast",
    "Life expectancy at birth comes from the Bayesian projection, and "
    "the death rates from an age pattern that the sexes share, and that rotates to older ages.",
    "Raftery et al. 2013; after Li, Lee and Gerland 2013",
    jump_off="observed",
    joint=True,
)

EXTRAPOLATIVE = (
    LEE_CARTER,
    COMMON_INDEX,
    REGRESSION_LINE,
    POISSON,
    LEE_MILLER,
    LI_LEE,
    BOOTH,
    HYNDMAN_ULLAH,
    ROBUST,
    WEIGHTED,
    DIRECT,
)
MODELS = {model.key: model for model in (*EXTRAPOLATIVE, BAYESIAN)}

JUMP_OFF_LABELS: dict[Start, str] = {
    "fitted": "fitted rates",
    "observed": "observed rates",
    "fading": "observed rates, fading into the trend",
}

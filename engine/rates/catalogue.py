"""The table of models, and what a model says of itself."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal, NamedTuple

from engine.data.location import Sex
from engine.data.mortality import Mortality
from engine.progress import Progress
from engine.projection import Projection
from engine.rates.forms import Fitted
from engine.rates.options import MENDING, SIMULATION, Option
from engine.rates.tables.surface import Surface
from engine.registry import Registry

if TYPE_CHECKING:
    from engine.rates.results import RatesResult
    from engine.rates.settings import RatesSettings

MODELS: "Registry[Model]" = Registry(
    "model",
    {  # A model's colour follows from its line, so a new one goes last.
        "lee-carter": "engine.rates.models.lee_carter:LEE_CARTER",
        "lee-carter-common": "engine.rates.models.lee_carter:COMMON_INDEX",
        "lee-carter-regression": "engine.rates.models.lee_carter:REGRESSION_LINE",
        "lee-carter-poisson": "engine.rates.models.poisson:POISSON",
        "lee-miller": "engine.rates.models.lee_carter:LEE_MILLER",
        "li-lee": "engine.rates.models.li_lee:LI_LEE",
        "booth-maindonald-smith": "engine.rates.models.lee_carter:BOOTH",
        "hyndman-ullah": "engine.rates.models.hyndman_ullah:PLAIN",
        "hyndman-ullah-robust": "engine.rates.models.hyndman_ullah:ROBUST",
        "hyndman-ullah-weighted": "engine.rates.models.hyndman_ullah:WEIGHTED",
        "direct-extrapolation": "engine.rates.models.direct_extrapolation:DIRECT",
        "bayesian": "engine.rates.models.bayesian:BAYESIAN",
    },
)
RECOMMENDED = "bayesian"

Start = Literal["fitted", "observed", "fading"]
JUMP_OFF_LABELS: dict[Start, str] = {
    "fitted": "fitted rates",
    "observed": "observed rates",
    "fading": "observed rates, fading into the trend",
}


@dataclass(frozen=True, eq=False)
class Model:
    """Every model is an `Extrapolation` or a `Derivation`.

    Attributes:
        jump_off: Where its forecast starts, unless the settings say otherwise.
        joint: Whether it is given females and males together, when both are there.
        usual: Whether the window ticks it at first.
        options: Those that it follows beside the general ones, by their fields of the settings.
    """

    title: str
    description: str
    citation: str
    jump_off: Start = "fitted"
    joint: bool = False
    usual: bool = False
    options: Mapping[str, Option] = field(default_factory=dict)


class Task(NamedTuple):
    """`surfaces` are one sex, or females and then males on the same ages and periods."""

    surfaces: Sequence[Surface]
    settings: "RatesSettings"
    steps: int
    progress: Progress


@dataclass(frozen=True, eq=False, kw_only=True)
class Extrapolation(Model):
    """Continues a population's own rates.

    Attributes:
        fit: Gives a forecast of so many steps for each of the task's surfaces.
        needs_counts: Whether it needs exposures; or the tick of the settings with which it does.
        steadiness: Where another model's forecast is impossible, those above 0 are tried as
            advice, the highest first.
    """

    fit: Callable[[Task], list[Fitted]]
    needs_counts: bool | str = False
    steadiness: int = 0


@dataclass(frozen=True, eq=False, kw_only=True)
class Derivation(Model):
    """Gives an age pattern to the Bayesian projection, for those of a group's sexes asked for."""

    derive: Callable[
        [Sequence[Mortality], Collection[Sex], Projection | None, "RatesSettings"],
        "list[RatesResult]",
    ]


def extrapolations() -> dict[str, Extrapolation]:
    return {key: model for key, model in MODELS.items() if isinstance(model, Extrapolation)}


def advanced_options() -> dict[str, Option]:
    own = {name: option for model in MODELS.values() for name, option in model.options.items()}
    return MENDING | own | SIMULATION

"""Every choice that decides an age-specific forecast, as one frozen, validated value."""

from dataclasses import dataclass
from typing import Literal, get_args

from engine.errors import SettingsError
from engine.rates.catalogue import MODELS, Derivation, Model, Start
from engine.rates.tables.surface import Graduation

JumpOff = Literal["model", "fitted", "observed"]
Convergence = Literal["gradual", "instant", "none"]

LIMITS = {
    "first_year": (1500, 2200),
    "last_year": (1500, 2200),
    "end_year": (1501, 2300),
    "first_age": (0, 100),
    "open_age": (10, 130),
    "components": (1, 12),
    "decay": (0.001, 0.9),
    "error_rounds": (0, 10_000),
    "trajectories": (100, 10_000),
    "seed": (0, 2**31 - 1),
}


@dataclass(frozen=True)
class RatesSettings:
    """What to fit, and how. `engine.rates.options` and each model's `options` explain the fields.

    The periods kept start in or after `first_year`, and end in or before `last_year`. A `decay` of
    None is chosen by validation.
    """

    model: str = "lee-carter"
    first_year: int | None = None
    last_year: int | None = None
    end_year: int = 2100
    first_age: int = 0
    open_age: int = 100
    jump_off: JumpOff = "model"
    refit_index: bool = True
    optimal_period: bool = False
    components: int = 6
    decay: float | None = 0.1
    convergence: Convergence = "gradual"
    error_rounds: int = 200
    trajectories: int = 1000
    seed: int = 1
    smooth_old_ages: bool = False
    graduation: Graduation = "auto"
    leave_out_shock: bool = False
    paper_intervals: bool = False

    def __post_init__(self) -> None:
        MODELS.check(self.model)
        choices = {
            "jump_off": get_args(JumpOff),
            "convergence": get_args(Convergence),
            "graduation": get_args(Graduation),
        }
        for name, allowed in choices.items():
            if getattr(self, name) not in allowed:
                raise self._refusal(name, f"Choose one of {', '.join(allowed)}.")
        for name, (lowest, highest) in LIMITS.items():
            value = getattr(self, name)
            if value is not None and not lowest <= value <= highest:
                raise self._refusal(name, f"It must lie between {lowest} and {highest}.")
        if self.first_year and self.last_year and self.last_year < self.first_year:
            advice = f"It must not lie before the first year, {self.first_year}."
            raise self._refusal("last_year", advice)
        if self.open_age <= self.first_age:
            raise self._refusal("open_age", f"It must lie above the first age, {self.first_age}.")

    @property
    def variant(self) -> Model:
        return MODELS[self.model]

    @property
    def is_derived(self) -> bool:
        """Whether life expectancy at birth is the Bayesian projection's, also in the past."""
        return isinstance(self.variant, Derivation)

    @property
    def title(self) -> str:
        """The model's name, with the options that make it a variant of its own."""
        own = self.variant.options.items()
        options = [
            text for name, option in own if (text := option.in_title.get(getattr(self, name)))
        ]
        return self.variant.title + (f" ({', '.join(options)})" if options else "")

    @property
    def start(self) -> Start:
        """The jump-off in force."""
        return self.variant.jump_off if self.jump_off == "model" else self.jump_off

    def _refusal(self, name: str, advice: str) -> SettingsError:
        return SettingsError(
            f"The setting “{name.replace('_', ' ')}” is {getattr(self, name)!r}. {advice}"
        )

"""Every choice that decides an age-specific forecast, as one frozen, validated value."""

from dataclasses import dataclass
from typing import Literal, get_args

from engine.errors import SettingsError
from engine.rates.catalogue import DIRECT, LEE_CARTER, MODELS, Model, Start

JumpOff = Literal["model", "fitted", "observed"]
Convergence = Literal["gradual", "instant", "none"]
Graduation = Literal["auto", "always", "never"]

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
    """What to fit, and how.

    Attributes:
        first_year: Keeps periods that start in or after it.
        last_year: Keeps periods that end in or before it.
        open_age: Ages from here up form one open group.
        refit_index: Whether k(t) is refitted, in the Lee-Carter variants that do so.
        optimal_period: Starts Lee-Carter variants at the mean of Ediev's start years.
        components: Of the Hyndman-Ullah models.
        decay: κ of the weighted Hyndman-Ullah model; None chooses it by validation.
        convergence: How direct extrapolation's slopes approach their long-run values.
        error_rounds: Of the simulation of those values' estimation error; 0 leaves it out.
        smooth_old_ages: Smooths the oldest ages, and makes forecast rates rise from age 80.
        graduation: Smooths the rates over age and time; "auto" does so for small populations and
            short series.
        leave_out_shock: Keeps last periods that are a shock out of the trend and the jump-off.
        paper_intervals: Direct extrapolation's intervals as in Ediev's paper, which are too narrow.
    """

    model: str = LEE_CARTER.key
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
        choices = {
            "model": tuple(MODELS),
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
        for earlier, later in (("first_year", "last_year"), ("first_age", "open_age")):
            before, after = getattr(self, earlier), getattr(self, later)
            if before is not None and after is not None and after <= before:
                raise self._refusal(
                    later, f"It must lie above the {earlier.replace('_', ' ')}, {before}."
                )

    @property
    def variant(self) -> Model:
        return MODELS[self.model]

    @property
    def title(self) -> str:
        """The model's name, with the options that make it a variant of its own."""
        options = []
        if self.variant is DIRECT and self.convergence != "gradual":
            options.append(
                "instant convergence" if self.convergence == "instant" else "no convergence"
            )
        if self.variant.refit != "none" and not self.refit_index:
            options.append("k(t) not refitted")
        return self.variant.title + (f" ({', '.join(options)})" if options else "")

    @property
    def start(self) -> Start:
        """The jump-off in force."""
        return self.variant.jump_off if self.jump_off == "model" else self.jump_off

    def _refusal(self, name: str, advice: str) -> SettingsError:
        return SettingsError(
            f"The setting “{name.replace('_', ' ')}” is {getattr(self, name)!r}. {advice}"
        )

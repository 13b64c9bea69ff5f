"""How the settings are put to users. The window's controls and the command's flags come from it."""

from collections.abc import Mapping
from dataclasses import dataclass, field


@dataclass(frozen=True, eq=False)
class Option:
    """A tick, a number or one of `choices`, for the field of `RatesSettings` that it is listed as.

    Attributes:
        flag: The command's, unless it is named after the field. It reverses the default of a tick.
        automatic: A tick that leaves the value to the model, by setting it to None.
        in_title: What a value adds to the model's title, if it makes a variant of its own.
    """

    label: str
    purpose: str
    choices: Mapping[str, str] = field(default_factory=dict)
    flag: str = ""
    automatic: "Option | None" = None
    in_title: Mapping[object, str] = field(default_factory=dict)


EXTENT = {
    "end_year": Option("Forecast to", "The last year of the forecast."),
    "first_year": Option("Fit to", "The first year of data that the models see."),
    "last_year": Option("Last year", "The last year of data that the models see."),
    "first_age": Option("Ages", "The youngest age. Life expectancy at birth needs 0."),
    "open_age": Option(
        "Open age", "This age and all above it form one group. Data that stop earlier are extended."
    ),
    "jump_off": Option(
        "Jump-off",
        "Where the forecast starts. Observed rates avoid a jump from the last year, but carry its "
        "noise along. Every result says which was used.",
        {"model": "Each model's own", "fitted": "Fitted rates", "observed": "Observed rates"},
    ),
}
MENDING = {
    "leave_out_shock": Option(
        "Leave out a last shock",
        "If the last years are a shock, such as a pandemic, keeps them out of the trend and the "
        "jump-off.",
    ),
    "smooth_old_ages": Option(
        "Smooth the oldest ages",
        "Few die at the highest ages, so their rates are ragged. This smooths them, and makes the "
        "forecast rates rise from age 80 on.",
    ),
    "graduation": Option(
        "Smooth all ages",
        "Smooths the rates over age and time before the fit. A small population or a short series "
        "needs that; the published models do without.",
        {"auto": "If needed", "always": "Always", "never": "Never"},
    ),
}
SIMULATION = {
    "trajectories": Option(
        "Trajectories", "How many futures are simulated. More give smoother intervals."
    ),
    "seed": Option("Seed", "The same seed gives the same trajectories."),
}

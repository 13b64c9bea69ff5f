"""A first look at one location, from the draws that a run has so far."""

from dataclasses import replace

from engine.bayes.project.projecting import project_few
from engine.bayes.run import Fit, Run
from engine.data.location import SEX_LABELS, Location
from engine.errors import ModelError
from engine.messages import Message
from engine.projection import Forecast

_TRAJECTORIES = 400


def provisional_forecast(run: Run, fit: Fit, place: Location) -> Forecast:
    # At first the chains are still on their way from where they started.
    later = slice(0 if fit.stage == "sampling" else fit.world_draws.shape[1] // 2, None)
    fit = replace(
        fit, world_draws=fit.world_draws[:, later], country_draws=fit.country_draws[:, later]
    )
    settings = replace(run.settings, trajectories=_TRAJECTORIES)
    projection = project_few(replace(run, fits=(fit,)), [place.key], settings, males=False)
    if (forecast := projection.find(place.key, fit.sex)) is None:
        text = "{name} has no projection for {sex} in this run."
        raise ModelError(Message(text, name=place.name, sex=SEX_LABELS[fit.sex].lower()))
    return forecast

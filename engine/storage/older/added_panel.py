"""Own series as version 1 of the run file holds them: a panel in the world's periods."""

from dataclasses import replace

from engine.bayes.project.projecting import with_world_curves
from engine.bayes.run import Run
from engine.bayes.selection import select
from engine.data.panel import Panel
from engine.data.population import series_in


def with_added(run: Run, added: Panel) -> Run:
    """Its forecasts stay as they are. Their parameters move out of the world's posteriors."""
    world, settings = select(run.panel, run.settings).panel, run.settings
    last_year = settings.last_year and max(settings.last_year, world.timeline[-1].end)
    own = tuple(
        replace(series.between(settings.first_year, last_year), yearly=False)
        for series in series_in(added)
    )
    keys = {series.location.key for series in own}
    curves = {
        (location.key, sex): drawn
        for sex, posterior in run.posteriors.items()
        for location, drawn in zip(posterior.locations, posterior.countries, strict=True)
        if location.key in keys
    }
    return with_world_curves(replace(run, own=own, own_curves=curves), keys)

"""Own series and areas as run files up to version 3 hold them. Both are now populations."""

from dataclasses import replace

import numpy as np

from engine.analysis.places.areas import subdivide
from engine.bayes.project.projecting import with_world_curves
from engine.bayes.run import Run
from engine.bayes.selection import select
from engine.data.location import Location
from engine.data.panel import Panel
from engine.data.population import Population, series_in
from engine.storage.study import Study
from engine.storage.tree import Tree
from engine.storage.values import codec_of


def as_series(own: Tree) -> None:
    own["series"], place = own.pop("observed"), own["location"]
    for old in (each for each in own["series"].values() if isinstance(each, dict)):
        old.update(location=place, start=old["starts"], end=old["ends"], value=old["values"])
        old["se"] = np.zeros(len(old["value"]))


def with_added(run: Run, added: Panel) -> Run:
    """Version 1 has a panel in the world's periods, with its parameters among the world's."""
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


def with_areas(study: Study, tree: Tree) -> Study:
    """They stood among the analyses, of the study and of each scenario."""
    areas, run, own = _areas(tree), study.run, study.own_series
    scenarios = tuple(
        replace(each, own_series=each.own_series + _areas(tree["scenarios"][str(number)]))
        for number, each in enumerate(study.scenarios, start=1)
    )
    return replace(
        study,
        run=run and replace(run, own=run.own + areas),
        own_series=None if own is None and (run or not areas) else (own or ()) + areas,
        scenarios=scenarios,
    )


def _areas(parent: Tree) -> tuple[Population, ...]:
    groups, areas = parent.get("analyses", {}).get("subdivisions", {}), list[Population]()
    for group in (groups[number] for number in sorted(groups, key=int)):
        country = codec_of(Location).unpack(group["country"])
        found = subdivide(country, codec_of(Panel).unpack(group["areas"]))
        areas += (replace(area, follows=group["method"]) for area in found)
    return tuple(areas)

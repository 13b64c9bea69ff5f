"""All that the user has built on a run, and the projection that comes of it."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import reduce

from engine.analysis.adjustments import Adjustment, adjust
from engine.analysis.cache import remembered
from engine.analysis.places.areas import project_areas
from engine.analysis.places.own_members import own_weights
from engine.analysis.places.region_forecasts import BySeries, combined
from engine.analysis.places.regions import Region
from engine.bayes.run import Run
from engine.data.location import SEX_LABELS, Location, Sex
from engine.data.text import listing
from engine.errors import DataError, ModelError, SettingsError
from engine.messages import Message
from engine.progress import Progress, ignore_progress, part_of
from engine.projection import Forecast, Projection


@dataclass(frozen=True)
class Analyses:
    """Kept apart from the model's result, and free of it: they apply to a later run as well."""

    adjustments: tuple[Adjustment, ...] = ()
    regions: tuple[Region, ...] = ()

    @property
    def is_empty(self) -> bool:
        return not (self.adjustments or self.regions)

    @property
    def without_derived(self) -> "Analyses":
        """Without the regions, and their adjustments."""
        return reduce(Analyses.without_region, self.regions, self)

    def adjustments_of(self, key: str, sex: Sex | None = None) -> tuple[Adjustment, ...]:
        return tuple(a for a in self.adjustments if a.location.key == key and sex in (None, a.sex))

    def with_adjustments(self, added: Iterable[Adjustment]) -> "Analyses":
        return replace(self, adjustments=(*self.adjustments, *added))

    def without_adjustments(self, removed: Iterable[Adjustment]) -> "Analyses":
        gone = set(removed)
        return replace(self, adjustments=tuple(a for a in self.adjustments if a not in gone))

    def with_region(self, region: Region, replacing: Region | None = None) -> "Analyses":
        if any(other.name == region.name for other in self.regions if other is not replacing):
            raise SettingsError(f"There is already a region called {region.name}. Rename this one.")
        if replacing is None:
            return replace(self, regions=(*self.regions, region))
        adjustments = tuple(
            replace(a, location=region.location) if a.location == replacing.location else a
            for a in self.adjustments
        )
        regions = tuple(region if other is replacing else other for other in self.regions)
        return replace(self, adjustments=adjustments, regions=regions)

    def without_region(self, region: Region) -> "Analyses":
        rest = self.without_adjustments(self.adjustments_of(region.location.key))
        return replace(rest, regions=tuple(other for other in self.regions if other is not region))


def model_projection(run: Run) -> Projection:
    if run.projection is None:
        raise ModelError("This run has no projection yet. Continue it to its end first.")
    return run.projection


def adjusted_projection(run: Run, analyses: Analyses) -> Projection:
    """The run's own locations, after the adjustments."""
    projection = model_projection(run)
    if not analyses.adjustments:
        return projection
    return replace(projection, forecasts=_adjusted(projection.forecasts, analyses))


def full_projection(
    run: Run, analyses: Analyses, progress: Progress = ignore_progress
) -> Projection:
    """Countries, regions and areas, after the adjustments. Quick when called again.

    Regions and areas that do not suit this run are left out; `analysis_notes` says why.
    """
    projection = adjusted_projection(run, analyses)
    derived: list[Forecast] = []
    for number, region in enumerate(analyses.regions):
        share = 1 / len(analyses.regions)
        with suppress(DataError):
            own_progress = part_of(progress, number * share, (number + 1) * share)
            derived += region_forecasts(run, analyses, region, own_progress)
    for country in run.divided:
        with suppress(DataError):
            derived += area_forecasts(run, analyses, country)
    return (
        replace(projection, forecasts=(*projection.forecasts, *derived)) if derived else projection
    )


def analysis_notes(run: Run, analyses: Analyses) -> list[str]:
    """What must go with `full_projection`: each region's weights, and what it leaves out."""
    notes = []
    if run.nations:
        from engine.bayes.project.own.wording import left_out  # the sampler is slow to import

        notes += left_out(run)
    for region in analyses.regions:
        try:
            region_forecasts(run, analyses, region)
            notes.append(f"{region.name}: {with_members(run, analyses, region)[1].weighting}")
        except DataError as error:
            notes.append(f"The region {region.name} is left out. {error}")
    for country in run.divided:
        try:
            made = {f.location.key for f in area_forecasts(run, analyses, country)}
            lost = [p.location.name for p in run.areas[country.key] if p.location.key not in made]
            text = "Not projected, for lack of a figure within the run's years and sexes: {names}."
            notes += [Message(text, names=listing(lost))] * bool(lost)
        except DataError as error:
            notes.append(f"The areas of {country.name} are left out. {error}")
    projection = full_projection(run, analyses)
    unused = dict.fromkeys(
        f"{made.location.name} ({SEX_LABELS[made.sex].lower()})"
        for made in analyses.adjustments
        if not ((found := projection.find(made.location.key, made.sex)) and made.concerns(found))
    )
    if unused:
        notes.append(
            f"Adjustments of {listing(list(unused))} are not applied: this run does not project "
            "their series or their periods."
        )
    return notes


def region_forecasts(
    run: Run, analyses: Analyses, region: Region, progress: Progress = ignore_progress
) -> tuple[Forecast, ...]:
    """One for each sex that the members are projected for. They follow the members' adjustments."""
    keys = {member.key for member in region.members}
    of_members = tuple(a for a in analyses.adjustments if a.location.key in keys)
    run, weighted = with_members(run, analyses, region)
    following = remembered(
        region,
        "following",
        (model_projection(run).forecasts, of_members, weighted.weights),
        lambda: combined(run, weighted, _by_series(of_members), progress),
    )
    return _adjusted(following, analyses)


def with_members(run: Run, analyses: Analyses, region: Region) -> tuple[Run, Region]:
    """The run with any areas among the members in its projection; the region with their sizes."""
    own = tuple(filter(None, (run.population(member.key) for member in region.members)))
    if not own:
        return run, region
    projection = model_projection(run)
    nations = dict.fromkeys(each.within for each in own if each.within)
    areas = (f for nation in nations for f in _areas(run, analyses, nation))
    projection = replace(projection, forecasts=(*projection.forecasts, *areas))
    weights = remembered(region, "sizes", own, lambda: own_weights(region, own))
    sized = region if weights is None else replace(region, weights=weights)
    return replace(run, projection=projection), sized


def possible_members(run: Run) -> tuple[Location, ...]:
    areas = (each.location for each in run.own if each.within)
    return (*model_projection(run).locations, *areas)


def area_forecasts(run: Run, analyses: Analyses, country: Location) -> tuple[Forecast, ...]:
    """For each area and sex. They follow the country's adjustments."""
    return _adjusted(_areas(run, analyses, country), analyses)


def _areas(run: Run, analyses: Analyses, country: Location) -> tuple[Forecast, ...]:
    projection, areas, seed = model_projection(run), run.areas[country.key], run.settings.seed
    found = tuple(filter(None, (projection.find(country.key, sex) for sex in projection.sexes)))
    if not (nation := _adjusted(found, analyses)):
        raise DataError(f"{country.name} is not projected in this run, so its areas cannot be.")
    own = run.population(country.key)
    inputs = (nation[1:], areas, own, seed)
    return remembered(
        nation[0],
        "areas",
        inputs,
        lambda: project_areas(areas, nation, own, seed, _sure(run, found, nation)),
    )


def _sure(run: Run, found: Sequence[Forecast], adjusted: Sequence[Forecast]) -> list[Forecast]:
    """A nation's `adjusted` forecasts without the doubt about its starting level, if it has any."""
    if run.settings.data_error == "none" and all(f.se is None for f in found):
        return []
    from engine.bayes.project.projecting import from_sure_levels  # the sampler is slow to import

    key = found[0].location.key
    made = remembered(found[0], "sure", (found[1:],), lambda: from_sure_levels(run, key))
    sure = {forecast.sex: forecast for forecast in made}
    return [
        replace(
            moved,
            history=sure[f.sex].history,
            trajectories=sure[f.sex].trajectories + (moved.trajectories - f.trajectories),
        )
        for f, moved in zip(found, adjusted, strict=True)
    ]


def _by_series(adjustments: Iterable[Adjustment]) -> BySeries:
    grouped = defaultdict(list)
    for adjustment in adjustments:
        grouped[adjustment.location.key, adjustment.sex].append(adjustment)
    return grouped


def _adjusted(forecasts: Sequence[Forecast], analyses: Analyses) -> tuple[Forecast, ...]:
    grouped = _by_series(analyses.adjustments)
    return tuple(adjust(f, grouped[f.location.key, f.sex]) for f in forecasts)

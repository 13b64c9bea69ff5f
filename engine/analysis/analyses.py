"""All that the user has built on a run, and the projection that comes of it."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from engine.analysis.adjustments import Adjustment, adjust
from engine.analysis.cache import remembered
from engine.analysis.places.areas import Subdivision, project_areas
from engine.analysis.places.region_forecasts import BySeries, combined
from engine.analysis.places.regions import (
    Region,
)
from engine.analysis.questions.sexes import average_of_sexes
from engine.bayes.run import Run
from engine.data.location import SEX_LABELS, Sex
from engine.data.text import listing
from engine.errors import DataError, ModelError, SettingsError
from engine.progress import Progress, ignore_progress, part_of
from engine.projection import Forecast, Projection


@dataclass(frozen=True)
class Analyses:
    """Kept apart from the model's result, and free of it: they apply to a later run as well."""

    adjustments: tuple[Adjustment, ...] = ()
    regions: tuple[Region, ...] = ()
    subdivisions: tuple[Subdivision, ...] = ()

    @property
    def is_empty(self) -> bool:
        return not (self.adjustments or self.regions or self.subdivisions)

    @property
    def without_derived(self) -> "Analyses":
        """Only the adjustments of the run's own locations: no regions, and no areas."""
        rest = self
        for region in self.regions:
            rest = rest.without_region(region)
        for subdivision in self.subdivisions:
            rest = rest.without_subdivision(subdivision)
        return rest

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

    def with_subdivision(self, subdivision: Subdivision) -> "Analyses":
        """In place of any earlier areas of the same country."""
        by_country = {s.country.key: s for s in (*self.subdivisions, subdivision)}
        return replace(self, subdivisions=tuple(by_country.values()))

    def without_subdivision(self, subdivision: Subdivision) -> "Analyses":
        areas = subdivision.areas.locations
        rest = self.without_adjustments(a for a in self.adjustments if a.location in areas)
        others = tuple(other for other in self.subdivisions if other is not subdivision)
        return replace(rest, subdivisions=others)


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

    A region or subdivision that does not suit this run is left out; `analysis_notes` says
    why.
    """
    projection = adjusted_projection(run, analyses)
    derived: list[Forecast] = []
    for number, region in enumerate(analyses.regions):
        share = 1 / len(analyses.regions)
        with suppress(DataError):
            own_progress = part_of(progress, number * share, (number + 1) * share)
            derived += region_forecasts(run, analyses, region, own_progress)
    for subdivision in analyses.subdivisions:
        with suppress(DataError):
            derived += area_forecasts(run, analyses, subdivision)
    return (
        replace(projection, forecasts=(*projection.forecasts, *derived)) if derived else projection
    )


def analysis_notes(run: Run, analyses: Analyses) -> list[str]:
    """What must go with `full_projection`: each region's weights, and what it leaves out."""
    notes = []
    if run.own:
        from engine.bayes.project.own.wording import left_out  # the sampler is slow to import

        notes += left_out(run)
    for region in analyses.regions:
        try:
            region_forecasts(run, analyses, region)
            notes.append(f"{region.name}: {region.weighting}")
        except DataError as error:
            notes.append(f"The region {region.name} is left out. {error}")
    for subdivision in analyses.subdivisions:
        try:
            area_forecasts(run, analyses, subdivision)
        except DataError as error:
            notes.append(f"The areas of {subdivision.country.name} are left out. {error}")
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
    projection = model_projection(run)
    keys = {member.key for member in region.members}
    of_members = tuple(a for a in analyses.adjustments if a.location.key in keys)
    following = remembered(
        region,
        "following",
        (projection, of_members),
        lambda: combined(run, region, _by_series(of_members), progress),
    )
    return _adjusted(following, analyses)


def area_forecasts(run: Run, analyses: Analyses, subdivision: Subdivision) -> tuple[Forecast, ...]:
    """For each area and sex. They follow the country's adjustments."""
    country = subdivision.country
    unadjusted = [f for f in model_projection(run).forecasts if f.location.key == country.key]
    nation = _adjusted(unadjusted, analyses)
    seed = run.settings.seed
    areas = remembered(
        subdivision, "areas", (nation, seed), lambda: _areas(subdivision, nation, seed)
    )
    return _adjusted(areas, analyses)


def _by_series(adjustments: Iterable[Adjustment]) -> BySeries:
    grouped = defaultdict(list)
    for adjustment in adjustments:
        grouped[adjustment.location.key, adjustment.sex].append(adjustment)
    return grouped


def _adjusted(forecasts: Sequence[Forecast], analyses: Analyses) -> tuple[Forecast, ...]:
    grouped = _by_series(analyses.adjustments)
    return tuple(adjust(f, grouped[f.location.key, f.sex]) for f in forecasts)


def _areas(subdivision: Subdivision, nation: Sequence[Forecast], seed: int) -> tuple[Forecast, ...]:
    name, areas = subdivision.country.name, subdivision.areas
    if not nation:
        raise DataError(f"{name} is not projected in this run, so its areas cannot be.")
    by_sex = {forecast.sex: forecast for forecast in nation}
    matching = [forecast for forecast in nation if forecast.sex in areas.sexes]
    if not matching and "both" in areas.sexes and by_sex.keys() >= {"female", "male"}:
        matching = [average_of_sexes(by_sex["female"], by_sex["male"])]
    if not matching:
        have, need = (", ".join(SEX_LABELS[s].lower() for s in g) for g in (areas.sexes, by_sex))
        raise DataError(
            f"{areas.source} holds {have}, but the run projects {name} for {need}. "
            "The areas and the run need a sex in common."
        )
    forecasts = tuple(
        f for national in matching for f in project_areas(subdivision, national, seed)
    )
    if not forecasts:
        timeline = matching[0].timeline
        raise DataError(
            f"{areas.source} has no observation between {timeline[0].label} and "
            f"{timeline[-2].label}, where it could be compared with {name}."
        )
    return forecasts

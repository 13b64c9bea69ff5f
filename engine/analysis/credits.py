"""The source line of a chart or table: the sources of the series that it shows, and no others."""

from collections.abc import Iterable, Iterator

from engine.analysis.analyses import Analyses
from engine.bayes.run import Run
from engine.data.location import SEX_LABELS, Sex
from engine.data.sources import source_name, without_files
from engine.projection import Forecast


def data_credit(source: str) -> str:
    """A source as a sentence."""
    return f"Data: {without_files(source).rstrip('.')}."


def credit_of(run: Run, analyses: Analyses, forecasts: Iterable[Forecast]) -> str:
    """A sentence for each source. Where they differ, one of few series says which."""
    series: dict[str, list[tuple[str, Sex]]] = {}
    areas: dict[str, None] = {}
    for forecast in forecasts:
        for key, name in _countries_behind(forecast, analyses):
            for sex in _sexes_behind(run, forecast):
                if run.projection and run.projection.find(key, sex):
                    series.setdefault(run.source_of(key, sex).rstrip("."), []).append((name, sex))
        for subdivision in analyses.subdivisions:
            if subdivision.areas.row(forecast.location.key) is not None:
                areas[f"Areas: {source_name(subdivision.areas).rstrip('.')}."] = None
    is_one_place = len({name for each in series.values() for name, _ in each}) == 1
    world, sentences = source_name(run.panel).rstrip("."), []
    for source in sorted(series, key=lambda source: source != world):
        whose = [*dict.fromkeys(SEX_LABELS[s] if is_one_place else n for n, s in series[source])]
        is_general = len(series) == 1 or len(whose) > 3 or (source == world and not is_one_place)
        sentences.append(f"{'Data' if is_general else ', '.join(whose)}: {source}.")
    return " ".join([*(sentences or [run.credit]), *areas])


def _countries_behind(forecast: Forecast, analyses: Analyses) -> Iterator[tuple[str, str]]:
    """Their keys and names."""
    place = forecast.location
    yield place.key, place.name
    for region in analyses.regions:
        if region.location.key == place.key:
            yield from ((member.key, member.name) for member in region.members)
    for subdivision in analyses.subdivisions:
        if subdivision.areas.row(place.key) is not None:
            yield subdivision.country.key, subdivision.country.name


def _sexes_behind(run: Run, forecast: Forecast) -> tuple[Sex, ...]:
    sexes = run.projection.sexes if run.projection else ()
    return (forecast.sex,) if forecast.sex in sexes else sexes

"""The source line of a chart or table: the sources of the series that it shows, and no others."""

from collections.abc import Iterable, Iterator

from engine.analysis.analyses import Analyses
from engine.bayes.run import Run
from engine.data.credits import areas_credit, named_credit
from engine.data.credits import data_credit as data_credit
from engine.data.location import SEX_LABELS, Sex
from engine.data.sources import source_name
from engine.messages import Message, join
from engine.projection import Forecast


def credit_of(run: Run, analyses: Analyses, forecasts: Iterable[Forecast]) -> str:
    """A sentence for each source. Where they differ, one of few series says which."""
    series: dict[str, list[tuple[str, Sex]]] = {}
    areas: dict[str, None] = {}
    for forecast in forecasts:
        for key, name in _countries_behind(run, forecast, analyses):
            for sex in _sexes_behind(run, forecast):
                if run.projection and run.projection.find(key, sex):
                    series.setdefault(run.source_of(key, sex), []).append((name, sex))
            if (own := run.population(key)) and own.within:
                areas[areas_credit(own.source)] = None
    is_one_place = len({name for each in series.values() for name, _ in each}) == 1
    world = source_name(run.panel)
    sentences: list[str] = []
    for source in sorted(series, key=lambda source: source != world):
        whose = dict.fromkeys(
            Message(SEX_LABELS[sex], kind=sex) if is_one_place else name
            for name, sex in series[source]
        )
        is_general = len(series) == 1 or len(whose) > 3 or (source == world and not is_one_place)
        sentences.append(
            data_credit(source) if is_general else named_credit(join(whose, ", "), source)
        )
    return join([*(sentences or [run.credit]), *areas])


def _countries_behind(
    run: Run, forecast: Forecast, analyses: Analyses
) -> Iterator[tuple[str, str]]:
    """Their keys and names."""
    places = [forecast.location]
    for region in analyses.regions:
        if region.location.key == forecast.location.key:
            places += region.members
    nations = (own.within for p in places if (own := run.population(p.key)) and own.within)
    return ((place.key, place.name) for place in dict.fromkeys([*places, *nations]))


def _sexes_behind(run: Run, forecast: Forecast) -> tuple[Sex, ...]:
    sexes = run.projection.sexes if run.projection else ()
    return (forecast.sex,) if forecast.sex in sexes else sexes

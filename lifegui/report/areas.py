"""A nation's areas side by side."""

from collections.abc import Iterator

from engine.analysis.places.scaling import means_among, told_together
from engine.messages import Message
from engine.projection import Forecast
from lifegui.charts.results.areas import areas_figure
from lifegui.report import number_tables
from lifegui.report.blocks import Block, Heading, Paragraph, small_print
from lifegui.report.contents import Subject


def areas_section(subject: Subject, key: str) -> Iterator[Block]:
    """For a nation of which the report has several areas."""
    if len(subject.areas_of(key)) < 2:
        return
    results, nation, areas = subject.results, subject.results.location(key), _areas(subject, key)
    period, credit = subject.period_in(areas[0].future), results.credit_of(*areas)
    yield Heading(Message("The areas of {name}", name=nation.name), new_page=True)
    yield subject.picture(areas_figure(results.projection, nation, areas, credit))
    yield from area_means(subject, key)
    for sex in dict.fromkeys(forecast.sex for forecast in areas):
        of_sex = [forecast for forecast in areas if forecast.sex == sex]
        national = filter(None, [results.projection.find(key, sex)])
        yield number_tables.areas_table([*national, *of_sex], period)
    yield from small_print([subject.credited(credit)])


def area_means(subject: Subject, key: str) -> Iterator[Block]:
    """How they compare with that nation."""
    if text := told_together(means_among(_areas(subject, key))):
        yield Paragraph(text)


def _areas(subject: Subject, key: str) -> list[Forecast]:
    return [forecast for area in subject.areas_of(key) for forecast in subject.forecasts(area)]

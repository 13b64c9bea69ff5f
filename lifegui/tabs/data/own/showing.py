"""An own series beside the world's, as a chart and in words."""

from dataclasses import replace

from engine.analysis.credits import data_credit
from engine.bayes.project.own.tracks import tracks_of
from engine.bayes.project.own.wording import outcome
from engine.bayes.selection import select
from engine.bayes.settings import Settings
from engine.cautions import Caution
from engine.data.credits import world_data_credit
from engine.data.location import SEX_LABELS
from engine.data.panel import Panel
from engine.data.population import Population
from engine.data.sources import source_name
from engine.errors import LifeGUIError
from engine.messages import join
from lifegui.charts import Axis, Figure, Layer, Line
from lifegui.widgets import Notice

_MOST_SYMBOLS = 40


def show_outcome(notice: Notice, series: Population, world: Panel, settings: Settings) -> None:
    try:
        said = outcome(series, select(world, settings), world)
        warnings = [sentence for sentence in said if isinstance(sentence, Caution)]
        rest = " ".join(sentence for sentence in said if sentence not in warnings)
        notice.show_text("\n".join([*warnings, rest]), "warning" if warnings else "info")
    except LifeGUIError as error:
        notice.show_text(f"It cannot be projected as things stand. {error}", "warning")


def has_earlier_years(series: Population, world: Panel, settings: Settings) -> bool:
    try:
        tracks = tracks_of(replace(series, keeps_earlier=True), select(world, settings))
    except LifeGUIError:
        return False
    return any(track.is_own and track.borrowed for track in tracks)


def own_figure(series: Population, world: Panel) -> Figure:
    theirs = world.series(series.location.key)
    layers: list[Layer] = [
        Line(each.dates, each.value, f"{SEX_LABELS[sex]}, world data", sex, width=1.3, dash="dot")
        for sex, each in theirs.items()
    ]
    for each in series.by_sex.values():
        line = Line(each.dates, each.value, SEX_LABELS[each.sex], each.sex)
        layers.append(replace(line, symbol="circle") if len(each) <= _MOST_SYMBOLS else line)
    credit = world_data_credit(source_name(world, series.location.key))
    return Figure(
        series.location.name,
        Axis("Year", whole=True),
        Axis("Life expectancy at birth (years)"),
        layers,
        subtitle="Observed life expectancy at birth",
        source=join([data_credit(series.source), credit if theirs else ""]),
        identity=("own-observations", series.location.key),
        hover="nearest",
    )

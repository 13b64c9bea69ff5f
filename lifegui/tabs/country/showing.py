"""What the user has given for a place, as charts and in words."""

from dataclasses import replace

from engine.bayes.project.caveats import WITH_ERRORS
from engine.bayes.project.own.tracks import tracks_of
from engine.bayes.project.own.wording import outcome
from engine.bayes.selection import select
from engine.bayes.settings import Settings
from engine.cautions import Caution, warnings_among
from engine.data.calendar import Period
from engine.data.credits import data_credit, world_data_credit
from engine.data.location import SEX_LABELS, Location
from engine.data.panel import Panel
from engine.data.population import Population
from engine.data.sources import source_name
from engine.errors import LifeGUIError
from engine.messages import Message, join
from lifegui.charts import Axis, Figure, Layer, Line, Points
from lifegui.charts.fans import bars_note, with_errors
from lifegui.charts.figure import Symbol
from lifegui.widgets import Notice

_MOST_SYMBOLS = 40


def show_outcome(notice: Notice, series: Population, world: Panel, settings: Settings) -> None:
    try:
        if series.within:
            key = "{name} follows {nation}, from its own difference, and is projected yearly."
            said: list[str] = [Message(key, name=series.location.name, nation=series.within.name)]
        else:
            said = outcome(series, select(world, settings), world)
        if any(each.has_errors for each in series.by_sex.values()):
            said.append(WITH_ERRORS.finding)
        warnings = warnings_among(s for s in said if isinstance(s, Caution))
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


def own_figure(place: Location, own: Population | None, world: Panel) -> Figure:
    """What its life tables give is ringed."""
    theirs = world.series(place.key)
    layers: list[Layer] = [
        Line(each.dates, each.value, f"{SEX_LABELS[sex]}, world data", sex, width=1.3, dash="dot")
        for sex, each in theirs.items()
    ]
    for sex, each in own.by_sex.items() if own else ():
        points = with_errors(Points(each.dates, each.value, SEX_LABELS[sex], sex), each.se)
        layers += [Line(each.dates, each.value, "", sex, width=1.2), points]
    for each in own.computed if own and own.series else ():
        layers.append(Points(each.dates, each.value, "By life table", "ink", 12, "ring"))
    credits = [data_credit(own.source)] if own else []
    if theirs:
        credits.append(world_data_credit(source_name(world, place.key)))
    return Figure(
        place.name,
        Axis("Year", whole=True),
        Axis("Life expectancy at birth (years)"),
        layers,
        subtitle="Observed life expectancy at birth",
        note=bars_note(layers),
        source=join(credits),
        identity=("own-observations", place.key),
        hover="nearest",
    )


def rates_figure(own: Population, period: Period) -> Figure:
    layers = [
        Line(data.ages, data.rates[:, column], SEX_LABELS[data.sex], data.sex, symbol=symbol)
        for data in own.rates
        if (column := data.timeline.index(period)) is not None
        for symbol in [_symbol(len(data.ages))]
    ]
    return Figure(
        f"{own.location.name}, {period.label}",
        Axis("Age at which the group begins", whole=True),
        Axis("Deaths per person and year", log=True),
        layers,
        subtitle="Observed death rates",
        note="Ages without deaths are left out." * any(0 in list(line.y) for line in layers),
        source=data_credit(*(data.source or own.source for data in own.rates)),
        identity=("own-rates", own.location.key, period.label),
    )


def size_figure(own: Population) -> Figure:
    layers = [
        Line(
            each.dates, each.value / 1000, SEX_LABELS[each.sex], each.sex, symbol=_symbol(len(each))
        )
        for each in own.size
    ]
    return Figure(
        own.location.name,
        Axis("Year", whole=True),
        Axis("Population (thousands)", low=0),
        layers,
        subtitle="Population",
        source=data_credit(own.source),
        identity=("own-size", own.location.key),
    )


def _symbol(points: int) -> Symbol | None:
    return "circle" if points <= _MOST_SYMBOLS else None

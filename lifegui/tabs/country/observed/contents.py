"""The chart and the table of an observed life table, and those of the ranked areas."""

import numpy as np

from engine.analysis.chart_texts import chart_key
from engine.analysis.places.ranking import Ranking
from engine.cautions import gravest_first, note
from engine.data.calendar import Period
from engine.data.credits import data_credit
from engine.data.location import Location, Sex, series_name
from engine.data.population import Population
from engine.exports.observed_tables import observed_frame, observed_notes, ranking_frame
from engine.messages import Message
from engine.rates.tables.observed import ObservedTables
from lifegui.charts import Axis, Band, Figure, Grid, Layer, Line, Points, Rule
from lifegui.tabs.age_specific.display import Columns
from lifegui.tabs.age_specific.figures import AGE_AXIS
from lifegui.tabs.age_specific.views import Content

COLUMNS: Columns = {
    "age": ("Age", "The first age of the group. The last group is open."),
    "ax": ("a(x)", "Years lived in this age group by those who die in it."),
    "Sx": (
        "S(x)",
        "The share of those one group younger who arrive in this one; first, of births.",
    ),
    "ex": ("e(x)", "Years left to live."),
    "ex_se": ("Error", "The standard error of life expectancy."),
    "difference": ("Less the nation", "The years by which it lies above the nation."),
    "basis": ("From", "Whether the figure was stated, or comes from a life table."),
}
_DECIMALS = {"mx": 6, "qx": 6, "Sx": 5, "lx": 0, "dx": 0, "Lx": 0, "Tx": 0}
_NOTICEABLE = 0.01  # years
_MOST_ROWS = 16  # more names find room only side by side
_INTERVAL = Message("95% interval")


def life_table_content(
    own: Population, tables: ObservedTables, period: Period, *, all_periods: bool
) -> Content:
    rows, sex = observed_frame(tables, period), tables.data.sex
    ages, first = tables.table.ages, rows.iloc[0]
    rates = Points(ages, rows["mx"].where(rows["mx"] > 0).to_numpy(), colour=sex, size=5)
    left: list[Layer] = [Line(ages, rows["ex"].to_numpy(), "Observed", sex)]
    if has_error := np.isfinite(first["ex_se"]):
        bounds = rows["ex_lower95"].to_numpy(), rows["ex_upper95"].to_numpy()
        left.insert(0, Band(ages, *bounds, _INTERVAL, sex))
    plots = [
        Figure("Death rates", AGE_AXIS, Axis("m(x), where any died", log=True), [rates]),
        Figure("Years left to live", AGE_AXIS, Axis("e(x)"), left),
    ]
    subtitle = Message(
        "Life expectancy at birth is {e0:.1f}, with a 95% interval from {low:.1f} to {high:.1f}"
        if has_error
        else "Life expectancy at birth is {e0:.1f}",
        e0=first["ex"],
        low=first["ex_lower95"],
        high=first["ex_upper95"],
    )
    whose = series_name(own.location.name, sex)
    title = Message("{whose}: observed life table of {period}", whose=whose, period=period.label)
    beside = _beside_its_series(own, sex, period, first["ex"], first["ex_se"])
    grid = Grid(
        title,
        plots,
        2,
        subtitle,
        [*tables.cautions(period), *beside],
        source=data_credit(tables.data.source),
        identity=chart_key("observed-life-table", tables.data, period.label),
    )
    listed = None if all_periods else period
    notes = [*beside, *observed_notes(tables, listed)]
    return Content(grid, observed_frame(tables, listed), notes, _DECIMALS)


def ranking_content(
    ranked: Ranking, nation: Location, sex: Sex, period: Period, marked: Location
) -> Content:
    """The area that is `marked` stands out."""
    table, areas = ranking_frame(ranked), ranked.areas
    rows, layers = table[: len(areas)], list[Layer]()
    in_rows = len(areas) <= _MOST_ROWS
    if ranked.nation:
        label = Message("{name}: {e0:.1f}", name=nation.name, e0=ranked.nation.value)
        layers.append(Rule("x" if in_rows else "y", ranked.nation.value, label, "ink"))
    is_marked = np.array([each.location.key == marked.key for each in areas])
    for chosen in filter(np.any, (~is_marked, is_marked)):
        positions, part = np.flatnonzero(chosen), rows[chosen]
        e0, stands_out = part["ex"].to_numpy(), chosen is is_marked
        layers.append(
            Points(
                e0 if in_rows else positions,
                positions if in_rows else e0,
                marked.name * stands_out,
                "ink" if stands_out else sex,
                names=part["location"].tolist(),
                keys=[areas[position].location.key for position in positions],
                low=part["ex_lower95"].to_numpy(),
                high=part["ex_upper95"].to_numpy(),
            )
        )
    years, names = Axis("Life expectancy at birth (years)"), Axis(categories=[*rows["location"]])
    lacking = Message(
        "{name} itself has no figure of {period}.", name=nation.name, period=period.label
    )
    cautions = [*ranked.cautions, *[note(lacking)] * (ranked.nation is None)]
    source = data_credit(*(each.source for each in filter(None, (*areas, ranked.nation))))
    whose = series_name(nation.name, sex)
    figure = Figure(
        Message("{whose}: its areas in {period}", whose=whose, period=period.label),
        years if in_rows else names,
        names if in_rows else years,
        layers,
        "Observed, with 95% intervals. Where those overlap, the order may be chance"
        if rows["ex_se"].notna().any()
        else "Observed",
        cautions,
        hover="nearest",
        source=source,
        identity=("ranked-areas", nation.key, sex, period.label),
    )
    return Content(figure, table, [figure.title, *gravest_first(cautions), source])


def _beside_its_series(
    own: Population, sex: Sex, period: Period, e0: float, se: float
) -> list[str]:
    """Why the figure that is projected from is another, if it is."""
    series = own.by_sex.get(sex)
    if series is None or period not in series.periods:
        return []
    position = series.periods.index(period)
    value, error = series.value[position], series.se[position]
    is_stated = any(each.sex == sex and period in each.periods for each in own.series)
    if abs(value - e0) >= _NOTICEABLE:
        text = (
            "The projection takes the stated {value:.2f} for {period}, and not this {e0:.2f}."
            if is_stated
            else "The projection takes {value:.2f} for {period}, since so few deaths in the open "
            "group overstate life expectancy."
        )
    elif abs(error - se) >= 0.1 * se:
        text = (
            "The projection weighs {period} by an error of {error:.2f}: the one that was stated, "
            "or that is to be expected of so many people."
        )
    else:
        return []
    return [note(Message(text, value=value, error=error, e0=e0, period=period.label))]

"""What a run with these data and settings would do, in a few sentences."""

from collections.abc import Sequence

from engine.analysis.scenarios.setting_texts import setting_label
from engine.bayes.selection import select
from engine.bayes.settings import Settings
from engine.data.panel import Panel
from engine.data.population import FEWEST_INFORMING, Population
from engine.data.text import listing
from engine.errors import LifeGUIError
from lifegui.tabs.settings.model_editor import describe_sexes
from lifegui.widgets.notice import Level

_ADVANCED = ("priors", "country_bounds", "outliers", "variance", "chains", "warm_up", "max_scans")


def changed_advanced_settings(settings: Settings) -> list[str]:
    changed = (n for n in (*_ADVANCED, "seed") if getattr(settings, n) != getattr(Settings, n))
    return [setting_label(name) for name in changed]


def describe_plan(
    panel: Panel | None, settings: Settings, own: Sequence[Population]
) -> tuple[str, Level]:
    if panel is None:
        return "There are no data yet. Open a file, or pick an example, in the Data tab.", "warning"
    try:
        selection = select(panel, settings)
    except LifeGUIError as error:
        return str(error), "error"
    timeline = selection.panel.timeline
    informing = min(int(selection.informing(sex).sum()) for sex in selection.fitted_sexes)
    if informing < FEWEST_INFORMING:
        return (
            f"Only {informing} of these countries could inform the model, which needs at least "
            f"{FEWEST_INFORMING}. Use more years, or add your series to a world data set in the "
            "tab “My country”.",
            "error",
        )
    horizon = timeline.through(settings.end_year)
    if len(horizon) <= len(timeline):
        return f"The data reach {timeline[-1].label}. Project to a later year.", "error"
    males = " Males follow from females by the gap model." if selection.males_from_gap else ""
    names = listing([series.location.name for series in own])
    yours = (
        f" Your own figures for {names} do not change this fit, and keep their own dates."
        * bool(own)
    )
    return (
        f"The model learns from {describe_sexes(selection.fitted_sexes)} in {informing} countries, "
        f"from {timeline[0].label} to {timeline[-1].label}.{males} It projects "
        f"{len(selection.panel.locations)} locations to {horizon[-1].label} "
        f"by the {settings.method} method, with "
        f"{settings.trajectories:,} trajectories each.{yours}",
        "info",
    )

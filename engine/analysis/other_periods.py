"""A forecast moved to other periods: single years to five-year periods, say, or the reverse."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from engine.cautions import Caution, has_kind, note
from engine.data.calendar import UN_PERIODS, YEARS, Timeline, weights_onto
from engine.data.population import OWN_KIND
from engine.data.text import listing
from engine.errors import SettingsError
from engine.projection import Forecast, Projection

STEPS = {1: YEARS, 5: UN_PERIODS}


def usual_periods(forecasts: Iterable[Forecast]) -> Timeline:
    """A pattern of the periods that most of them have."""
    timelines = (forecast.timeline for forecast in forecasts)
    patterns = Counter(replace(t, start=t.start % t.step, count=1) for t in timelines)
    return patterns.most_common(1)[0][0]


def describe_periods(pattern: Timeline) -> str:
    if pattern.aligns_with(YEARS):
        return "single years"
    if pattern.aligns_with(UN_PERIODS):
        return "the UN's five-year periods"
    example = pattern.all_through(2030)[-1].label
    return f"steps of {pattern.step} years (such as {example})"


def on_periods(forecast: Forecast, pattern: Timeline) -> Forecast:
    """Each trajectory in periods that align with `pattern`. If they do already, the forecast.

    A period is the mean of its years, and a year lies on the straight line between the values on
    either side of it, observed or projected. Beyond both ends, the line goes on as the median does.
    """
    return forecast if forecast.timeline.aligns_with(pattern) else _moved(forecast, pattern)


def in_common(forecasts: Sequence[Forecast]) -> list[Forecast]:
    """In the longest periods among them, to be combined or compared.

    An own series also gets a value in each period of its past, back to where the others were seen.
    """
    pattern = coarsest(forecast.timeline for forecast in forecasts)
    seen = min(forecast.past[-1].start for forecast in forecasts)
    return [
        _moved(f, pattern, seen) if has_kind(f.cautions, OWN_KIND) else on_periods(f, pattern)
        for f in forecasts
    ]


def coarsest(timelines: Iterable[Timeline]) -> Timeline:
    return max(timelines, key=lambda timeline: (timeline.step, timeline.width))


def moved_note(forecasts: Iterable[Forecast], pattern: Timeline) -> list[Caution]:
    """Names those whose periods are not of that pattern, if there are any."""
    names = dict.fromkeys(f.location.name for f in forecasts if not f.timeline.aligns_with(pattern))
    text = f"{listing(list(names))}: moved from single years to {describe_periods(pattern)}."
    return [note(text)] if names else []


def in_periods(projection: Projection, pattern: Timeline) -> tuple[Projection, list[str]]:
    """All forecasts `on_periods`, and notes that say what was done to which."""
    names: dict[str, dict[str, None]] = {}
    for forecast in projection.forecasts:
        if not forecast.timeline.aligns_with(pattern):
            names.setdefault(_how(forecast.timeline, pattern), {})[forecast.location.name] = None
    everyone = len(projection.locations)
    notes = [
        how if len(moved) == everyone else f"{listing(list(moved))}: {how}"
        for how, moved in names.items()
    ]
    forecasts = tuple(on_periods(forecast, pattern) for forecast in projection.forecasts)
    return replace(projection, forecasts=forecasts), notes


def _moved(forecast: Forecast, pattern: Timeline, since: int | None = None) -> Forecast:
    own = forecast.timeline
    known = np.flatnonzero(np.isfinite(forecast.history))
    dates = own.middles[[*known, *range(len(forecast.history), len(own))]]
    whole = pattern.all_through(own[-1].end)
    observed = int((whole.ends <= dates[len(known) - 1]).sum())
    if observed == len(whole):
        raise SettingsError(
            f"The projection of {forecast.location.name} ends in {own[-1].label}, before the first "
            f"of {describe_periods(pattern)} that follow its data. Choose a later end year."
        )
    first = min(int((whole.starts < dates[0]).sum()), observed - 1)
    if since is not None:
        first = min(first, int((whole.starts <= since).sum()) - 1)
    timeline, observed = whole.part(first, len(whole)), observed - first
    weights, beyond = weights_onto(dates, timeline)
    slopes = np.diff([*forecast.history[known], *forecast.median]) / np.diff(dates)
    fixed = forecast.history[known] @ weights[: len(known)] + slopes[[0, -1]] @ beyond
    paths = forecast.trajectories
    moved = paths @ weights[len(known) :, observed:].astype(paths.dtype)
    moved += fixed[observed:].astype(paths.dtype)
    return Forecast(
        forecast.location, forecast.sex, timeline, fixed[:observed], moved, forecast.cautions
    )


def _how(own: Timeline, pattern: Timeline) -> str:
    text = f"Trajectories were moved from {describe_periods(own)} to {describe_periods(pattern)}"
    if own.step == 1:
        how = "averaging their years" if pattern.width else "taking those years"
        return f"{text}, by {how}. Years between observations were interpolated."
    return (
        f"{text}, by straight lines between the projected values. So they are smoother than real "
        f"series, and the intervals of the first {own.step} years are too narrow."
    )

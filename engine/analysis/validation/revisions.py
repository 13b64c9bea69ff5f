"""A later revision of the data, as the judge of forecasts that were made from an earlier one."""

from dataclasses import replace

import numpy as np

from engine.analysis.other_periods import describe_periods
from engine.arrays import Floats
from engine.cautions import Caution, note
from engine.data.calendar import UN_PERIODS, YEARS, Timeline, weights_onto
from engine.data.location import SEX_LABELS
from engine.data.panel import Panel
from engine.data.sources import source_name
from engine.data.text import listing
from engine.errors import DataError
from engine.messages import Message, flag

_UNREVISED = 0.01  # years


def as_judge(later: Panel, data: Panel) -> Panel:
    """Its values for the locations and sexes of `data`, in their periods.

    A period of several years is the mean of those years, and has no value if one is missing.
    """
    if not (sexes := [sex for sex in data.sexes if sex in later.sexes]):
        raise DataError(
            Message(
                "{file} is about {theirs}, but the forecasts are of {ours}. Judge by files that "
                "hold those.",
                file=later.source,
                theirs=_sexes(later),
                ours=_sexes(data),
            )
        )
    rows = [later.row(place.key) for place in data.locations]
    known = [row for row in rows if row is not None]
    if not known:
        problem = "{file} has none of the locations of the data, so it cannot judge them."
        raise DataError(Message(problem, file=later.source))
    name, end = source_name(later), later.timeline[-1].end  # the UN's are known by their numbers
    later = later.with_rows(known)
    timeline = data.timeline.through(end)
    weights = _weights(later.timeline, timeline)
    values = {sex: _means(later.values[sex], weights) for sex in sexes}
    filled = np.flatnonzero(np.isfinite(list(values.values())).any(axis=(0, 1)))
    if not filled.size:
        raise DataError(_other_periods(later, data.timeline))
    judge = replace(later, timeline=timeline, values=values, source=name)
    return judge.on_timeline(timeline.part(0, int(filled[-1]) + 1))


def revised_by(judge: Panel, data: Panel, cutoff: int) -> float:
    """The mean size of its changes to the last period of a fit; NaN if it lacks that period."""
    period = data.timeline.through(cutoff)
    period = period.part(len(period) - 1, len(period))
    rows = [row for place in judge.locations if (row := data.row(place.key)) is not None]
    before, after = (each.on_timeline(period) for each in (data.with_rows(rows), judge))
    changes = np.abs([after.values[sex] - before.values[sex] for sex in judge.sexes])
    return float(np.nanmean(changes)) if np.isfinite(changes).any() else np.nan


def judge_cautions(judge: Panel, data: Panel, cutoffs: list[int]) -> list[Caution]:
    """Where the test is not the one of a forecaster at the time."""
    name, said = judge.source.rstrip("."), []
    if revised_by(judge, data, cutoffs[-1]) < _UNREVISED:
        text = "{name} has the same figures as the data, so no revision is put to the test."
        said.append(Caution(Message(text, name=name), cure="Judge by a later edition."))
    elif judge.timeline[-1].end < data.timeline[-1].end:
        text = "{name} ends before the data do, so it may be the earlier revision of the two."
        said.append(Caution(Message(text, name=name)))
    if missing := [SEX_LABELS[sex].lower() for sex in data.sexes if sex not in judge.sexes]:
        text = "{name} has no values for {sexes}, so they are not scored."
        said.append(Caution(Message(text, name=name, sexes=listing(missing))))
    if (lacking := len(data.locations) - len(judge.locations)) > 0:
        text = "{name} lacks {lacking} of the {count} locations, which are not scored."
        said.append(note(Message(text, name=name, lacking=lacking, count=len(data.locations))))
    if cutoffs[0] < data.timeline[-1].end:
        text = (
            "The fit to {year} ends before the data do, so its last figures were better known "
            "than they were at the time."
        )
        said.append(note(Message(text, year=cutoffs[0])))
    return said


def _weights(theirs: Timeline, ours: Timeline) -> Floats:
    """(their periods, our periods): a column of zeros for a period that they cannot give."""
    if theirs.aligns_with(YEARS):
        weights, beyond = weights_onto(theirs.middles, ours)
        return np.asarray(weights * ~beyond.any(axis=0))
    return np.array([[one == other for other in ours] for one in theirs], dtype=float)


def _means(values: Floats, weights: Floats) -> Floats:
    lacking = (np.isnan(values) @ (weights > 0)) | ~weights.any(axis=0)
    return np.where(lacking, np.nan, np.nan_to_num(values) @ weights)


def _other_periods(later: Panel, ours: Timeline) -> Message:
    can_average = ours.aligns_with(YEARS) and later.timeline.aligns_with(UN_PERIODS)
    return Message(
        "{file} has values in {theirs} from {first} to {last}, which give none of the periods "
        "that the data have. Judge by single years"
        + (", or average the data into five-year periods{flag}." if can_average else "."),
        file=later.source,
        theirs=describe_periods(later.timeline),
        first=later.timeline[0].label,
        last=later.timeline[-1].label,
        flag=flag("--five-year-means"),
    )


def _sexes(panel: Panel) -> str:
    return listing([SEX_LABELS[sex].lower() for sex in panel.sexes])

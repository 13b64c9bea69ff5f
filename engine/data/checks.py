"""What a careful reader would notice in a panel: gaps, jumps, males above females, short series."""

from collections.abc import Iterator

import numpy as np

from engine.arrays import Bools
from engine.data.location import SEX_LABELS, Sex
from engine.data.observed.findings import Finding
from engine.data.panel import Panel
from engine.data.text import counted, listing

GAPS, JUMPS, MALES_ABOVE = "Gaps", "Jumps", "Males above females"
ENDS_EARLY, TOO_SHORT = "Series that end early", "Series of one value"


def check_panel(panel: Panel) -> list[Finding]:
    """At most one finding of each topic for a location."""
    findings: dict[tuple[str, str | None], Finding] = {}
    for sex in panel.sexes:
        for finding in (*_jumps(panel, sex), *_coverage(panel, sex)):
            findings.setdefault((finding.topic, finding.location), finding)
    return [*findings.values(), *_males_above(panel)]


def _jumps(panel: Panel, sex: Sex) -> Iterator[Finding]:
    step, labels = panel.timeline.step, panel.timeline.labels
    gains = np.diff(panel.values[sex], axis=1)
    is_jump = (gains < -max(5, step)) | (gains > max(5, 2 * step))
    for row in np.flatnonzero(is_jump.any(axis=1)):
        at, count = int(np.nanargmax(np.abs(gains[row]) * is_jump[row])), int(is_jump[row].sum())
        before, after = panel.values[sex][row, at : at + 2]
        text = (
            f"{_series(panel, row, sex)} {'rises' if after > before else 'falls'} from "
            f"{before:.1f} in {labels[at]} to {after:.1f} in {labels[at + 1]}"
            + (f", the largest of {count} jumps" if count > 1 else "")
            + ". A crisis, or a typing error?"
        )
        yield Finding("warning", text, location=panel.locations[row].key, topic=JUMPS)


def _coverage(panel: Panel, sex: Sex) -> Iterator[Finding]:
    known, labels = np.isfinite(panel.values[sex]), panel.timeline.labels
    begun = np.logical_or.accumulate(known, axis=1)
    goes_on = np.logical_or.accumulate(known[:, ::-1], axis=1)[:, ::-1]
    for row, place in enumerate(panel.locations):
        series, gaps = _series(panel, row, sex), begun[row] & goes_on[row] & ~known[row]
        if gaps.any():
            spans = _spans(gaps, labels)
            text = f"{series} has no value for {spans}. Gains across a gap are not used."
            yield Finding("note", text, location=place.key, topic=GAPS)
        if known[row].sum() == 1 and len(labels) > 1 and place.kind != "area":
            text = f"{series} has a single value, so its pace will be that of the world."
            yield Finding("note", text, location=place.key, topic=TOO_SHORT)
        elif known[row].any() and not known[row, -1]:
            text = (
                f"{series} ends in {labels[goes_on[row].sum() - 1]}, and is projected from there."
            )
            yield Finding("note", text, location=place.key, topic=ENDS_EARLY)


def _males_above(panel: Panel) -> Iterator[Finding]:
    if not {"female", "male"} <= set(panel.sexes):
        return
    female, male = panel.values["female"], panel.values["male"]
    above, compared = male > female, int(np.isfinite(male - female).sum())
    if above.sum() > compared / 2:
        text = (
            f"Males are above females in {above.sum():,} of {counted(compared, 'pair')} of values. "
            "The sexes are probably swapped: check which file or column is which."
        )
        yield Finding("warning", text, topic=MALES_ABOVE)
        return
    for row in np.flatnonzero(above.any(axis=1)):
        place = panel.locations[row]
        text = (
            f"{place.name}: males are above females in {_spans(above[row], panel.timeline.labels)}."
        )
        yield Finding("note", text, location=place.key, topic=MALES_ABOVE)


def _series(panel: Panel, row: int | np.integer, sex: Sex) -> str:
    return f"{panel.locations[row].name} ({SEX_LABELS[sex].lower()})"


def _spans(marked: Bools, labels: list[str]) -> str:
    edges = np.flatnonzero(np.diff(marked, prepend=False, append=False)).reshape(-1, 2)
    spans = [" to ".join(dict.fromkeys((labels[first], labels[stop - 1]))) for first, stop in edges]
    return listing(spans, most=3)

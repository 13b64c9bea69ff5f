"""Joins what was read from each table, and checks it as a whole."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.data.location import Location
from engine.data.observed.findings import Finding, Problems
from engine.data.observed.observations import (
    MEASURE_LABELS,
    MEASURES,
    UNSTATED_AGE,
    Observations,
    Records,
    is_measure,
    joined,
)
from engine.data.panel import HIGHEST_LIFE_EXPECTANCY
from engine.data.sources import stated_publisher, with_publisher
from engine.data.text import counted, listing
from engine.errors import DataError
from engine.messages import Message, field_of
from engine.reading.checks import repeats
from engine.reading.checks.age_overlaps import without_overlaps
from engine.reading.checks.common_places import about_locations, inclusions_of, on_common_locations
from engine.reading.checks.plausibility import check_sexes
from engine.reading.checks.unstated_ages import spread
from engine.reading.checks.verdicts import first_question
from engine.reading.choices import Ambiguity, Choices
from engine.reading.files.limits import CELLS_NAMED
from engine.reading.files.sheet import Sheet
from engine.reading.omissions import Omissions, Reason
from engine.reading.records.extraction import Extract
from engine.reading.records.projections import mark_projections
from engine.reading.records.survivors import SURVIVORS, as_probabilities

_HEAD = 12  # rows and columns
_LIMITS = {"ex": "above 0 and below 120 years", "qx": "between 0 and 1"}


def combine(
    extracts: Sequence[Extract], sheets: Sequence[Sheet], choices: Choices, omissions: Omissions
) -> tuple[Observations, list[Finding]]:
    places, files = on_common_locations(extracts)
    findings, parts = [], []
    for file, members in files.items():
        revision = next(
            (x.layout.surroundings.revision for x in extracts if x.layout.sheet.file == file), None
        )
        records = _without_needless_survivors(joined(members), omissions)
        records, found = mark_projections(file, records, revision, choices.last_observed, omissions)
        findings += found
        parts.append(records)
    records = repeats.in_order(joined(parts))
    records = without_overlaps(records, omissions)
    while parts_found := repeats.tell_apart(records, extracts):
        records = omissions.drop(records, parts_found[0], Reason.PART)
        findings.append(parts_found[1])
    is_unstated = records["age"] == UNSTATED_AGE
    unstated, records = (
        records[is_unstated],
        records[~is_unstated] if is_unstated.any() else records,
    )
    records, found = _without_repeats(records, places, sheets, omissions)
    if (records["measure"] == SURVIVORS).any():
        records = repeats.in_order(as_probabilities(records, omissions))
        findings.append(Finding("note", "Survivors were turned into probabilities of dying."))
    records, impossible = _without_impossible(records, places, sheets, omissions)
    found += impossible
    if len(unstated):
        unstated, impossible = _without_impossible(unstated, places, sheets, omissions)
        found += impossible + spread(records, unstated, places, omissions)
    check_sexes(records, [extract.layout for extract in extracts])
    findings += [_as_skipped(finding) for finding in found] if choices.skip_bad_cells else found
    doubt, found = _doubt_about_errors(extracts, sheets, choices.skip_bad_cells)
    findings += found
    observations = Observations(
        locations=tuple(places),
        records=records,
        source=_source(list(files), sheets),
        inclusions=inclusions_of(extracts, places),
        ages_reached=any(extract.layout.surroundings.ages_reached for extract in extracts),
        pooling={x.layout.index: said for x in extracts if (said := x.layout.given.deaths)},
        error_doubt=doubt,
    )
    return observations, findings + about_locations(observations, choices)


def _doubt_about_errors(
    extracts: Sequence[Extract], sheets: Sequence[Sheet], skips: bool
) -> tuple[DataError | None, list[Finding]]:
    """What stops those who need standard errors, and the warnings for everybody else."""
    faults = list(dict.fromkeys(f for x in extracts for f in x.errors.faults))[:CELLS_NAMED]
    key = "{fault} That error is left out."
    told = [
        replace(f, severity="warning", text=Message(key, fault=field_of(f.text, "fault")))
        for f in faults
    ]
    if faults and not skips:
        return Problems(faults), told
    asked = [x.errors.question for x in extracts if x.errors.question]
    question = first_question(asked, sheets)
    return Ambiguity(question) if question else None, told


def _source(files: Sequence[str], sheets: Sequence[Sheet]) -> str:
    """The files' names, after their publisher's if all carry its mark."""
    heads = dict.fromkeys(files, "")
    for sheet in sheets:
        if sheet.file in heads:
            rows, columns = (range(min(size, _HEAD)) for size in (sheet.height, sheet.width))
            heads[sheet.file] += "".join(
                "\t".join(sheet.cell(row, column) for column in columns) + "\n" for row in rows
            )
    publishers = set(map(stated_publisher, heads.values()))
    names = listing(list(dict.fromkeys(file.split("/")[0] for file in files)))
    return with_publisher(names, publishers.pop() if len(publishers) == 1 else None)


def _without_needless_survivors(records: Records, omissions: Omissions) -> Records:
    """Another sheet of the file may have the rates themselves."""
    are_survivors = records["measure"] == SURVIVORS
    if are_survivors.any() and is_measure(records, "mx", "qx").any():
        return omissions.drop(records, are_survivors, Reason.OTHER_INDICATOR)
    return records


def _without_repeats(
    records: Records, places: Sequence[Location], sheets: Sequence[Sheet], omissions: Omissions
) -> tuple[Records, list[Finding]]:
    again, clashing = repeats.repeats(records)
    if not again.any():
        return records, []
    findings = repeats.contradictions(records, clashing, places, sheets)
    alike = again & ~clashing & ~records["projected"]
    if alike.any():
        text = f"Found duplicates of {counted(int(alike.sum()), 'value')}. Each counts once."
        findings.append(Finding("note", text, repeats.cell_of(records[int(alike.argmax())])))
    groups = np.cumsum(~again)
    contradicted = np.isin(groups, groups[clashing])
    if records["se"].any():  # one measurement has the error that either table gives it
        errors = np.where(records["projected"] & again, 0, records["se"])
        records["se"][~again] = np.maximum.reduceat(errors, np.flatnonzero(~again))
    records = omissions.drop(records, contradicted, Reason.IMPOSSIBLE)
    return omissions.drop(records, again[~contradicted], Reason.REPEATED), findings


def _without_impossible(
    records: Records, places: Sequence[Location], sheets: Sequence[Sheet], omissions: Omissions
) -> tuple[Records, list[Finding]]:
    findings = []
    values, is_ex = records["value"], is_measure(records, "ex")
    impossible = (values < 0) | (is_measure(records, "qx") & (values > 1))
    impossible |= is_ex & (
        (values > HIGHEST_LIFE_EXPECTANCY) | ((values == 0) & (records["age"] == 0))
    )
    dropped = impossible
    # A spreadsheet's row of totals adds up what cannot be added, and is set aside anyway.
    sums = impossible & np.array([p.kind == "aggregate" for p in places])[records["location"]]
    if sums.any() and not sums.all():
        names = listing([places[index].name for index in np.unique(records["location"][sums])])
        findings.append(Finding("note", f"Left out the impossible values of {names}."))
        impossible = impossible & ~sums
    for record in records[impossible][:CELLS_NAMED]:
        measure = MEASURES[record["measure"]]
        fault = Message(
            "{cell}: {value:g} ({what}) is impossible, as {measure} must be {limits}.",
            cell=repeats.address(record, sheets),
            value=float(record["value"]),
            what=repeats.what_is(record, places),
            measure=MEASURE_LABELS[measure],
            limits=_LIMITS.get(measure, "0 or more"),
        )
        text = Message("{fault} Correct or clear that cell.", fault=fault)
        findings.append(Finding("problem", text, repeats.cell_of(record), can_skip=True))
    if impossible.sum() > CELLS_NAMED:
        more = counted(int(impossible.sum()) - CELLS_NAMED, "more value is", "more values are")
        findings.append(Finding("problem", f"{more} impossible."))
    return omissions.drop(records, dropped, Reason.IMPOSSIBLE), findings


def _as_skipped(finding: Finding) -> Finding:
    if finding.severity != "problem":
        return finding
    fault = field_of(finding.text, "fault") or finding.text
    text = Message("{fault} Left out, as you asked.", fault=fault)
    return replace(finding, severity="warning", text=text)

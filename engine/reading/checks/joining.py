"""Joins what was read from each table, and checks it as a whole."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.data.built_in import locations
from engine.data.location import Location
from engine.data.observed.findings import Finding
from engine.data.observed.observations import (
    MEASURE_LABELS,
    MEASURES,
    Observations,
    Records,
    is_measure,
    joined,
)
from engine.data.panel import HIGHEST_LIFE_EXPECTANCY, Inclusion
from engine.data.sources import stated_publisher, with_publisher
from engine.data.text import counted, listing, plain
from engine.messages import Message, field_of, flag
from engine.reading.checks import repeats
from engine.reading.checks.age_overlaps import without_overlaps
from engine.reading.checks.plausibility import check_sexes
from engine.reading.choices import Choices
from engine.reading.files.limits import CELLS_NAMED
from engine.reading.files.sheet import Sheet
from engine.reading.omissions import Omissions, Reason
from engine.reading.records.extraction import Extract
from engine.reading.records.place_matching import UNNAMED
from engine.reading.records.projections import mark_projections
from engine.reading.records.survivors import SURVIVORS, as_probabilities

_HEAD = 12  # rows and columns
_COUNTRIES_NAMED = 5
_LIMITS = {"ex": "above 0 and below 120 years", "qx": "between 0 and 1"}


def combine(
    extracts: Sequence[Extract], sheets: Sequence[Sheet], choices: Choices, omissions: Omissions
) -> tuple[Observations, list[Finding]]:
    places, files = _on_common_locations(extracts)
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
    records, found = _without_repeats(records, places, sheets, omissions)
    if (records["measure"] == SURVIVORS).any():
        records = repeats.in_order(as_probabilities(records, omissions))
        findings.append(Finding("note", "Survivors were turned into probabilities of dying."))
    records, impossible = _without_impossible(records, places, sheets, omissions)
    found += impossible
    check_sexes(records, [extract.layout for extract in extracts])
    findings += [_as_skipped(finding) for finding in found] if choices.skip_bad_cells else found
    observations = Observations(
        locations=tuple(places),
        records=records,
        source=_source(list(files), sheets),
        inclusions=_inclusions(extracts, places),
        ages_reached=any(extract.layout.surroundings.ages_reached for extract in extracts),
        pooling={x.layout.index: said for x in extracts if (said := x.layout.given.deaths)},
    )
    return observations, findings + _about_locations(observations, choices)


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


def _on_common_locations(
    extracts: Sequence[Extract],
) -> tuple[list[Location], dict[str, list[Records]]]:
    places: dict[str, tuple[int, Location]] = {}
    files: dict[str, list[Records]] = {}
    for extract, own in zip(extracts, _as_one_kind(extracts), strict=True):
        # Letter case makes no second location.
        found = [places.setdefault(p.key.casefold(), (len(places), p)) for p in own]
        records = extract.records
        records["location"] = np.array([position for position, _ in found])[records["location"]]
        files.setdefault(extract.layout.sheet.file, []).append(records)
    return [place for _, place in places.values()], files


def _as_one_kind(extracts: Sequence[Extract]) -> list[list[Location]]:
    """A name that one table shows to be that of a country's area is that area in all tables."""
    areas: dict[str, dict[int | None, Location]] = {}
    for place in (p for extract in extracts for p in extract.locations if p.kind == "area"):
        areas.setdefault(plain(place.name), {}).setdefault(place.parent, place)

    def settled(place: Location, beside: set[Location]) -> Location:
        namesakes = areas.get(plain(place.name), {})
        known = [area for parent, area in namesakes.items() if parent] or [*namesakes.values()]
        is_open = is_unmatched(place) or (place.kind == "area" and place.parent is None)
        return known[0] if len(known) == 1 and is_open and known[0] not in beside else place

    tables = [(extract.locations, set(extract.locations)) for extract in extracts]
    return [[settled(p, beside) for p in own] if areas else own for own, beside in tables]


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


def _inclusions(extracts: Sequence[Extract], places: Sequence[Location]) -> dict[str, Inclusion]:
    """A part of a country that is here itself would count twice, so it is only projected."""
    codes = {place.code for place in places}
    inclusions = {
        place.key: Inclusion.PROJECT_ONLY
        for place in places
        if place.code is None
        and place.kind != "area"
        and (part := locations.find_part(place.name))
        and part.country in codes
    }
    for extract in extracts:
        inclusions |= {
            k: code for k, code in extract.inclusions.items() if code != Inclusion.DEFAULT
        }
    return inclusions


def is_unmatched(place: Location) -> bool:
    return place.code is None and place.kind == "country" and not locations.find_part(place.name)


def _about_locations(observations: Observations, choices: Choices) -> list[Finding]:
    places = observations.present_locations
    groups = [place.name for place in places if place.kind == "aggregate"]
    unknown = [p.name for p in places if is_unmatched(p) and plain(p.name) not in choices.matches]
    parts = [p.name for p in places if p.code is None and p.key in observations.inclusions]
    texts = []
    if groups:
        texts.append(f"Set aside {counted(len(groups), 'aggregate')}: {listing(groups)}.")
    if parts := [name for name in parts if locations.find_part(name)]:
        texts.append(
            f"Parts of countries are projected, but do not inform the model: {listing(parts)}."
        )
    for parent in dict.fromkeys(place.parent for place in places if place.parent):
        own, country = [p.name for p in places if p.parent == parent], locations.by_code(parent)
        if country and len(texts) < _COUNTRIES_NAMED:
            texts.append(f"Read as areas of {country.name}: {listing(own)}.")
    findings = [Finding("note", text) for text in texts]
    is_parentless = any(place.kind == "area" and place.parent is None for place in places)
    is_unnamed, unknown = UNNAMED in unknown, [name for name in unknown if name != UNNAMED]
    if is_unnamed and not is_parentless:
        text = "The file does not say which country it is for. Name one{flag} if you wish."
        findings.append(Finding("note", Message(text, flag=flag("--country"))))
    if unknown:
        text = Message(
            "Not matched to a known country, and kept under their own names: {names}.",
            names=listing(unknown),
        )
        findings.append(Finding("warning", text, kind="unmatched"))
    if is_parentless:
        text = "The locations are read as areas, but of which country? Name it{flag}."
        findings.append(Finding("warning", Message(text, flag=flag("--country"))))
    return findings

"""Builds panels, death rates and weights from observations, or says why they hold none."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from engine.cautions import as_caution
from engine.data.location import SEX_LABELS, SEXES, Sex, series_name
from engine.data.mortality import Mortality
from engine.data.observed.age_tables import age_tables
from engine.data.observed.findings import Finding, Kind
from engine.data.observed.grid import columns_on, timeline_of
from engine.data.observed.headcounts import Headcounts, headcounts_of, incomplete_sums
from engine.data.observed.observations import (
    MEASURE_LABELS,
    RECORD,
    Observations,
    Records,
    is_measure,
)
from engine.data.panel import HIGHEST_LIFE_EXPECTANCY, Inclusion, Panel
from engine.data.population import Population, needs_world
from engine.data.text import counted, listing
from engine.errors import DataError
from engine.loading.death_rates import mortality_of
from engine.loading.own_series import as_own, own_series_of
from engine.messages import join
from engine.progress import Progress, ignore_progress
from engine.rates.tables.gate import life_expectancy_at_birth
from engine.reading.choices import Wanted

_LOWEST_PLAUSIBLE, _HIGHEST_PLAUSIBLE = 15.0, 100.0


@dataclass(frozen=True, eq=False)
class Loaded:
    """What a set of files gave. The texts of `findings` are also the notes of each part.

    `series` are there if own series were wanted, or anything was and the countries are few. They
    hold every date, also those for which the timeline of `panel` has no place.
    """

    panel: Panel | None = None
    mortality: tuple[Mortality, ...] = ()
    population: Headcounts | None = None
    findings: tuple[Finding, ...] = ()
    series: tuple[Population, ...] = ()


def of_sex(observations: Observations, sex: Sex | None) -> Observations:
    if sex is None:
        return observations
    if sex not in observations.sexes:
        present = listing([SEX_LABELS[each].lower() for each in observations.sexes])
        raise DataError(
            f"{observations.source} holds nothing for {SEX_LABELS[sex].lower()}, only for "
            f"{present}. Choose from those, or open a file for that sex."
        )
    return observations.where(observations.records["sex"] == SEXES.index(sex))


def assemble(
    observations: Observations,
    findings: Sequence[Finding],
    wanted: Wanted,
    progress: Progress = ignore_progress,
) -> Loaded:
    """Refuses if the observations do not hold what is wanted."""
    found = list(findings)
    if wanted == "population":
        if "population" not in observations.measures:
            raise DataError(_lacks(observations, "population or weights"))
        population = observations.of("population")
        counts = headcounts_of(population)
        found += incomplete_sums(population)
        notes = _warnings(found, but="projections")
        return Loaded(population=replace(counts, notes=notes), findings=tuple(found))
    if observations.measures == ("population",):
        raise DataError(
            _lacks(observations, "death rates" if wanted == "mortality" else "life expectancy")
        )
    usable = observations if wanted == "projection" else _observed(observations)
    usable = as_own(usable) if wanted == "own series" else usable
    mortality, derived, refusals = _from_ages(usable, found, wanted, progress)
    if wanted == "mortality" and not mortality:
        raise DataError(_lacks(usable, "death rates by age"))
    at_birth = _at_birth(usable, derived, wanted)
    is_few = needs_world(at_birth.present_locations)
    is_own = wanted == "own series" or (wanted == "anything" and is_few)
    series = own_series_of(at_birth, found) if is_own else ()
    panel = None if wanted == "mortality" else _panel(at_birth, is_few, [] if is_own else found)
    if panel is None and not (mortality and wanted in ("mortality", "anything")):
        raise DataError(_no_panel(usable, bool(mortality), refusals))
    found = list(dict.fromkeys(found))
    notes = tuple(finding.text for finding in found)
    lasting = _warnings(found, but="unmatched")  # of an own series, that needs saying only once
    return Loaded(
        panel=panel and replace(panel, notes=notes),
        mortality=tuple(replace(each, notes=_own_notes(each, found)) for each in mortality),
        findings=tuple(found),
        series=tuple(replace(each, notes=lasting) for each in series),
    )


def _warnings(findings: list[Finding], but: Kind) -> tuple[str, ...]:
    return tuple(f.text for f in findings if f.severity == "warning" and f.kind != but)


def _own_notes(mortality: Mortality, findings: list[Finding]) -> tuple[str, ...]:
    """The models pass the gate with their own ages and years, and themselves tell what it did."""
    return tuple(dict.fromkeys([*_warnings(findings, but="life tables"), *mortality.notes]))


def _observed(observations: Observations) -> Observations:
    observed = observations.observed()
    if not len(observed) and len(observations):
        raise DataError(
            f"{observations.source} holds only projections, and no observations. Open the file of "
            "estimates; a projection can be laid over the result in the Projections tab."
        )
    return observed


def _from_ages(
    observations: Observations, findings: list[Finding], wanted: Wanted, progress: Progress
) -> tuple[list[Mortality], list[Records], list[str]]:
    """Death rates; life expectancy by life table, where the file gives none; and why not."""
    records = observations.records
    given = records[is_measure(records, "ex") & (records["age"] == 0)]
    has_own = set(np.unique(given["location"] * len(SEXES) + given["sex"]).tolist())
    positions = {place.key: index for index, place in enumerate(observations.locations)}
    mortality, derived, refusals, unknown = [], [], [], 0
    concerned: dict[Finding, list[str]] = {}
    for table in age_tables(observations):
        position, sex = positions[table.location.key], SEXES.index(table.sex)
        progress(position / len(positions), f"Computing life tables: {table.location.name}")
        mortality.append(mortality_of(table, observations))
        findings += table.findings
        if position * len(SEXES) + sex in has_own:
            continue
        series = np.zeros(len(table.timeline), RECORD)
        series["location"], series["sex"] = position, sex
        series["start"], series["end"] = table.timeline.starts, table.timeline.ends
        try:
            series["value"], admitted = life_expectancy_at_birth(mortality[-1])
        except DataError as error:
            refusals.append(str(error))
            continue
        is_known = (series["value"] > 0) & (series["value"] <= HIGHEST_LIFE_EXPECTANCY)
        derived.append(series[is_known])
        unknown += int((~is_known & admitted.observed_periods).sum())
        said = [Finding("note", note) for note in admitted.notes]
        for finding in said + [Finding("warning", text) for text in admitted.cautions]:
            concerned.setdefault(finding, []).append(series_name(table.location.name, table.sex))
    everyone = len(derived) + len(has_own)
    told = [
        finding if len(names) == everyone else _after_names(finding, names)
        for finding, names in concerned.items()
    ]
    if refusals:
        others = counted(len(refusals) - 1, "other series", "other series")
        more = f" The life tables of {others} were refused too." * (len(refusals) > 1)
        told.append(Finding("warning", f"No life expectancy was computed. {refusals[0]}{more}"))
    _check_level(observations, derived, unknown, told)
    if wanted != "mortality":
        findings += [replace(each, topic="Life tables", kind="life tables") for each in told]
    return sorted(mortality, key=lambda each: each.location.kind == "aggregate"), derived, refusals


def _after_names(finding: Finding, names: list[str]) -> Finding:
    """A warning names them all, since it goes on to their forecasts."""
    if finding.severity == "warning":
        return replace(finding, text=as_caution(finding.text).about(listing(names, len(names))))
    return replace(finding, text=join([listing(names), finding.text], ": "))


def _check_level(
    observations: Observations, derived: list[Records], unknown: int, findings: list[Finding]
) -> None:
    values = np.concatenate([np.empty(0), *(series["value"] for series in derived)])
    if not values.size:
        return
    typical = np.median(values)
    if not _LOWEST_PLAUSIBLE <= typical <= _HIGHEST_PLAUSIBLE:
        raise DataError(
            f"{observations.source} gives a life expectancy of about {typical:.1f} years. "
            "Check the units: deaths and population must both be persons, or both thousands."
        )
    findings.append(Finding("note", "Life expectancy at birth was computed by life table."))
    if unknown:
        tables = counted(unknown, "life table lacks", "life tables lack")
        text = f"{tables} rates at some ages, and gave no life expectancy."
        findings.append(Finding("warning", text))


def _at_birth(observations: Observations, derived: list[Records], wanted: Wanted) -> Observations:
    records = observations.records
    given = records[is_measure(records, "ex") & (records["age"] == 0)]
    at_birth = replace(observations, records=np.concatenate([given, *derived]))
    return at_birth if wanted == "projection" else at_birth.without_aggregates()


def _panel(observations: Observations, every_date: bool, findings: list[Finding]) -> Panel | None:
    records = observations.records
    if not len(records):
        return None
    timeline, kept, found = timeline_of(records, observations.source, every_date=every_date)
    findings += found
    records = records[kept]
    used, rows = np.unique(records["location"], return_inverse=True)
    values = np.full((len(SEXES), len(used), len(timeline)), np.nan)
    values[records["sex"], rows, columns_on(timeline, records)] = records["value"]
    places = tuple(observations.locations[index] for index in used)
    return Panel(
        locations=places,
        timeline=timeline,
        values={SEXES[index]: values[index] for index in np.unique(records["sex"])},
        inclusions=tuple(observations.inclusions.get(p.key, Inclusion.DEFAULT) for p in places),
        source=observations.source,
    )


def _no_panel(observations: Observations, has_rates: bool, refusals: list[str]) -> str:
    source, records = observations.source, observations.records
    ages = np.unique(records["age"][is_measure(records, "ex")])
    if (has_rates or 0 in ages) and not len(observations.without_aggregates()):
        names = listing([place.name for place in observations.present_locations])
        return (
            f"{source} holds only aggregates ({names}), which are never modelled. To project one "
            "all the same, match it as a country of its own in the Data tab."
        )
    if ages.size:
        return (
            f"{source} holds life expectancy at age {listing([str(age) for age in ages])}, but "
            "not at birth, which the model needs. Download life expectancy at birth."
        )
    if has_rates:
        reason = refusals[0] if refusals else "Every period lacks the rate of some age."
        return f"{source} gives no life expectancy at birth. {reason}"
    return _lacks(observations, "life expectancy")


def _lacks(observations: Observations, what: str) -> str:
    measures = observations.measures
    held = listing([MEASURE_LABELS[measure] for measure in measures]) or "no usable value"
    advice = "Open a file with that indicator."
    if "deaths" in measures and {"exposure", "population"} & set(measures):
        advice = "They must be for the same place, sex and years, and by age."
    elif "deaths" in measures or "exposure" in measures:
        advice = "Open deaths and exposures together: rates need both."
    elif "population" in measures:
        advice += " Population serves as weights, in the Regions tab."
    return f"{observations.source} holds {held}, and no {what}. {advice}"

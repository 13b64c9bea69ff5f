"""What data by age give: death rates, their life expectancy, and the number of people."""

from dataclasses import dataclass, field, replace

import numpy as np

from engine.arrays import Floats
from engine.cautions import as_caution
from engine.data.location import SEXES, series_name
from engine.data.mortality import Mortality
from engine.data.observed.age_tables import AgeTable, age_tables
from engine.data.observed.findings import Finding
from engine.data.observed.observations import RECORD, Observations, Records, is_measure
from engine.data.panel import HIGHEST_LIFE_EXPECTANCY
from engine.data.series import Series
from engine.data.text import counted, listing
from engine.errors import DataError
from engine.loading.death_rates import mortality_of
from engine.messages import Message, join
from engine.progress import Progress
from engine.rates.tables.gate import life_expectancy_at_birth
from engine.rates.tables.measured import measured
from engine.reading.choices import Ambiguity

_LOWEST_PLAUSIBLE, _HIGHEST_PLAUSIBLE = 15.0, 100.0
_TELLING_AGES = 80  # too few are older to change a size


@dataclass(eq=False)
class ByAge:
    """`derived` is life expectancy by life table where the file gives none; `refusals`, why not.

    `usable` rates give a life table, and `computed` is its life expectancy, stated or not. Those
    two and `sizes` are there only for populations.
    """

    mortality: list[Mortality] = field(default_factory=list)
    derived: list[Records] = field(default_factory=list)
    refusals: list[str] = field(default_factory=list)
    usable: list[Mortality] = field(default_factory=list)
    computed: list[Series] = field(default_factory=list)
    sizes: list[Series] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)


def from_ages(
    observations: Observations, for_rates: bool, for_populations: bool, progress: Progress
) -> ByAge:
    """If it is for neither, only life expectancy is needed, and nothing is asked about the rest."""
    records = observations.records
    given = records[is_measure(records, "ex") & (records["age"] == 0)]
    keys = given["location"] * len(SEXES) + given["sex"]
    has_own = set(np.unique(keys).tolist())
    positions = {place.key: index for index, place in enumerate(observations.locations)}
    made, unknown, levels = ByAge(), 0, []
    concerned: dict[Finding, list[str]] = {}
    for table in age_tables(observations):
        position, sex = positions[table.location.key], SEXES.index(table.sex)
        progress(position / len(positions), f"Computing life tables: {table.location.name}")
        key = position * len(SEXES) + sex
        try:
            data = mortality_of(table, observations, made.findings)
        except Ambiguity:
            if key in has_own and not (for_rates or for_populations):
                continue
            raise
        made.mortality.append(data)
        if key in has_own and not for_populations:
            continue
        try:
            e0, admitted = life_expectancy_at_birth(data)
        except DataError as error:
            if key in has_own:
                text = Message("These data by age give no life table. {cause}", cause=str(error))
                made.findings.append(Finding("note", text, kind="life tables"))
            else:
                made.refusals.append(str(error))
            continue
        is_known = (e0 > 0) & (e0 <= HIGHEST_LIFE_EXPECTANCY)
        if for_populations and is_known.any():
            made.usable.append(data)
            made.computed.append(measured(data, e0))
            made.sizes += _size(table, data)
        if key not in has_own:
            made.derived.append(_as_records(data, e0, position)[is_known])
        elif np.isin(data.timeline.starts[is_known], given["start"][keys == key]).all():
            continue  # only stated values count, so how these were made does not matter
        levels.append(e0[is_known])
        unknown += int((~is_known & admitted.observed_periods).sum())
        said = [Finding("note", note) for note in admitted.notes]
        for finding in said + [Finding("warning", text) for text in admitted.cautions]:
            concerned.setdefault(finding, []).append(series_name(table.location.name, table.sex))
    everyone = len(made.derived) + len(has_own)
    told = [
        finding if len(names) == everyone else _after_names(finding, names)
        for finding, names in concerned.items()
    ]
    if refusals := made.refusals:
        others = counted(len(refusals) - 1, "other series", "other series")
        more = f" The life tables of {others} were refused too." * (len(refusals) > 1)
        told.append(Finding("warning", f"No life expectancy was computed. {refusals[0]}{more}"))
    _check_level(observations, levels, unknown, told)
    made.findings += [replace(each, topic="Life tables", kind="life tables") for each in told]
    made.mortality.sort(key=lambda each: each.location.kind == "aggregate")
    return made


def _as_records(data: Mortality, e0: Floats, position: int) -> Records:
    records = np.zeros(len(data.timeline), RECORD)
    records["location"], records["sex"] = position, SEXES.index(data.sex)
    records["start"], records["end"] = data.timeline.starts, data.timeline.ends
    records["value"] = e0
    return records


def _size(table: AgeTable, data: Mortality) -> list[Series]:
    """Where people were counted, in the periods that lack no age."""
    if data.exposures is None or not {"exposure", "population"} & set(table.matrices):
        return []
    people = np.nansum(data.exposures, axis=0) / table.years
    is_whole = np.isfinite(data.exposures[:-1][data.ages[:-1] < _TELLING_AGES]).all(axis=0)
    people[~is_whole | (people <= 0)] = np.nan
    return [Series.on(data.location, data.sex, data.timeline, people)]


def _after_names(finding: Finding, names: list[str]) -> Finding:
    """A warning names them all, since it goes on to their forecasts."""
    if finding.severity == "warning":
        return replace(finding, text=as_caution(finding.text).about(listing(names, len(names))))
    return replace(finding, text=join([listing(names), finding.text], ": "))


def _check_level(
    observations: Observations, levels: list[Floats], unknown: int, findings: list[Finding]
) -> None:
    values = np.concatenate([np.empty(0), *levels])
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

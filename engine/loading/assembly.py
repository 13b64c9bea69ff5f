"""Builds panels, death rates and weights from observations, or says why they hold none."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from engine.data.location import SEX_LABELS, SEXES, Sex
from engine.data.mortality import Mortality
from engine.data.observed.findings import Finding, Kind
from engine.data.observed.grid import columns_on, timeline_of
from engine.data.observed.headcounts import Headcounts, headcounts_of, incomplete_sums
from engine.data.observed.observations import MEASURE_LABELS, Observations, Records, is_measure
from engine.data.panel import Inclusion, Panel
from engine.data.population import Population, needs_world
from engine.data.text import listing
from engine.errors import DataError
from engine.loading.by_age import from_ages
from engine.loading.own_series import as_own, own_series_of
from engine.loading.sizes import resized, sizes_in
from engine.progress import Progress, ignore_progress
from engine.reading.choices import Wanted


@dataclass(frozen=True, eq=False)
class Loaded:
    """What a set of files gave. The texts of `findings` are also the notes of each part.

    `series` are there if own series or areas were wanted, or anything was and the countries are
    few. Each has all that the files hold for its place, and every date, also those for which the
    timeline of `panel` has no room. `resized` are the known populations of which the files give
    only the size, each with that size.
    """

    panel: Panel | None = None
    mortality: tuple[Mortality, ...] = ()
    population: Headcounts | None = None
    findings: tuple[Finding, ...] = ()
    series: tuple[Population, ...] = ()
    resized: tuple[Population, ...] = ()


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
    known: Sequence[Population] = (),
    with_series: bool = True,
) -> Loaded:
    """Refuses if the observations do not hold what is wanted, and asks what only their use needs.

    `known` are the populations that the user has already. For them a size is enough.
    """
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
        sizes = sizes_in(observations.observed(), found) if known else []
        if sized := resized(known, sizes, observations.source, found):
            return Loaded(findings=tuple(found), resized=sized)
        raise DataError(
            _lacks(observations, "death rates" if wanted == "mortality" else "life expectancy")
        )
    usable = observations if wanted == "projection" else _observed(observations)
    usable = as_own(usable) if wanted == "own series" else usable
    for_rates = wanted in ("mortality", "anything")
    is_own = with_series and (
        wanted in ("own series", "areas") or (wanted == "anything" and _are_few(usable))
    )
    by_age = from_ages(usable, for_rates, is_own, progress)
    found += [f for f in by_age.findings if wanted != "mortality" or f.kind != "life tables"]
    if wanted == "mortality" and not by_age.mortality:
        raise DataError(_lacks(usable, "death rates by age"))
    at_birth = _at_birth(usable, by_age.derived, wanted)
    is_few = needs_world(at_birth.present_locations)
    panel = None if wanted == "mortality" else _panel(at_birth, is_few, [] if is_own else found)
    if panel is None and not (by_age.mortality and for_rates):
        raise DataError(_no_panel(usable, bool(by_age.mortality), by_age.refusals))
    series, spare = own_series_of(usable, by_age, found) if is_own else ((), [])
    sized = resized(known, spare, usable.source, found)
    found = list(dict.fromkeys(found))
    notes = tuple(finding.text for finding in found)
    lasting = _warnings(found, but="unmatched")  # of an own series, that needs saying only once
    noted = {each: replace(each, notes=_own_notes(each, found)) for each in by_age.mortality}
    return Loaded(
        panel=panel and replace(panel, notes=notes),
        mortality=tuple(noted.values()),
        findings=tuple(found),
        series=tuple(
            replace(each, notes=lasting, rates=tuple(noted[data] for data in each.rates))
            for each in series
        ),
        resized=sized,
    )


def _are_few(observations: Observations) -> bool:
    records = observations.records
    places = np.bincount(records["location"][~is_measure(records, "population")])
    return needs_world(observations.locations[index] for index in np.flatnonzero(places))


def _warnings(findings: list[Finding], but: Kind) -> tuple[str, ...]:
    return tuple(f.text for f in findings if f.severity == "warning" and f.kind != but)


def _own_notes(mortality: Mortality, findings: list[Finding]) -> tuple[str, ...]:
    """The models pass the gate with their own ages and years, and themselves tell what it did."""
    of_counts = (finding.text for finding in findings if finding.kind == "counts")
    warnings = _warnings(findings, but="life tables")
    return tuple(dict.fromkeys([*warnings, *of_counts, *mortality.notes]))


def _observed(observations: Observations) -> Observations:
    observed = observations.observed()
    if not len(observed) and len(observations):
        raise DataError(
            f"{observations.source} holds only projections, and no observations. Open the file of "
            "estimates; a projection can be laid over the result in the Projections tab."
        )
    return observed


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
        advice += (
            " Population serves as the size of a place that you have added already, and as "
            "weights in the Regions tab."
        )
    return f"{observations.source} holds {held}, and no {what}. {advice}"

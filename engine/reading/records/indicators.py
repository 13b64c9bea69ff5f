"""Settles what the values measure, and refuses to take one indicator for another."""

import numpy as np

from engine.arrays import Bools
from engine.data.findings import Finding
from engine.data.observations import MEASURE_LABELS, MEASURES, Records, is_measure
from engine.data.population import SEXES
from engine.data.text import listing, quoted
from engine.errors import DataError
from engine.reading.choices import Role, Wanted
from engine.reading.labels.meanings import describe, describe_title
from engine.reading.layout import questions
from engine.reading.layout.table_layout import Layout
from engine.reading.records.row_meanings import INDICATORS, OTHER, UNSAID

_USUAL_E0 = (20.0, 100.0)
# No population has stayed below this for years since 1980, but life expectancy at 60 or 65 does.
_MODERN_TIMES, _LOWEST_MODERN_E0 = 1980, 32.0
_YEARS_AS_UNIT = frozenset({"yr", "y", "year", "years"})
# Where the median of the rates lies in any real population: below age 60, or else at all ages.
_YOUNG_RATES, _OLD_RATES = (2e-5, 0.08), (1e-3, 0.9)
_HIGHEST_RATE = 5.0


class OtherIndicator(DataError):
    """The table holds something that LifeGUI has no use for."""


def refuse_cohorts(layout: Layout) -> None:
    """Their years are years of birth, and their columns are named like those of any life table."""
    of_birth = [f.label for f in layout.roles.fields if "cohort" in f.words.split()[-1:]]
    is_dated = layout.field(Role.PERIOD) or any(value.meaning.period for value in layout.values)
    sign = layout.surroundings.cohort_title or ("" if is_dated else next(iter(of_birth), ""))
    if sign and not layout.given.measure:
        raise OtherIndicator(
            f"{layout.sheet.title} follows birth cohorts ({quoted(sign)}). LifeGUI needs period "
            "data, for calendar years: open the period table. If this is one, name its indicator "
            "(--measure)."
        )


def settle_indicators(
    layout: Layout, records: Records, unexplained: Bools, wanted: Wanted, findings: list[Finding]
) -> Records:
    """The records of known indicators, each with its measure."""
    measures = records["measure"]
    measures[measures == INDICATORS.index("lx")] = OTHER
    known = (measures != UNSAID) & (measures != OTHER)
    if layout.forced.measure and len(np.unique(measures[known])) <= 1:
        measures[known if known.any() else ...] = MEASURES.index(layout.forced.measure)
    _apply_title(layout, records, unexplained)
    usable = (measures != UNSAID) & (measures != OTHER)
    if not usable.any() and (measures == UNSAID).any():
        usable = measures == UNSAID
        measures[usable] = _inferred(layout, records[usable], unexplained[usable], wanted, findings)
    elif not usable.any() and layout.given.measure:
        measures[:], usable[:] = MEASURES.index(layout.given.measure), True
    # Deaths or rates of all ages together are of no use for a life table.
    crude = np.isin(measures, [MEASURES.index(m) for m in ("mx", "qx", "deaths", "exposure")])
    crude &= (records["age"] < 0) & usable
    if not (usable & ~crude).any():
        raise OtherIndicator(_refusal(layout, records, crude))
    if not usable.all():
        others = listing(_indicator_names(layout, records[~usable]))
        findings.append(
            Finding("note", f"{layout.sheet.file}: left out other indicators: {others}.")
        )
    return records if (usable & ~crude).all() else records[usable & ~crude]


def _apply_title(layout: Layout, records: Records, unexplained: Bools) -> None:
    """A title speaks for all values that say nothing themselves; a file's name is less sure."""
    measures, measure = records["measure"], layout.defaults.measure
    silent = measures == UNSAID
    by_heading = layout.surroundings.titled.measure and not layout.roles.having(Role.INDICATOR)
    is_answered = layout.given.measure and not ((~silent) & (measures != OTHER)).any()
    if is_answered:
        measure = layout.defaults.measure if measure != "other" else layout.given.measure
    elif not by_heading:
        silent &= ~unexplained
    if measure:
        measures[silent] = INDICATORS.index("other" if measure == "lx" else measure)


def _inferred(
    layout: Layout, records: Records, unexplained: Bools, wanted: Wanted, findings: list[Finding]
) -> int:
    """The indicator of a table that names none, if there is good evidence. Otherwise asks."""
    if wanted == "population":  # weights may go by any name
        return MEASURES.index("population")
    evidence = "" if unexplained.any() else _evidence_of_life_expectancy(layout, records, wanted)
    if not evidence:
        names = _indicator_names(layout, records[unexplained], quote=False)
        questions.ask_measure(layout, next(iter(names), ""), len(np.unique(records["age"])) > 3)
    text = f"does not name its indicator. It is read as life expectancy: {evidence}."
    findings.append(Finding("warning", f"{layout.sheet.file} {text}"))
    return MEASURES.index("ex")


def _evidence_of_life_expectancy(layout: Layout, records: Records, wanted: Wanted) -> str:
    at_birth = records[records["age"] <= 0]
    is_usual = (at_birth["value"] >= _USUAL_E0[0]) & (at_birth["value"] <= _USUAL_E0[1])
    is_typo_at_most = (~is_usual).sum() <= 1 + len(at_birth) / 20
    if not (len(at_birth) and is_typo_at_most and 35 <= np.median(at_birth["value"]) <= 95):
        return ""
    units = {label.lower() for key in layout.roles.having(Role.UNIT) for label in key.labels}
    if units and units <= _YEARS_AS_UNIT:
        return "its values are in years, and in the usual range"
    if any(key.words == "country code" for key in layout.roles.having(Role.CODE)):
        return "it has bayesLife's layout, and values in the usual range"
    female, male = (at_birth["value"][at_birth["sex"] == SEXES.index(sex)] for sex in SEXES[:2])
    if female.size and male.size and 0 < np.median(female) - np.median(male) < 15:
        return "its values are in the usual range, with females a few years above males"
    is_expected = wanted in ("life expectancy", "own series", "areas", "projection")
    return "its values are in the usual range" if is_expected else ""


def _indicator_names(layout: Layout, records: Records, quote: bool = True) -> list[str]:
    """What the file calls these values."""
    keys = layout.roles.having(Role.INDICATOR)
    if keys:
        key = max(keys, key=lambda field: field.detail)
        column = layout.sheet.column(key.column)
        names = [column.texts[code] for code in np.unique(column.codes[records["row"]])]
    else:
        columns = set(np.unique(records["column"]).tolist())
        fields = [value.field for value in layout.values if value.field.column in columns]
        names = [
            part
            for f in fields
            for part in f.parts
            if describe(part).rest or describe(part).measure
        ]
    titles = [
        line for line in layout.surroundings.phrases if describe_title(line).measure == "other"
    ]
    chosen = dict.fromkeys(filter(None, names or titles[:1]))
    return [quoted(name) if quote else name for name in chosen]


def _refusal(layout: Layout, records: Records, crude: Bools) -> str:
    title = layout.sheet.title
    if crude.any():
        what = MEASURE_LABELS[MEASURES[records["measure"][crude][0]]]
        return (
            f"{title} holds {what} for all ages together. Life expectancy needs them by age: "
            "download the table by age, or life expectancy itself."
        )
    return (
        f"{title} holds another indicator: {listing(_indicator_names(layout, records))}. LifeGUI "
        "reads life expectancy, death rates, probabilities of dying, deaths, exposures and "
        "population. Download one of those, or correct the indicator (--measure)."
    )


def check_scale(layout: Layout, records: Records) -> None:
    """Asks about rates of an unlikely size, and refuses what cannot be life expectancy."""
    for measure in ("mx", "qx"):
        rates = records[is_measure(records, measure)]
        rates = rates[rates["value"] > 0]
        if len(rates) and not layout.given.per and not _is_per_person(rates, measure == "qx"):
            questions.ask_per(layout, MEASURE_LABELS[measure], float(np.median(rates["value"])))
    is_at_birth = is_measure(records, "ex") & (records["age"] == 0)
    at_birth = records["value"][is_at_birth]
    if at_birth.size <= 2:
        return
    typical, is_modern = np.median(at_birth), records["start"][is_at_birth].max() >= _MODERN_TIMES
    is_of_the_old = is_modern and at_birth.max() < _LOWEST_MODERN_E0
    if is_of_the_old or not _USUAL_E0[0] <= typical <= _USUAL_E0[1]:
        raise OtherIndicator(
            f"{layout.sheet.title} has values of about {typical:,.4g}, which cannot be life "
            "expectancy at birth. Check the indicator, the age and the decimal mark."
        )


def _is_per_person(rates: Records, are_probabilities: bool) -> bool:
    young = rates["value"][rates["age"] < 60]
    low, high = _YOUNG_RATES if young.size else _OLD_RATES
    middle = np.median(young if young.size else rates["value"])
    if are_probabilities:  # those of five-year groups are five times the rate
        return bool(low <= middle <= 4 * high and np.percentile(rates["value"], 90) <= 1)
    return bool(low <= middle <= high and np.percentile(rates["value"], 90) <= _HIGHEST_RATE)

"""Settles what the values measure, and refuses to take one indicator for another."""

import numpy as np

from engine.arrays import Bools
from engine.data.location import SEXES
from engine.data.observed.findings import Finding
from engine.data.observed.observations import COUNTS, MEASURES, UNSTATED_AGE, Records, is_measure
from engine.data.text import listing, quoted
from engine.errors import DataError
from engine.messages import flag
from engine.reading.choices import Wanted
from engine.reading.holdings import Role
from engine.reading.labels import vocabulary as v
from engine.reading.labels.meanings import STATED, Indicator, describe, describe_title
from engine.reading.layout import questions
from engine.reading.layout.table_layout import Layout
from engine.reading.omissions import Reason
from engine.reading.records.row_meanings import INDICATORS, OTHER, UNSAID, RowMeanings
from engine.reading.records.survivors import SURVIVORS, make_a_life_table

USUAL_E0 = (20.0, 100.0)
_YEARS_AS_UNIT = frozenset({"yr", "y", "year", "years"})


class OtherIndicator(DataError):
    """The table holds something that LifeGUI has no use for."""


def refuse_cohorts(layout: Layout) -> None:
    """Their years are years of birth, and their columns are named like those of any life table."""
    of_birth = [f.label for f in layout.roles.fields if "cohort" in f.words.split()[-1:]]
    is_dated = layout.field(Role.PERIOD) or any(value.meaning.period for value in layout.values)
    sign = layout.surroundings.cohort_title or ("" if is_dated else next(iter(of_birth), ""))
    if sign and not (layout.given.measure or layout.field(Role.TRIANGLE)):
        text = (
            "{sheet} follows birth cohorts ({sign}). LifeGUI needs period data, for calendar "
            "years: open the period table. If this is one, name its indicator{flag}."
        )
        raise OtherIndicator(layout.says(text, sign=quoted(sign), flag=flag("--measure")))


def settle_indicators(
    rows: RowMeanings, records: Records, unexplained: Bools, wanted: Wanted
) -> Records:
    """The records of known indicators, each with its measure."""
    layout, omissions, measures = rows.body.layout, rows.body.omissions, records["measure"]
    known = (measures != UNSAID) & (measures != OTHER)
    if (forced := layout.forced.measure) and len(np.unique(measures[known])) <= 1:
        rows.findings += _overruled(layout, INDICATORS[measures[known][0]] if known.any() else None)
        measures[known if known.any() else ...] = INDICATORS.index(forced)
    _apply_title(layout, records, unexplained)
    _settle_by_unit(rows, records)
    _settle_survivors(layout, records)
    usable = (measures != UNSAID) & (measures != OTHER)
    unnamed = measures == UNSAID
    if (not usable.any() and unnamed.any()) or (
        wanted != "population" and _is_beside_population(layout, records, unexplained)
    ):
        measures[unnamed] = _inferred(rows, records[unnamed], unexplained[unnamed], wanted)
        usable |= unnamed
    elif not usable.any() and layout.given.measure:
        measures[:], usable[:] = INDICATORS.index(layout.given.measure), True
    # Deaths or rates of all ages together are of no use for a life table.
    crude = (records["age"] < 0) & usable & ~is_measure(records, "ex", "population")
    unstated = usable & (records["age"] == UNSTATED_AGE)
    crude[unstated] = ~is_measure(records[unstated], *COUNTS)
    if not (usable & ~crude).any():
        raise OtherIndicator(_refusal(layout, records, crude))
    records = omissions.drop(records, ~usable, Reason.OTHER_INDICATOR)
    return omissions.drop(records, crude[usable], Reason.ALL_AGES)


def _is_beside_population(layout: Layout, records: Records, unexplained: Bools) -> bool:
    """In `Male, Female, Population` the count does not make the rest another indicator."""
    unnamed = records["measure"] == UNSAID
    if not unnamed.any() or unexplained[unnamed].any():
        return False
    is_alone = (unnamed | is_measure(records, "population") | (records["measure"] == OTHER)).all()
    return bool(is_alone and _evidence_of_life_expectancy(layout, records[unnamed], "anything"))


def _overruled(layout: Layout, in_table: Indicator | None) -> list[Finding]:
    stated, said = in_table or layout.surroundings.meaning.measure, layout.forced.measure
    if not stated or not said or stated == said:
        return []
    source = "its labels say" if in_table or layout.surroundings.titled.measure else "its name says"
    other = "another indicator" if stated == "other" else questions.MEASURE_OPTIONS[stated].lower()
    text = f"is read as {questions.MEASURE_OPTIONS[said].lower()}, as you said, although {source}"
    return [Finding("warning", f"{layout.sheet.title} {text} {other}.")]


def _settle_by_unit(rows: RowMeanings, records: Records) -> None:
    """Deaths whose unit is a rate are death rates."""
    if rows.are_rates.any() and rows.body.layout.forced.measure != "deaths":
        is_rate = rows.are_rates[np.searchsorted(rows.body.rows, records["row"])]
        records["measure"][is_rate & is_measure(records, "deaths")] = MEASURES.index("mx")


def _settle_survivors(layout: Layout, records: Records) -> None:
    """They are read only where nothing better gives death rates."""
    are_survivors = records["measure"] == SURVIVORS
    if are_survivors.any() and layout.given.measure != "lx":
        has_better = is_measure(records, "mx", "qx", "exposure").any()
        if has_better or not make_a_life_table(records[are_survivors]):
            records["measure"][are_survivors] = OTHER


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
        measures[silent] = INDICATORS.index(measure)


def _inferred(rows: RowMeanings, records: Records, unexplained: Bools, wanted: Wanted) -> int:
    """The indicator of a table that names none, if there is good evidence. Otherwise asks."""
    layout = rows.body.layout
    if wanted == "population":  # weights may go by any name
        return MEASURES.index("population")
    evidence = "" if unexplained.any() else _evidence_of_life_expectancy(layout, records, wanted)
    if not evidence:
        names = _indicator_names(layout, records[unexplained], quote=False)
        questions.ask_measure(layout, next(iter(names), ""), len(np.unique(records["age"])) > 3)
    text = f"does not name its indicator. It is read as life expectancy: {evidence}."
    rows.findings.append(Finding("warning", f"{layout.sheet.file} {text}"))
    return MEASURES.index("ex")


def _evidence_of_life_expectancy(layout: Layout, records: Records, wanted: Wanted) -> str:
    at_birth = records[records["age"] <= 0]
    is_usual = (at_birth["value"] >= USUAL_E0[0]) & (at_birth["value"] <= USUAL_E0[1])
    is_typo_at_most = (~is_usual).sum() <= 1 + len(at_birth) / 20
    if not (len(at_birth) and is_typo_at_most and 35 <= np.median(at_birth["value"]) <= 95):
        return ""
    units = {label.lower() for key in layout.roles.having(Role.UNIT) for label in key.labels}
    if units and units <= _YEARS_AS_UNIT:
        return "its values are in years, and in the usual range"
    if any(key.words == "country code" for key in layout.roles.having(Role.CODE)):
        return "it has bayesLife's layout, and values in the usual range"
    female, male = (at_birth["value"][at_birth["sex"] == SEXES.index(sex)] for sex in SEXES[:2])
    if female.size == male.size > 0 and (abs(female + male - 100) < 0.11).all():
        return ""  # the sexes' shares of a population
    if female.size and male.size and 0 < np.median(female) - np.median(male) < 15:
        return "its values are in the usual range, with females a few years above males"
    is_expected = wanted in ("life expectancy", "own series", "areas", "projection")
    return "its values are in the usual range" if is_expected else ""


def _indicator_names(layout: Layout, records: Records, quote: bool = True) -> list[str]:
    """What the file calls these values."""
    keys = layout.roles.having(Role.INDICATOR)
    if keys:
        key = max(keys, key=lambda f: (bool(v.CAUSE_HEADING.fullmatch(f.words)), f.detail))
        names = layout.sheet.column(key.column).used(records["row"])
    else:
        columns = set(np.unique(records["column"]).tolist())
        fields = [value.field for value in layout.values if value.field.column in columns]
        parts = (part for field in fields for part in field.parts)
        names = [part for part in parts if describe(part).rest or describe(part).measure]
    titles = [
        line for line in layout.surroundings.phrases if describe_title(line).measure == "other"
    ]
    chosen = dict.fromkeys(filter(None, names or titles[:1]))
    return [quoted(name) if quote else name for name in chosen]


def _refusal(layout: Layout, records: Records, crude: Bools) -> str:
    if crude.any():
        return layout.says(
            "{sheet} holds {what} for all ages together. Life expectancy needs them by age: "
            "download the table by age, or life expectancy itself. If it has a column of ages, say "
            "which{flag}.",
            what=questions.MEASURE_OPTIONS[STATED[records["measure"][crude][0]]].lower(),
            flag=flag("--holds"),
        )
    return layout.says(
        "{sheet} holds another indicator: {names}. LifeGUI reads life expectancy, death rates, "
        "probabilities of dying, deaths, exposures and population. Download one of those, or "
        "correct the indicator{flag}.",
        names=listing(_indicator_names(layout, records)),
        flag=flag("--measure"),
    )

"""Whether the numbers are what their labels say. None of these checks needs a word of any language.

Where they are not, the user is asked. What the user has said is not asked again.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from engine.arrays import Bools
from engine.data.location import SEXES
from engine.data.observed.findings import Finding
from engine.data.observed.observations import COUNTS, MEASURE_LABELS, Measure, Records, is_measure
from engine.messages import Message, field_of
from engine.reading.holdings import Role
from engine.reading.labels.meanings import STATED
from engine.reading.layout import column_shapes as shapes
from engine.reading.layout import questions
from engine.reading.layout.table_layout import Layout
from engine.reading.layout.value_columns import ValueColumn
from engine.reading.records.extraction import Extract
from engine.reading.records.indicators import USUAL_E0, OtherIndicator
from engine.reading.records.survivors import SURVIVORS

# No population has stayed below this for years since 1980, but life expectancy at 60 or 65 does.
_MODERN_TIMES, _LOWEST_MODERN_E0 = 1980, 32.0
_LOWEST_EARLY_E0 = 10.0  # in famines and wars
_LONGEST_LIFE = 125
# Where the median of the rates lies in any real population: below age 60, or else at all ages.
_YOUNG_RATES, _OLD_RATES = (2e-5, 0.08), (1e-3, 0.9)
_HIGHEST_RATE = 5.0
_RATES: tuple[Measure, ...] = ("mx", "qx")
_RECORDS_EXAMINED = 60_000


def check_sense(extract: Extract) -> list[Finding]:
    layout, records, findings = extract.layout, _sample(extract.records), []
    _check_age(extract, records)
    groups = list(_column_groups(layout, records))
    faults = [(value, fault) for value, part in groups if (fault := _fault(part, value))]
    is_whole_table, measure = len(faults) == len(groups), STATED[records["measure"][0]]
    for value, fault in faults or _totals_outside(layout):
        is_said = value.field.holding or (is_whole_table and layout.given.measure == measure)
        if is_said and field_of(fault, "kind") == "impossible":
            raise OtherIndicator(
                f"{layout.sheet.title} has {fault}. Check the indicator, age and decimal mark."
            )
        if is_said:
            findings.append(Finding("warning", f"{layout.sheet.title} has {fault}."))
        elif is_whole_table:
            questions.ask_true_measure(layout, fault)
        else:
            questions.ask_values(layout, value.field, fault)
    _check_scale(layout, records)
    return findings


def check_sexes(records: Records, layouts: Sequence[Layout]) -> None:
    """Males have outlived females only in a few countries, by a little, and before 2000."""
    records = _sample(records)
    records = records[(records["sex"] < SEXES.index("both")) & (records["start"] > 0)]
    is_adult = is_measure(records, "mx", "qx") & (records["age"] >= 45) & (records["age"] < 80)
    records = records[is_adult | (is_measure(records, "ex") & (records["age"] <= 65))]
    female, male = _neighbours(records, "sex")
    is_ex = is_measure(female, "ex")
    margin = np.where(female["start"] < 2000, 2.5, 0.5)
    is_reversed = np.where(
        is_ex, male["value"] > female["value"] + margin, female["value"] > 1.2 * male["value"]
    )
    involved = [
        x for x in layouts if x.index in {*female["sheet"].tolist(), *male["sheet"].tolist()}
    ]
    is_answered = any(layout.given.swap_sexes is not None for layout in involved)
    if is_reversed.size and is_reversed.mean() >= 0.75 and not is_answered:
        questions.ask_swap(involved, bool(is_ex.any()))


def _sample(records: Records) -> Records:
    """All the values of some of the locations."""
    stride = len(records) // _RECORDS_EXAMINED + 1
    if stride == 1:
        return records
    return records.compress(records["location"] % stride == records["location"][0] % stride)


def _column_groups(layout: Layout, records: Records) -> Iterator[tuple[ValueColumn, Records]]:
    """Columns that differ only in their year, their age or a known place are judged together."""
    groups: dict[object, list[ValueColumn]] = {}
    by_age = len({value.meaning.age for value in layout.values}) > 3
    for value in layout.values:
        key = replace(value.meaning, period=None, age=None if by_age else value.meaning.age)
        groups.setdefault(key, []).append(value)
    for values in groups.values():
        part = records[np.isin(records["column"], [value.field.column for value in values])]
        if len(part):
            yield values[0], part


def _fault(records: Records, value: ValueColumn) -> str:
    """What the values have that their indicator cannot have."""
    is_unnamed = value.is_unexplained or not value.field.heading
    if fault := _fault_of_life_expectancy(records[is_measure(records, "ex")], is_unnamed):
        return fault
    if _changes_with_age(records[records["measure"] == SURVIVORS], 0) > 0.5:
        return "survivors that grow in number with age"
    for measure in _RATES:
        young, old = _young_and_old(records[is_measure(records, measure)])
        if old < 0.99 * young:
            return f"{MEASURE_LABELS[measure]} that fall with age"
    for measure in COUNTS:
        counts = records[is_measure(records, measure) & (records["age"] >= 0)]
        if _are_rates(counts, measure == "deaths"):
            return f"{MEASURE_LABELS[measure]} that look like rates, and not like counts of people"
    return ""


def _fault_of_life_expectancy(records: Records, is_unnamed: bool) -> str:
    if len(records) < 2:
        return ""
    values, ages = records["value"], records["age"]
    at_birth = values[ages == 0]
    lowest = np.where(records["start"][ages == 0] < _MODERN_TIMES, _LOWEST_EARLY_E0, USUAL_E0[0])
    is_unusual = (at_birth < lowest) | (at_birth > USUAL_E0[1])
    is_whole = (values % 1 == 0).all()
    is_odd = is_unusual.sum() > max(1, len(at_birth) * (0.2 if is_whole else 0.5))
    if is_odd or _is_of_the_old(records):
        typical = np.median(at_birth[is_unusual] if is_odd else at_birth)
        text = "values of about {value:,.4g}, which cannot be life expectancy at birth"
        return Message(text, kind="impossible", value=float(typical))
    older = (ages > 0) & (ages < 100)
    if older.any() and (ages + values > _LONGEST_LIFE)[older].mean() > 0.5:
        first = records[older & (ages + values > _LONGEST_LIFE)][0]
        text = "{value:,.4g} at age {age}, which cannot be the years left to live"
        return Message(text, kind="impossible", value=float(first["value"]), age=int(first["age"]))
    if _changes_with_age(records, 5) > 0.5:
        return "life expectancy that rises with age"
    earlier, later = _neighbours(records, "start")
    steps = abs(later["value"] - earlier["value"])[later["start"] - earlier["start"] <= 5]
    if (
        steps.size >= 4
        and is_whole
        and not steps.any()
        and (is_unnamed or np.ptp(at_birth if at_birth.size else 0) > 15)
    ):
        return "whole numbers that never change, like codes"
    if steps.size >= 4 and is_unnamed and np.median(steps) > 8:
        return f"values that jump by about {np.median(steps):.0f} years from one period to the next"
    return ""


def _is_of_the_old(records: Records) -> bool:
    at_birth = records[records["age"] == 0]
    is_modern = at_birth["start"].max(initial=0) >= _MODERN_TIMES
    return bool(is_modern and np.percentile(at_birth["value"], 95) < _LOWEST_MODERN_E0)


def _check_age(extract: Extract, records: Records) -> None:
    """Life expectancy is taken to be at birth where no age is stated, or none is understood."""
    layout = extract.layout
    records = records[is_measure(records, "ex")]
    if not len(records) or records["age"].any() or extract.states_age:
        return
    typical, phrases = np.median(records["value"]), [value.field.heading for value in layout.values]
    phrases += [text for key in layout.roles.having(Role.INDICATOR) for text in key.labels[:3]]
    phrases += [" ".join(line.split()[2:]) for line in layout.surroundings.phrases[1:-1]]
    numbers = [int(n) for text in phrases for n in re.findall(r"(?<![\d.,])[1-9][05]\b", text)]
    hinted = [age for age in numbers if age >= 15 and 72 <= age + typical <= 95 and typical < 68]
    is_modern = records["start"].max() >= _MODERN_TIMES
    if (hinted and is_modern) or (typical > 4 and _is_of_the_old(records)):
        questions.ask_age(layout, float(typical), hinted[:1])


def _neighbours(records: Records, differing: str) -> tuple[Records, Records]:
    """Each record beside the next, where they are the same but for one thing."""
    same = [name for name in ("age", "start", "sex", "measure", "location") if name != differing]
    ordered = records[np.lexsort([records[name] for name in (differing, *same)])]
    first, second = ordered[:-1], ordered[1:]
    pairs: Bools = first[differing] != second[differing]
    for name in same:
        pairs &= first[name] == second[name]
    return first[pairs], second[pairs]


def _changes_with_age(records: Records, from_age: int) -> float:
    """The share of steps from one age to the next at which values rise."""
    younger, older = _neighbours(records[records["age"] >= from_age], "age")
    return float((older["value"] > younger["value"]).mean()) if len(older) > 1 else 0.0


def _young_and_old(records: Records) -> tuple[float, float]:
    """Mean values in the lowest and the highest third of the adult ages, if those span 20 years."""
    adults = records[(records["age"] >= 30) & (records["age"] < 100)]
    ages, values = adults["age"], adults["value"]
    if not len(adults) or np.ptp(ages) < 20:
        return 0.0, 0.0
    third = np.ptp(ages) / 3
    return values[ages <= ages.min() + third].mean(), values[ages >= ages.max() - third].mean()


def _are_rates(counts: Records, are_deaths: bool) -> bool:
    """Few live to 95, so counts dwindle there while rates go on rising.

    The last age may be an open group, in which counts pile up.
    """
    ages, values = counts["age"], counts["value"]
    if len(counts) < 3 or not values.any():
        return False

    def level(first: int, stop: int) -> float:
        inside = values[(ages >= first) & (ages < min(stop, ages.max()))]
        return float(np.median(inside)) if inside.size else np.nan

    if level(95, 111) >= 0:
        rises = level(95, 111) > 1.5 * level(80, 90) > 0
    else:
        is_steep = level(90, 95) > 2.4 * level(80, 85) and (values % 1).any()
        rises = bool(is_steep and np.median(values[ages == ages.max()]) > 1.2 * level(90, 95))
    return bool(rises or (are_deaths and values.max() < 1))


def _totals_outside(layout: Layout) -> Iterator[tuple[ValueColumn, str]]:
    """Life expectancy of both sexes lies between that of each."""
    groups: dict[object, dict[str | None, ValueColumn]] = {}
    for value in layout.values:
        if (value.meaning.measure or layout.defaults.measure) == "ex":
            key = (value.meaning.period, value.meaning.age, value.place)
            groups.setdefault(key, {})[value.meaning.sex] = value
    for sexes in (group for group in groups.values() if set(SEXES) <= set(group)):
        female, male, both = (sexes[sex].field for sex in SEXES)
        beyond = np.minimum(abs(both.numbers - female.numbers), abs(both.numbers - male.numbers))
        is_outside = (both.numbers - female.numbers) * (both.numbers - male.numbers) > 0
        if (is_outside & (beyond > 1)).mean() >= shapes.MOST_ROWS:
            yield sexes["both"], "values for both sexes that do not lie between those of each"


def _check_scale(layout: Layout, records: Records) -> None:
    for measure in _RATES:
        rates = records[is_measure(records, measure) & (records["value"] > 0)]
        if len(rates) and not layout.given.per and not _is_per_person(rates, measure == "qx"):
            questions.ask_per(layout, MEASURE_LABELS[measure], float(np.median(rates["value"])))


def _is_per_person(rates: Records, are_probabilities: bool) -> bool:
    young = rates["value"][rates["age"] < 60]
    low, high = _YOUNG_RATES if young.size else _OLD_RATES
    middle = np.median(young if young.size else rates["value"])
    if are_probabilities:  # those of five-year groups are five times the rate
        return bool(low <= middle <= 4 * high and np.percentile(rates["value"], 90) <= 1)
    return bool(low <= middle <= high and np.percentile(rates["value"], 90) <= _HIGHEST_RATE)

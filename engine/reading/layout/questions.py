"""The wording of each question that a file can raise."""

import math
from collections.abc import Collection, Sequence
from typing import Any, Literal, NoReturn

from engine.data.calendar import Period
from engine.data.location import SEX_LABELS, Location
from engine.data.observed.findings import Cell
from engine.data.observed.observations import MEASURE_LABELS, Pooling
from engine.data.text import listing, quoted
from engine.messages import Message
from engine.reading.choices import Ambiguity, Question
from engine.reading.files.sheet import column_letters
from engine.reading.holdings import HEADINGS, Holding, Role
from engine.reading.labels.estimates import MEANT_LABELS, Estimate, Meant
from engine.reading.labels.meanings import Stated
from engine.reading.layout.headed_columns import HeadedColumn
from engine.reading.layout.table_layout import Layout

PER_LABELS = {
    1.0: "Per person",
    1e2: "Per 100",
    1e3: "Per 1,000",
    1e4: "Per 10,000",
    1e5: "Per 100,000",
}
DECIMAL_LABELS = {".": "Point (72.5)", ",": "Comma (72,5)"}
MEASURE_OPTIONS: dict[Stated, str] = {
    **{measure: label.capitalize() for measure, label in MEASURE_LABELS.items()},
    "lx": "Survivors",
}
ERROR_OPTIONS: dict[Meant | Literal["none"], str] = {
    **dict(MEANT_LABELS.items()),
    "none": "Neither: leave them out",
}
POOLING_LABELS: dict[Pooling, str] = {
    "sum": "Their sum",
    "mean": "A yearly mean",
    "all-sums": "A sum, like the population",
}

_SEX_FLAG = "--sex female, male or both"
_MEASURE_FLAG = "--measure ex, mx, qx, lx, deaths, exposure or population"


def _ask(
    layout: Layout,
    topic: str,
    text: str,
    options: dict[Any, str],
    flag: str,
    subject: str = "",
    column: int | None = None,
) -> NoReturn:
    sentence = f"{layout.sheet.title} {text}"
    row = (layout.table.header_rows or (layout.table.body.start,))[-1]
    cell = None if column is None else Cell(layout.index, row, column)
    answers = tuple(options.items())
    raise Ambiguity(Question(topic, sentence, answers, flag, (layout.index,), subject, cell))


def ask_sex(layout: Layout) -> NoReturn:
    clash = layout.surroundings.sex_clash
    cause = f"contradicts itself about the sex: {clash}" if clash else "does not state the sex"
    name = layout.sheet.name
    flag = _SEX_FLAG + (name and f', or for this sheet alone with --label "{name}=females"')
    _ask(layout, "sex", f"{cause}. Is it for females, males or both?", SEX_LABELS, flag)


def ask_sex_label(layout: Layout, label: str) -> NoReturn:
    text = f"has {quoted(label)} in its column for sex. Which sex is that?"
    flag = f'--sex-label "{label}=female" (or male, both, none)'
    _ask(layout, "sex_labels", text, {**SEX_LABELS, "none": "None: leave it out"}, flag, label)


def ask_measure(layout: Layout, label: str, by_age: bool) -> NoReturn:
    cause = "does not state its indicator"
    if label:
        cause = f"has the indicator {quoted(label)}, which LifeGUI does not know"
    choice = "death rates, probabilities of dying" if by_age else "life expectancy, population"
    text = f"{cause}. Are its values {choice} or something else?"
    _ask(layout, "measure", text, MEASURE_OPTIONS, _MEASURE_FLAG)


def ask_period(layout: Layout) -> NoReturn:
    named = layout.surroundings.named_period
    options: dict[Period, str] = {named: named.label} if named else {}
    text = "has no year: no column, heading or title gives one. Which year is it for?"
    _ask(layout, "period", text, options, f"--year {named.label if named else 'YEAR'}")


def ask_per(layout: Layout, measure: str, typical: float) -> NoReturn:
    text = (
        f"has {measure} of about {typical:.3g}, which cannot be per person. "
        "Are they per 100, per 1,000, per 100,000 or per person after all?"
    )
    _ask(layout, "per", text, PER_LABELS, "--per 1000 (or 1, 100, 100000)")


def ask_decimal(layout: Layout, example: str) -> NoReturn:
    text = (
        f"has numbers such as {quoted(example)}, where the mark could set off decimals or "
        "thousands. What is its decimal mark?"
    )
    _ask(layout, "decimal", text, DECIMAL_LABELS, "--decimal point or --decimal comma")


def ask_column(layout: Layout, headings: list[str]) -> NoReturn:
    names = listing([quoted(heading) for heading in headings])
    text = f"has several columns that could hold the values: {names}. Which column is meant?"
    options = {heading: heading for heading in headings}
    _ask(
        layout, "column", text, options, f'--column "{headings[0]}" or another, or --holds for each'
    )


def ask_rows(layout: Layout, heading: str, labels: list[str]) -> NoReturn:
    text = (
        f"has several values for the same place, sex and year, one for each {quoted(heading)}: "
        f"{listing([quoted(label) for label in labels])}. Which is meant?"
    )
    options = {label: label or "(blank)" for label in labels}
    _ask(layout, "where", text, options, f'--where "{heading}={labels[0]}" or another', heading)


def ask_sheet(layouts: list[Layout]) -> NoReturn:
    names = {layout.index: layout.sheet.name for layout in layouts}
    text = (
        f"{layouts[0].sheet.file} has different values for the same place, sex and year on the "
        f"sheets {listing([quoted(name) for name in names.values()])}. Which sheet is meant?"
    )
    flag = f'--sheet "{layouts[0].sheet.name}" or another'
    raise Ambiguity(Question("sheet", text, tuple(names.items()), flag, tuple(names)))


def ask_true_measure(layout: Layout, fault: str) -> NoReturn:
    _ask(layout, "measure", f"has {fault}. What do they measure?", MEASURE_OPTIONS, _MEASURE_FLAG)


def ask_age(layout: Layout, typical: float, hinted: list[int]) -> NoReturn:
    doubt = "may not" if hinted else "cannot"
    text = (
        f"has values of about {typical:.3g}, which {doubt} be life expectancy at birth. "
        "At which age is it?"
    )
    ages = [*hinted, 0] if hinted else [50, 55, 60, 65, 70, 75, 80, 85]
    options = {age: f"At {age or 'birth'}" for age in ages}
    _ask(layout, "age", text, options, f"--at-age {hinted[0] if hinted else 65} or another")


def ask_values(layout: Layout, field: HeadedColumn, fault: str = "", like: str = "") -> NoReturn:
    """About the unknown part of a heading, so that one answer serves all columns that have it.

    `like` is the heading of a column whose numbers it resembles.
    """
    name = field.unknown[-1] if field.unknown else ""
    options = {}
    if not (field.meaning.sex or layout.field(Role.SEX) or layout.is_of_one_sex):
        options = {
            Holding(sex=sex): f"Values for {text.lower()}" for sex, text in SEX_LABELS.items()
        }
    if not options or field.meaning.period or layout.defaults.sex:
        options[Holding()] = "Values like the others"
    is_named = layout.defaults.measure or any(value.meaning.measure for value in layout.values)
    if fault or not (is_named or layout.field(Role.INDICATOR) or len(options) > 1):
        options |= {Holding(measure=measure): text for measure, text in MEASURE_OPTIONS.items()}
    if name and not layout.roles.having(Role.LOCATION, Role.CODE):
        options[Holding(place=name)] = "Values for a place of that name"
    options[Holding(Role.IGNORED)] = "Nothing that is needed"
    cause = "whose heading is not understood" if field.heading else "with no heading"
    cause = f"with {fault}" if fault else cause
    cause += like and f", and whose numbers are like those of {quoted(like)}"
    _ask_holding(layout, field, name or field.key, cause, options)


def ask_places_across(layout: Layout, names: list[str]) -> NoReturn:
    text = (
        f"has headings that are not understood: {listing([quoted(name) for name in names], 8)}. "
        "Is each of them a place?"
    )
    flag = f"--holds {HEADINGS}=location, or with --holds for each column"
    _ask(layout, "holds", text, {Holding(Role.LOCATION): "Yes, all are places"}, flag, HEADINGS)


def ask_role(layout: Layout, field: HeadedColumn, roles: Sequence[Role]) -> NoReturn:
    labels = listing([quoted(label) for label in field.stated], most=3)
    options = {Holding(role): str(role) for role in roles}
    _ask_holding(layout, field, field.key, f"whose labels are not understood: {labels}", options)


def ask_label(layout: Layout, label: str) -> NoReturn:
    text = f"has the subheading {quoted(label)}, which is not known. What does it mean?"
    options = {label: label for label in SEX_LABELS.values()} | {
        "Other indicator": "Something else"
    }
    flag = f'--label "{label}=females" (or males, both sexes, age 65, a country, other indicator)'
    _ask(layout, "labels", text, options, flag, label)


def ask_age_label(layout: Layout, label: str) -> NoReturn:
    text = f"has {quoted(label)} in its column for age. Which age is that?"
    options = {"0": "At birth", "60": "60", "65": "65", "All ages": "All ages"}
    _ask(layout, "labels", text, options, f'--label "{label}=0" (or 65, 1-4, 85+)', label)


def ask_whole(layout: Layout, name: str, country: Location) -> NoReturn:
    text = (
        f"has {quoted(name)} among the areas of {country.name}, one of which has that name too. "
        "Is it the whole country, or that area?"
    )
    options = {"Whole country": "The whole country", f"{name} (area)": "The area"}
    flag = f'--label "{name}=whole country" or --label "{name}={name} (area)"'
    _ask(layout, "labels", text, options, flag, name)


def ask_swap(layouts: Sequence[Layout], by_life_expectancy: bool) -> NoReturn:
    sign = (
        "males living longer than females"
        if by_life_expectancy
        else "females dying faster than males"
    )
    files = listing(list(dict.fromkeys(layout.sheet.file for layout in layouts)))
    text = f"{files}: the values have {sign}, which is rare. Are the sexes the wrong way round?"
    options = ((True, "Yes, swap them"), (False, "No, they are right"))
    sheets = tuple(dict.fromkeys(layout.index for layout in layouts))
    raise Ambiguity(Question("swap_sexes", text, options, "--swap-sexes yes or no", sheets))


def errors_question(layout: Layout, cell: Cell, estimate: Estimate) -> Question:
    """It is not raised: only those who use the errors need the answer."""
    if math.isnan(estimate.margin):
        key = (
            "{cell}: {value:g} has the bounds {lower:g} and {upper:g}, but their level is not "
            "stated. Which interval are they?"
        )
        numbers = {"lower": estimate.lower, "upper": estimate.upper}
    else:
        key = (
            "{cell}: {value:g} has an error of ± {margin:g}. Is that one standard error, or half "
            "of an interval?"
        )
        numbers = {"margin": estimate.margin}
    address = layout.sheet.address(cell.row, cell.column)
    text = Message(key, cell=address, value=estimate.value, **numbers)
    flag = "--errors-are se, or a level as in --errors-are 95 (or none, to leave them out)"
    options = tuple(ERROR_OPTIONS.items())
    return Question("errors", text, options, flag, (layout.index,), cell=cell)


def ask_pooling(source: str, period: Period, years: int, sheets: Collection[int]) -> NoReturn:
    text = Message(
        "{source} has deaths for periods of {years} years, such as {period}, beside a population. "
        "Are they the sum over those years, or a yearly mean?",
        source=source,
        years=years,
        period=period.label,
    )
    flag = "--deaths sum or --deaths mean (or all-sums, if the population is summed too)"
    options = tuple(POOLING_LABELS.items())
    raise Ambiguity(Question("deaths", text, options, flag, tuple(sorted(sheets))))


def _ask_holding(
    layout: Layout, field: HeadedColumn, subject: str, cause: str, options: dict[Holding, str]
) -> NoReturn:
    heading = f", {quoted(field.heading)}," if field.heading else ""
    text = f"has a column {column_letters(field.column)}{heading} {cause}. What does it hold?"
    answers = ", ".join(
        f'"{holding.text}"' if " " in holding.text else holding.text for holding in options
    )
    flag = f'--holds "{subject}=WHAT", where WHAT is one of {answers}'
    _ask(layout, "holds", text, options, flag, subject, field.column)

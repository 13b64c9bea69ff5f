"""The wording of each question that a file can raise."""

from typing import Any, NoReturn

from engine.data.observations import MEASURE_LABELS
from engine.data.periods import Period
from engine.data.population import SEX_LABELS
from engine.data.text import listing, quoted
from engine.reading.choices import Ambiguity, Question
from engine.reading.layout.table_layout import Layout

PER_LABELS = {
    1.0: "Per person",
    1e2: "Per 100",
    1e3: "Per 1,000",
    1e4: "Per 10,000",
    1e5: "Per 100,000",
}
DECIMAL_LABELS = {".": "Point (72.5)", ",": "Comma (72,5)"}
MEASURE_OPTIONS = {measure: label.capitalize() for measure, label in MEASURE_LABELS.items()}

_SEX_FLAG = "--sex female, male or both"
_MEASURE_FLAG = "--measure ex, mx, qx, deaths, exposure or population"


def _ask(
    layout: Layout, topic: str, text: str, options: dict[Any, str], flag: str, subject: str = ""
) -> NoReturn:
    sentence = f"{layout.sheet.title} {text}"
    question = Question(topic, sentence, tuple(options.items()), flag, (layout.index,), subject)
    raise Ambiguity(question)


def ask_sex(layout: Layout) -> NoReturn:
    clash = layout.surroundings.sex_clash
    cause = f"contradicts itself about the sex: {clash}" if clash else "does not state the sex"
    _ask(layout, "sex", f"{cause}. Is it for females, males or both?", SEX_LABELS, _SEX_FLAG)


def ask_sex_label(layout: Layout, label: str) -> NoReturn:
    text = f"has {quoted(label)} in its column for sex. Which sex is that?"
    _ask(
        layout, "sex_labels", text, SEX_LABELS, f"--sex-label {label}=female (or male, both)", label
    )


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
    _ask(layout, "column", text, options, f'--column "{headings[0]}" or another')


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

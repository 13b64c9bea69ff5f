"""Good tables in disguise give their own numbers, a question or a refusal: never other numbers.

Labels become unknown words, columns are shuffled, and codes and other indicators are added.
"""

import csv
import io
import itertools
import random
from collections import Counter
from dataclasses import dataclass

import pytest

from engine.data.location import SEXES
from engine.data.observed.observations import MEASURES
from engine.errors import DataError
from engine.reading.choices import Choices
from engine.reading.holdings import HEADINGS as HEADINGS_ACROSS
from engine.reading.holdings import Holding, Role
from engine.reading.layout.headed_columns import column_key
from engine.reading.omissions import Reason
from tests.support.data import reading_of

COUNTRIES = {"Sweden": 752, "Peru": 604, "Kenya": 404, "Japan": 392, "Chile": 152}
PROVINCES = dict.fromkeys(["Northby", "Southby", "Glenby", "Llanby", "Eastby"])
SEX_WORDS = {"female": "Females", "male": "Males", "both": "Both sexes"}
TITLES = {"ex": "Life expectancy", "mx": "Death rates"}
ROLES = {"place": Role.LOCATION, "sex": Role.SEX, "year": Role.PERIOD, "age": Role.AGE}
HEADINGS = {"place": "Location", "sex": "Sex", "year": "Year", "age": "Age"}
OTHERS = {
    "Total fertility": lambda random, value: round(random.uniform(1.2, 6), 2),
    "GDP per capita": lambda random, value: round(random.uniform(500, 60_000), 1),
    "Infant mortality": lambda random, value: round(random.uniform(25, 90), 1),
    "Literacy": lambda random, value: round(random.uniform(55, 94), 1),
    "Healthy life expectancy": lambda random, value: round(0.87 * value, 4),
}


@dataclass
class Column:
    heading: str
    cells: list
    holding: Holding
    truths: list | None = None  # (place, sex, year, age) of each cell, in a column of values


def true_value(measure, place, sex, year, age):
    level = 66 + 3 * place + 0.2 * (year - 2010) + {"female": 3, "male": -3, "both": 0.1}[sex]
    if measure == "ex":
        return round(level * (1 - age / 88) + 0.013, 2)
    return round(0.0004 + 2.718 ** (0.095 * (age - level)) / 14, 6)


def good_table(random):
    measure = random.choice(["ex", "ex", "mx"])
    places = random.choice([COUNTRIES, PROVINCES])
    names = list(places)[: random.choice([1, 2, 3, 5])]
    levels = {
        "place": list(range(len(names))),
        "sex": random.choice([["female"], ["female", "male"], ["both", "male", "female"]]),
        "year": list(range(2010, 2010 + random.choice([1, 2, 4]))),
        "age": random.choice([[0], [0], [0, 65]]) if measure == "ex" else [0, 1, *range(5, 90, 5)],
    }
    words = {"place": names.__getitem__, "sex": SEX_WORDS.get, "year": str, "age": str}
    across = random.choice([None, "sex", "year", "place"])
    down = [key for key in levels if key != across]
    rows = [dict(zip(down, row, strict=True)) for row in itertools.product(*map(levels.get, down))]
    columns = [
        Column(HEADINGS[key], [words[key](row[key]) for row in rows], Holding(ROLES[key]))
        for key in down
        if levels[key] != [0] or key == "place"
    ]
    is_titled = across in ("year", "place") or random.random() < 0.5
    for level in levels.get(across, [None]):
        truths = [tuple((row | {across: level})[key] for key in levels) for row in rows]
        own = words[across](level) if across else "Value" * is_titled
        heading = own if is_titled else f"{TITLES[measure]} {own}".strip()
        said = {"sex": {"sex": level}, "place": {"place": own}}.get(across, {})
        cells = [true_value(measure, *truth) for truth in truths]
        columns.append(Column(heading, cells, Holding(measure=measure, **said), truths))
    return measure, TITLES[measure] * is_titled, columns, [(name, places[name]) for name in names]


def unknown_word(random):
    syllables = ("zu", "qa", "vok", "xil", "bru", "kyt", "jeh", "wum", "ož", "ğül")
    return "".join(random.choices(syllables, k=4)).capitalize()


def with_additions(random, columns):
    values = next(column for column in columns if column.truths)
    nothing = Holding(Role.IGNORED)
    for heading in random.sample(sorted(OTHERS), random.choice([0, 0, 1, 2])):
        columns.append(Column(heading, [OTHERS[heading](random, v) for v in values.cells], nothing))
    for _ in range(random.choice([0, 1, 1, 2])):
        codes = random.sample(random.choice([range(11, 95), range(100, 900), range(4, 41, 4)]), 5)
        by_place = [codes[truth[0]] for truth in values.truths]
        cells = random.choice([by_place, by_place, list(range(1, len(by_place) + 1))])
        columns.append(Column(random.choice(["Code", "Id", ""]), cells, nothing))
    return columns


def disguised(seed):
    rng = random.Random(seed)
    measure, title, columns, places = good_table(rng)
    columns, share, words = with_additions(rng, columns), rng.choice([0, 0.3, 0.6, 1]), {}

    def hidden(text):
        if isinstance(text, str) and text[:1].isalpha():
            return words.setdefault(text, unknown_word(rng) if rng.random() < share else text)
        return text

    if rng.random() < 0.6:
        rng.shuffle(columns)
    rows = zip(*([hidden(text) for text in (x.heading, *x.cells)] for x in columns), strict=True)
    text = io.StringIO()
    csv.writer(text).writerows([[hidden(title)], *rows])
    truths = {
        (row + 2, index): (*truth, value)
        for index, column in enumerate(columns)
        if column.truths
        for row, (truth, value) in enumerate(zip(column.truths, column.cells, strict=True))
    }
    return text.getvalue(), measure, columns, truths, places, words


def assert_right(reading, measure, truths, places, words, is_whole=True):
    observations = reading.settled()
    found = {}
    for record in observations.records:
        cell = (int(record["row"]), int(record["column"]))
        assert cell in truths and MEASURES[record["measure"]] == measure
        place, (name, code) = observations.locations[record["location"]], places[truths[cell][0]]
        is_nameless = place.code is None and (len(places) == 1 or not is_whole)
        assert place.name in (name, words.get(name)) or is_nameless
        assert place.code in (code, None)
        key = (SEXES[record["sex"]], int(record["start"]), int(record["age"]))
        found[cell] = (truths[cell][0], *key, float(record["value"]))
    assert found == truths if is_whole else found.items() <= truths.items()
    assert Reason.UNACCOUNTED not in reading.accounts[0].omitted


def true_answer(question, measure, columns, truths, words):
    """What a user who knows the table picks. None if no answer is true."""
    meant = {hidden: word for word, hidden in words.items()}
    sexes = {truth[1] for truth in truths.values()}
    if question.subject == HEADINGS_ACROSS:
        named = [words.get(column.heading) for column in columns if not column.truths]
        return (
            None if any(f"“{name}”" in question.text for name in named) else Holding(Role.LOCATION)
        )
    if question.topic == "holds":
        return columns[question.cell.column].holding
    if question.topic == "sex_labels":
        return {word: sex for sex, word in SEX_WORDS.items()}.get(meant.get(question.subject))
    if question.topic == "column":
        headings = [words.get(column.heading) for column in columns if column.truths]
        return next((each for each, _ in question.options if each in headings), None)
    return {"measure": measure, "sex": sexes.pop() if len(sexes) == 1 else None}.get(question.topic)


def outcome(seed):
    text, measure, columns, truths, places, words = disguised(seed)
    choices, result = Choices(), "right"
    reading = reading_of(text)
    while question := reading.question:
        answer, result = true_answer(question, measure, columns, truths, words), "answered"
        if answer is None:
            break
        assert choices.answering(question, answer) != choices, "asked twice"
        choices = choices.answering(question, answer)
        reading = reading_of(text, choices=choices)
    try:
        assert_right(reading, measure, truths, places, words, not choices.of_sheet(0).column)
    except DataError:
        holds = {column_key(index): column.holding for index, column in enumerate(columns)}
        labels = {words[word]: word for word in SEX_WORDS.values() if word in words}
        told = reading_of(text, holds=holds, labels=labels, header_row=1)
        assert_right(told, measure, truths, places, words)
        return "told"
    return result


@pytest.mark.parametrize("first", [0, 150])
def test_right_at_once_or_after_true_answers_or_once_each_column_is_explained(first):
    outcomes = Counter(outcome(seed) for seed in range(first, first + 150))
    assert min(outcomes["right"], outcomes["answered"]) > 30

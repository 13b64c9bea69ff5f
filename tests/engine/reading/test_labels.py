"""Columns of ages and years, also in words that are not known, and the files of words."""

import shutil

import pytest

from engine.data.observed.observations import OPEN_END
from engine.errors import DataError
from engine.reading.labels.ages import Age, ages_of
from engine.reading.labels.meanings import sexes_of
from engine.reading.labels.periods import periods_of
from engine.reading.labels.vocabulary import Vocabulary, words
from engine.resources import resource_path
from tests.support.data import reading_of, texts_of

ABRIDGED = [Age(0, 0), Age(1, 4), Age(5, 9), Age(10, 14), Age(85, OPEN_END)]


@pytest.mark.parametrize(
    "labels",
    [
        "iki 1 metų|1-4 metų|5-9 metų|10-14 metų|85 metų ir vyresni",
        "0|1-4|5-9|10-14|85 ja vanemad",
        "0-1|1-5|5-10|10-15|85+",
        "1歳未満|1～4歳|5～9歳|10～14歳|85歳以上",
        "0 jaar|1 tot 5 jaar|5 tot 10 jaar|10 tot 15 jaar|85 jaar of ouder",
        "At death, under 1 year|At death, 1 to 4|At death, 5 to 9|At death, 10 to 14|At death, 85+",
        "0|2026-01-04|2026-05-09|2026-10-14|85+",
        "0|2026-04-01|2026-09-05|2014-10-01|85+",
        "0|4-Jan|9-May|Oct-14|85+",
        "0|01. Apr|05. Sep|Okt 14|85+",
        "0|01.04.2020|05.09.2020|01.10.2014|85+",
        "0|43834|43960|44118|85+",
    ],
)
def test_age_groups(labels):
    ages = ages_of(labels.split("|"))
    assert [ages.get(label) for label in labels.split("|")] == ABRIDGED


def test_what_is_no_age():
    labels = ["0", "1-4", "5-9", "not stated 23", "2020-03-07", "ei ole teada"]
    assert list(ages_of(labels)) == labels[:3]


def test_restored_ages_are_told():
    text = "year,age,male mx\n1990,0,0.007\n1990,4-Jan,0.0004\n1990,9-May,0.0002"
    reading = reading_of(text)
    assert reading.settled().records["last_age"].tolist() == [0, 4, 9]
    assert "restored: “4-Jan” as 1-4 and “9-May” as 5-9" in texts_of(reading)


@pytest.mark.parametrize(
    ("labels", "periods"),
    [
        ("2017.5|2018.5", "2017 2018"),
        ("1952.5|1957.5", "1950-1955 1955-1960"),
        ("2011 tot 2016|2011 iki 2016|Anul 2009|2009 metai", "2011-2016 2011-2016 2009 2009"),
        ("2011JJ00|2012 г.", "2011 2012"),
    ],
)
def test_years(labels, periods):
    assert [period.label for period in periods_of(labels.split("|")).values()] == periods.split()


@pytest.mark.parametrize(("female", "male"), ["KE", "MH", "ЖМ", "KM", "FH", "WM"])
def test_initials_of_sexes_count_in_pairs(female, male):
    assert sexes_of([female, male]) == {female: "female", male: "male"}


def test_initials_that_two_languages_read_in_opposite_ways_are_not_guessed():
    assert sexes_of(["M", "V"]) == {}


def test_a_language_is_a_file(tmp_path):
    folder = shutil.copytree(resource_path("vocabulary"), tmp_path / "vocabulary")
    assert not Vocabulary(folder).pattern("sex.female").search(words("Moterys"))
    (folder / "lt.toml").write_text("[sex]\nfemale = ['moterys', 'moterų']", encoding="utf-8")
    assert Vocabulary(folder).pattern("sex.female").search(words("MOTERŲ"))
    (folder / "lt.toml").write_text("[sex]\nfemales = ['moterys']")
    with pytest.raises(DataError, match=r"lt\.toml has the key sex\.females"):
        Vocabulary(folder)

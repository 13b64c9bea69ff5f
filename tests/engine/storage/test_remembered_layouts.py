import json
import shutil
from pathlib import Path

import pytest

from engine.reading.choices import Choices, SheetChoices
from engine.reading.holdings import Holding, Role
from engine.storage.remembered_layouts import remember_layouts, remembered_layouts
from tests.support.data import as_dict, reading_of, texts_of

SAMPLE = Path(__file__).parents[2] / "formats" / "layouts-1.json"
TABLE = "Trukmė {0}\nŠalis,Metai,Kodas,Vyrai,Moterys\nPeru,{0},61.5,73.1,78.4"
SAID = SheetChoices(
    measure="ex",
    holds={"C": Holding(Role.IGNORED), "D": Holding(sex="male"), "Moterys": Holding(sex="female")},
)
NEXT = {(604, "male", 0, "2020", "ex"): 73.1, (604, "female", 0, "2020", "ex"): 78.4}


def remember(text, choices):
    remember_layouts(reading_of(text, choices=Choices(choices)).known_layouts())


def again(text):
    return reading_of(text, "next.csv", Choices(layouts=remembered_layouts()))


def test_the_next_file_of_a_layout_is_read_alike_and_that_is_told():
    assert again(TABLE.format(2020)).question
    remember(TABLE.format(2019), SAID)
    reading = again("\n" + TABLE.format(2020))
    assert as_dict(reading.settled()) == NEXT and "earlier file of its layout" in texts_of(reading)
    assert again(TABLE.format(2020).replace("Vyrai,Moterys", "Moterys,Vyrai")).question


def test_the_sample_of_version_1_opens(private_home):
    shutil.copyfile(SAMPLE, private_home / "layouts.json")
    assert as_dict(again(TABLE.format(2020)).settled()) == NEXT


def test_the_sex_of_a_whole_file_is_never_carried_over():
    text = "Metai,Reikšmė\n2019,73.1"
    for said in (SheetChoices(sex="male"), SheetChoices(holds={"B": Holding(sex="male")})):
        remember(text, said.over(SheetChoices(measure="ex")))
        assert again(text).question.topic == "sex"


def test_the_indicator_is_not_carried_below_another_title():
    text = "Tikimybės\nYear,Age,Males\n2019,0,0.004"
    remember(text, SheetChoices(measure="qx"))
    assert again(text).settled().measures == ("qx",)
    assert again(text.replace("Tikimybės", "Rodikliai")).question.topic == "measure"


def test_reading_it_without_choices_forgets_them():
    text = "Year,Age,Male mx\n2019,0,0.004"
    remember(text, SheetChoices(measure="qx"))
    assert len(remembered_layouts()) == 1
    remember(text, SheetChoices())
    assert remembered_layouts() == ()


@pytest.mark.parametrize(
    "damage", [{"headings": []}, {"holds": {"A": "?"}}, {"per": "many"}, {"labels": {"a": 1}}]
)
def test_a_damaged_entry_is_passed_over(private_home, damage):
    stored = json.loads(SAMPLE.read_text())
    stored["layouts"].insert(0, stored["layouts"][0] | damage)
    (private_home / "layouts.json").write_text(json.dumps(stored))
    assert len(remembered_layouts()) == 1


def test_a_file_of_a_newer_version_is_left_alone(private_home):
    (private_home / "layouts.json").write_text('{"format_version": 2}')
    remember(TABLE.format(2019), SAID)
    assert (private_home / "layouts.json").read_text() == '{"format_version": 2}'

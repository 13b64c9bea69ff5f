from dataclasses import replace

from engine.data.location import Location
from engine.data.population import joined
from tests.support.own import own_series


def test_adding_the_other_sex_keeps_the_earlier_years_beneath_the_first():
    females = replace(own_series(sexes=("female",)), keeps_earlier=True)
    (both,) = joined([females], [own_series(sexes=("male",))])
    assert both.sexes == ("female", "male") and both.keeps_earlier


def test_a_place_keeps_its_code_when_others_come_and_go():
    a, b, c = (own_series(location=Location(name)) for name in "ABC")
    both = joined([], [a, b])
    assert [each.code for each in both] == [9001, 9002]
    assert [each.code for each in joined(both[1:], [c, b])] == [9002, 9001]

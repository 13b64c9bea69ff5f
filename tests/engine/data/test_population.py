from dataclasses import replace

from engine.data.population import joined
from tests.support.own import own_series


def test_adding_the_other_sex_keeps_the_earlier_years_beneath_the_first():
    females = replace(own_series(sexes=("female",)), keeps_earlier=True)
    (both,) = joined([females], [own_series(sexes=("male",))])
    assert both.sexes == ("female", "male") and both.keeps_earlier

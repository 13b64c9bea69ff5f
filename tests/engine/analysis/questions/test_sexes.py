import numpy as np

from engine.analysis.questions.sexes import average_of_sexes, sex_gap
from tests.support.analysis import forecast_of


def test_average_and_gap_go_trajectory_by_trajectory_when_one_series_ends_early():
    female = forecast_of([70, 72], [[73], [75]], sex="female", cautions=("HIV",))
    male = forecast_of([64], [[65, 66], [67, 70]], cautions=("HIV", "Adjusted"))
    gap = sex_gap(female, male)
    assert list(gap.history) == [6]
    assert np.array_equal(gap.trajectories, [[7, 7], [5, 5]])
    assert gap.cautions == ("HIV", "Males: Adjusted")
    assert np.array_equal(average_of_sexes(female, male).trajectories, [[68.5, 69.5], [69.5, 72.5]])

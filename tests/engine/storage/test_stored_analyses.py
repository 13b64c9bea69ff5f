import numpy as np

from engine.analysis.adjustments import set_median, shift
from engine.analysis.analyses import Analyses, full_projection
from engine.analysis.places.regions import Region
from engine.analysis.places.weights import built_in_weights, fixed_weights
from tests.support.analysis import BHUTAN, INDIA, JAPAN, NEPAL, three_countries
from tests.support.stored import reopened


def test_no_analyses_reopen_as_none():
    assert reopened(Analyses()).is_empty


def test_reopened_analyses_give_the_same_projection():
    run = three_countries(["female", "male"])
    india = run.projection.find("356", "male")
    members = (INDIA, NEPAL, BHUTAN)
    analyses = Analyses(
        (shift(india, 1, india.future[0], india.future[3]), set_median(india, india.future[4], 70)),
        (
            Region("<b>Süd</b>/Asia", members, built_in_weights(members)),
            Region("=1+1", members, built_in_weights(members), weights_year=1990),
            Region("Own", (INDIA, JAPAN), fixed_weights({INDIA: 1, JAPAN: 2}, "weights.csv")),
            Region("Equal", (JAPAN,), None, correlated=True),
        ),
    )
    read = reopened(analyses)
    assert [region.correlated for region in read.regions] == [False, False, False, True]
    before, after = (full_projection(run, one).forecasts for one in (analyses, read))
    assert len(before) == 6 + 8
    for old, new in zip(before, after, strict=True):
        assert (old.location, old.sex, old.cautions) == (new.location, new.sex, new.cautions)
        assert np.array_equal(old.trajectories, new.trajectories)

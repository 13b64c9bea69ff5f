"""The adaptive method out of sample, on a cut-off that its constants were not chosen on."""

from engine.analysis.validation.out_of_sample import validate
from engine.bayes.settings import Settings
from engine.loading import load_panel
from engine.scores import summarise


def test_it_beats_the_classic_method_for_females_and_for_the_males_who_follow_them(shared):
    panel = load_panel([shared / f"data/wpp2019/e0{sex}.txt" for sex in "FM"])
    short = Settings(first_year=1950, chains=2, warm_up=450, max_scans=300, trajectories=1000)
    records = validate(panel, short, [2000], 4, workers=1).records
    scores = summarise(records, ["sex"]).set_index(["sex", "model"])
    for sex in ("female", "male"):
        classic, adaptive = scores.loc[sex, "bayes"], scores.loc[sex, "adaptive"]
        assert adaptive["crps"] <= 0.9 * classic["crps"]
        assert 75 <= adaptive["coverage80"] <= 87

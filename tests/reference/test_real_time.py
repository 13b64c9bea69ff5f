"""Forecasts as they could have been made from an earlier revision, judged by WPP 2024."""

from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from engine.analysis.validation.out_of_sample import values_in
from engine.analysis.validation.revisions import as_judge
from engine.bayes.fitting import run_to_end
from engine.bayes.project.caveats import is_cured_by_adaptive
from engine.bayes.project.projecting import project_few, reproject
from engine.bayes.settings import Settings
from engine.cautions import has_kind
from engine.data.location import Location
from engine.loading import load_own_series, load_panel
from engine.scores import score_forecast, summarise
from tests.support.own import own_series

SHORT = Settings(chains=2, warm_up=450, max_scans=300, trajectories=600, method="adaptive")
CENSUSES = Path(__file__).parents[1] / "cases/populations/census-in-a-pandemic.csv"


@cache
def revision(shared, name):
    return load_panel([shared / f"data/{name}/e0{sex}.txt" for sex in "FM"])


@cache
def run_of(shared, name, **changes):
    panel = revision(shared, name)
    if panel.timeline.step == 1:  # a third of the countries, for time's sake
        kept = [row for row, p in enumerate(panel.locations) if row % 3 == 0 or p.key == "275"]
        panel = panel.with_rows(kept)
    return run_to_end(panel, replace(SHORT, end_year=2030, **changes), workers=1)


def test_with_typical_errors_the_intervals_from_wpp_2008_hold(shared):
    run = run_of(shared, "wpp2008", last_year=2005)
    judge, tables = as_judge(revision(shared, "wpp2024"), run.panel), []
    for error in ("none", "typical"):
        for f in reproject(run, replace(run.settings, data_error=error)).projection.forecasts:
            scores = score_forecast(f, values_in(judge, f, f.future))
            tables.append(pd.DataFrame(scores).assign(model=error, start=f.history[-1]))
    records = pd.concat(tables, ignore_index=True).dropna(subset="observed")
    everyone, high = (
        summarise(r).set_index("model") for r in (records, records.query("start > 80"))
    )
    assert everyone.loc["none", "coverage80"] < 62
    assert 74 <= everyone.loc["typical", "coverage80"] <= 86
    assert 70 <= high.loc["typical", "coverage80"] <= 92
    assert (
        everyone.loc["typical", "intervalscore80"] <= 0.9 * everyone.loc["none", "intervalscore80"]
    )


def test_southern_africa_does_not_leap_after_its_long_crisis(shared):
    run, later = run_of(shared, "wpp2019"), revision(shared, "wpp2024")
    errors = [
        run.projection.find(key, sex).median[0] - later.values[sex][later.row(key), -4:].mean()
        for key in ("72", "426", "710", "716", "748")
        for sex in ("female", "male")
    ]
    assert np.abs(errors).mean() < 2
    classic = project_few(run, ["748"], replace(run.settings, method="classic"))
    eswatini = classic.find("748", "male").cautions
    assert has_kind(eswatini, "long-decline") and not any(map(is_cured_by_adaptive, eswatini))


def test_a_sudden_crisis_still_passes(shared):
    palestine = run_of(shared, "wpp2024").projection.find("275", "male")
    assert palestine.history[-1] < 60 and palestine.median[-1] > 72


@pytest.mark.parametrize("world", ["wpp2019", "wpp2024"])
def test_a_census_in_the_pandemic_costs_next_to_nothing_in_either_world(shared, world):
    (first,) = load_own_series([CENSUSES]).series
    earlier = {1970: 50.2, 1984: 53.8, 2000: 60.3, 2010: 63.4}
    second, without = (
        own_series(values, Location(name), ["female"])
        for name, values in (("With", earlier | {2021: 64.0}), ("Without", earlier))
    )
    run, keys = run_of(shared, world), [each.location.key for each in (first, second, without)]
    run = replace(run, own=(first, second, without))
    made = project_few(run, keys, replace(run.settings, end_year=2070))
    first, second, without = (made.find(key, "female").median for key in keys)
    assert first[2030 - 2022] == pytest.approx(80, abs=0.6)
    assert second[-1] == pytest.approx(without[-1], abs=1.5)

from dataclasses import replace

import numpy as np
import pytest

from engine.analysis.validation import past_projections
from engine.analysis.validation.past_projections import PastProjector
from engine.data.calendar import Timeline
from engine.errors import ModelError
from engine.rates.backtest import backtest
from engine.rates.fitting import fit_model
from engine.rates.patterns.built_in import built_in_rates
from engine.rates.preparation import cut_years
from engine.rates.settings import RatesSettings
from engine.storage.run_file import Study, load_study, save_study
from tests.support.bayes import quick_settings, small_panel, small_run
from tests.support.rates import ABRIDGED, PLACE, simulated

BAYESIAN = RatesSettings("bayesian", trajectories=100)


def scored(data, panel, held_back, run=None, choices=(BAYESIAN,)):
    projector = PastProjector(panel, run.settings if run else quick_settings(), run, workers=1)
    return backtest([data], ["female"], choices, held_back, projector=projector)


def test_no_held_back_year_of_the_world_or_the_population_is_seen(monkeypatch):
    forecasts = []

    def watched(*arguments, **options):
        results = fit_model(*arguments, **options)
        forecasts.append(results[0].fit.central())
        return results

    monkeypatch.setattr("engine.rates.backtest.fit_model", watched)
    data, panel = simulated(ages=ABRIDGED), small_panel(("female",))
    result = scored(data, panel, 2)
    later_world = panel.values["female"] - 9 * (panel.timeline.ends > 2017)
    later_deaths = data.deaths * np.where(data.timeline.ends > 2017, 2, 1)
    changed = replace(data, deaths=later_deaths, rates=later_deaths / data.exposures)
    other = scored(changed, replace(panel, values={"female": later_world}), 2)
    assert np.array_equal(forecasts[0], forecasts[2])  # from 2017
    assert not np.allclose(forecasts[1], forecasts[3])  # from 2018
    assert result.table.n.tolist() == [2, 1] and "through 2015 only" in result.notes[0]
    assert (result.table.mae_e0 < 0.6).all() and (other.table.mae_e0 > 3).all()
    assert "converged" in result.cautions[0]


def test_a_run_that_ends_early_enough_is_not_fitted_again(monkeypatch, tmp_path):
    run = small_run()
    monkeypatch.setattr(past_projections, "run_or_reuse", None)
    data = simulated(ages=ABRIDGED, periods=8, step=5, size=1e7)
    data = replace(data, timeline=Timeline(1990, 5, 8, 5))
    choices = (BAYESIAN, replace(BAYESIAN, model="lee-miller", decay=None))
    result = scored(data, run.panel, 2, run, choices)
    assert result.table.horizon.tolist() == [5, 10] * 2 and (result.table.mae_e0 < 2).all()

    save_study(tmp_path / "run.h5", Study(backtest=result))
    again = load_study(tmp_path / "run.h5").backtest
    assert again.table.equals(result.table) and again.is_of([data], ["female"], choices)
    assert (again.origins, again.notes) == (result.origins, result.notes)
    assert again.cautions == result.cautions
    assert not again.is_of([data], ["female"], choices[:1])


def test_uneven_dates_start_only_where_there_are_data():
    data = cut_years(simulated(ages=ABRIDGED, size=1e7), None, None)
    kept = np.isin(data.timeline.starts, [1980, 1986, 1991, 2001, 2011, 2019])
    data = replace(data, rates=np.where(kept, data.rates, np.nan), deaths=None, exposures=None)
    result = scored(data, small_panel(("female",)), 10)
    assert result.table[["horizon", "n"]].to_numpy().tolist() == [[8, 1], [10, 1], [18, 1]]


def test_built_in_rates_are_no_observations_to_score():
    with pytest.raises(ModelError, match="own death rates"):
        backtest(built_in_rates(PLACE), ["female"], [BAYESIAN], 1)


def test_one_world_serves_populations_that_end_decades_apart():
    """Also where the settings' own last year lies beyond all that is scored."""
    data = simulated(ages=ABRIDGED, size=1e7)
    projector = PastProjector(small_panel(("female",)), quick_settings(last_year=2020), workers=1)
    for population in (cut_years(data, None, 1995), data):
        result = backtest([population], ["female"], [BAYESIAN], 1, projector=projector)
        assert result.table.n.tolist() == [1] and result.table.mae_e0[0] < 1

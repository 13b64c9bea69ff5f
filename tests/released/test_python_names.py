"""Every Python name that commits 8672a3e and 8b5077b documented, with the arguments that it took.

This file passes at the later one too. Add to it for a later release, and take nothing out.
"""

import inspect
from importlib import import_module

import numpy as np
import pytest

from engine.analysis.analyses import full_projection
from engine.bayes.fitting import run_to_end
from engine.bayes.settings import Settings
from engine.data.examples import load_example
from engine.errors import LifeGUIError
from engine.loading import load_mortality, load_panel
from engine.projection import Forecast, Projection
from engine.rates.fitting import fit_model
from engine.rates.settings import RatesSettings
from engine.storage.run_file import Study, load_study, save_study
from engine.storage.tables import cautions_of, summary_table
from tests.support.rates import simulated

# A star marks the first argument that has a default.
ARGUMENTS = {
    "engine.loading.load_panel": "paths *sex progress choices wanted",
    "engine.loading.load_mortality": "paths *sex progress choices",
    "engine.data.examples.load_example": "*key",
    "engine.bayes.settings.Settings": """*preset sexes male_method first_year last_year end_year
        five_year_means skipped_years priors country_bounds outliers variance chains warm_up
        max_scans trajectories seed method crisis_years local_crises""",
    "engine.bayes.fitting.run_to_end": "panel settings *workers progress",
    "engine.rates.settings.RatesSettings": """*model first_year last_year end_year first_age
        open_age jump_off refit_index optimal_period components decay convergence error_rounds
        trajectories seed smooth_old_ages graduation leave_out_shock paper_intervals""",
    "engine.rates.fitting.fit_model": "population sexes settings *projection progress",
    "engine.projection.Projection": "forecasts model *measure cautions",
    "engine.projection.Forecast": "location sex timeline history trajectories *cautions trend",
    "engine.storage.run_file.Study": """*run analyses rates panel settings scenarios overlays
        validation own_series viewpoint chart_texts backtest""",
    "engine.storage.run_file.load_study": "path",
    "engine.storage.run_file.save_study": "path study *progress",
    "engine.analysis.analyses.full_projection": "run analyses *progress",
    "engine.storage.tables.summary_table": "projection *intervals",
    "engine.storage.tables.cautions_of": "projection *forecasts",
}


@pytest.mark.parametrize("name", ARGUMENTS)
def test_arguments_keep_their_names_order_and_need(name):
    module, _, member = name.rpartition(".")
    signature = inspect.signature(getattr(import_module(module), member))
    released = ARGUMENTS[name].replace("*", "").split()
    assert list(signature.bind(*released).arguments) == released
    signature.bind(**dict.fromkeys(ARGUMENTS[name].partition("*")[0].split()))


def test_a_program_projects_saves_and_reopens(tmp_path):
    settings = Settings(first_year=2000, end_year=2050, warm_up=100, max_scans=100, chains=2)
    run = run_to_end(load_example(), settings, workers=1)
    save_study(tmp_path / "run.h5", Study(run))
    study = load_study(tmp_path / "run.h5")
    projection = full_projection(study.run, study.analyses)
    japan = projection.find("392", "female")
    assert isinstance(projection, Projection) and isinstance(japan, Forecast)
    assert summary_table(projection).equals(summary_table(run.projection))
    assert len(summary_table(projection, history=True)) > len(summary_table(projection))
    lower, upper = japan.interval(80)
    assert np.array_equal(japan.quantiles([0.5])[0], japan.median)
    assert (lower < japan.mean).all() and (japan.mean < upper).all()
    assert not run.converged and "Not converged" in "\n".join(cautions_of(projection))


def test_a_program_reads_rates_and_fits_a_model(tmp_path):
    data, path = simulated(size=1e6), tmp_path / "rates.csv"
    rows = (
        f"Denmark,{period.start},{age},{data.rates[age, t]:.6f}\n"
        for t, period in enumerate(data.timeline)
        for age in data.ages
    )
    path.write_text("country,year,age,mx\n" + "".join(rows))
    population = load_mortality([path], "female")
    (result,) = fit_model(population, ["female"], RatesSettings("lee-miller", end_year=2030))
    observed = load_panel([path], "female").values["female"][0, -1]
    assert result.central()[0] == pytest.approx(observed, abs=0.5)
    assert result.life_expectancy(age=0).median == pytest.approx(result.central(), abs=0.3)


def test_a_refusal_is_of_the_one_type(tmp_path):
    with pytest.raises(LifeGUIError, match=r"missing\.csv"):
        load_panel([tmp_path / "missing.csv"])

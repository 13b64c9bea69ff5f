"""Aggregation and crossovers in Raftery et al. (2013), on the males of WPP 2008 through 2010."""

import numpy as np
import pandas as pd
import pytest

from engine.analysis.analyses import Analyses, region_forecasts
from engine.analysis.places.correlation import correlated_projection
from engine.analysis.places.members import find_members
from engine.analysis.places.regions import Region, membership
from engine.analysis.places.weights import fixed_weights, imported_weights
from engine.analysis.questions.crossovers import crossovers
from engine.data.calendar import Period
from engine.loading import load_population

PERCENTAGES = {
    "India": 75.1,
    "Pakistan": 10.5,
    "Bangladesh": 9.9,
    "Nepal": 1.7,
    "Afghanistan": 1.5,
    "Sri Lanka": 1.3,
    "Bhutan": 0.04,
    "Maldives": 0.02,
}


@pytest.fixture
def members(wpp2008_run):
    return find_members(PERCENTAGES, wpp2008_run.projection.locations)


def test_south_asia_with_the_papers_weights(wpp2008_run, members):
    weights = fixed_weights(dict(zip(members, PERCENTAGES.values(), strict=True)), "the paper")
    (region,) = region_forecasts(wpp2008_run, Analyses(), Region("South Asia", members, weights))
    column = region.future.index(Period(2045, 2050))
    median, lower, upper = region.quantiles([0.5, 0.1, 0.9])[:, column]
    # The paper has only a figure; these are of an independent implementation.
    assert median == pytest.approx(71.2, abs=1)
    assert (lower, upper) == pytest.approx((67.7, 74.5), abs=1.5)


def test_the_uns_population_file_is_summed_over_ages_and_read_mid_period(
    shared, wpp2008_run, members
):
    path = shared / "data" / "wpp2008" / "popM.txt"
    weights = imported_weights(load_population([path]))
    parts = membership(Region("South Asia", members, weights), wpp2008_run.projection, "male")
    totals = pd.read_csv(path, sep="\t").groupby("country_code")[["2005", "2010"]].sum()
    males = totals.loc[[member.code for member in members]].mean(axis=1)
    assert np.allclose(parts.shares[:, parts.observed - 1], males / males.sum())


def test_correlated_errors_leave_the_members_quantiles_unchanged(wpp2008_run, members):
    again = correlated_projection(wpp2008_run, [member.key for member in members]).forecasts
    assert len(again) == 8
    for new in again:
        old = wpp2008_run.projection.find(new.location.key, "male")
        differences = new.quantiles([0.1, 0.5, 0.9]) - old.quantiles([0.1, 0.5, 0.9])
        standard_error = 1.71 * np.sqrt(2 / 2000) * old.trajectories.std(axis=0)
        assert (np.abs(differences) < 4 * standard_error).all()


def test_crossovers_over_55_years(wpp2008_run):
    keys = {place.key for place in wpp2008_run.fits[0].locations}
    found = crossovers(wpp2008_run.projection, "male", 55, keys)
    assert found.pairs == 12_403
    shares = (found.observed, found.predicted, found.among_medians)
    assert shares == pytest.approx((0.34, 0.24, 0.11), abs=0.03)

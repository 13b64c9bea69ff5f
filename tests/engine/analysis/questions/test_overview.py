import numpy as np

from engine.analysis.questions.overview import location_table, quantile_by_location
from engine.data.calendar import Period
from engine.exports.tables import summary_table
from tests.support.analysis import three_countries

PROJECTION = three_countries(["female", "male"]).projection


def test_the_table_of_all_locations_has_the_numbers_of_the_export():
    table = location_table(PROJECTION, "male", Period(2030, 2035))
    exported = summary_table(PROJECTION).query("sex == 'male' and period == '2030-2035'")
    columns = ["location", "median", "lower80", "upper80", "lower95", "upper95"]
    assert np.allclose(table[columns[1:]], exported[columns[1:]], rtol=0, atol=1e-10)
    assert list(table["location"]) == list(exported["location"])
    assert table.loc["392", "gain"] == table.loc["392", "median"] - 80


def test_the_map_has_observations_then_quantiles_then_nothing():
    assert quantile_by_location(PROJECTION, "female", Period(2005, 2010))["356"] == 65
    upper = quantile_by_location(PROJECTION, "male", Period(2015, 2020), 0.9)["524"]
    assert np.isclose(upper, np.quantile(PROJECTION.find("524", "male").trajectories[:, 0], 0.9))
    assert quantile_by_location(PROJECTION, "male", Period(2100, 2105)) == {}

"""One of each thing that a user can make, on a run that is as small as can be."""

from dataclasses import replace
from functools import cache

import numpy as np

from engine.analysis.adjustments import shift
from engine.analysis.chart_texts import ChartTexts, Heading
from engine.analysis.editing import renamed, with_every_area, with_population
from engine.analysis.places.areas import subdivide
from engine.analysis.places.regions import Region
from engine.analysis.places.weights import built_in_weights
from engine.analysis.scenarios.overlays import Overlay
from engine.analysis.scenarios.scenario import scenario_of
from engine.analysis.validation.kept import keep_validation
from engine.analysis.validation.out_of_sample import validate
from engine.bayes.fitting import run_to_end
from engine.data.calendar import Period, Timeline
from engine.data.location import Location
from engine.data.population import Population, joined
from engine.loading import typed_ages, typed_areas
from engine.loading.corrections import with_typed_value
from engine.rates.backtest import backtest
from engine.rates.fitting import fit_model
from engine.rates.settings import RatesSettings
from tests.support.analysis import INDIA, NEPAL, panel_of
from tests.support.bayes import COUNTRIES, quick_settings, small_panel
from tests.support.rates import ABRIDGED, simulated

KEY = INDIA.key
_RATES = RatesSettings(end_year=2025, trajectories=100)


@cache
def tiny_run():
    places = [Location(*country) for country in COUNTRIES[2:12]]
    panel = small_panel(("female",), Timeline(1990, 5, 6, 5), places)
    settings = quick_settings(chains=2, trajectories=100, end_year=2030, variance="constant")
    return run_to_end(panel, settings, workers=1)


@cache
def _validation():
    panel, settings = tiny_run().panel, tiny_run().settings
    return keep_validation(validate(panel, settings, [2015], 1, workers=1), panel, settings)


def _death_rates():
    return [simulated(ages=ABRIDGED, periods=14)]


def adjust(state):
    india = state.projection.find(KEY, "female")
    made = shift(india, 1.5, india.future[0], india.future[-1])
    state.set_analyses(state.analyses.with_adjustments([made]))


def add_region(state):
    region = Region("Süd", (INDIA, NEPAL), built_in_weights((INDIA, NEPAL)))
    state.set_analyses(state.analyses.with_region(region))


def add_areas(state):
    world = state.run.panel
    kerala = {Location("Kerala"): world.values["female"][world.row(KEY)] + 4}
    areas = subdivide(INDIA, panel_of(kerala, world.timeline, ("female",)))
    state.set_populations("adding the areas of India", joined(state.own_series, areas))


def add_own_series(state):
    censuses = {Period(year, year): e0 for year, e0 in ((1991, 60), (2002, 63.5), (2018, 67))}
    series = Population.of(Location("Atlantis"), {"female": censuses}, "censuses.xlsx")
    state.change("adding Atlantis", own_series=joined(state.own_series, [series]))


def type_errors(state):
    _edit(state, _atlantis(state).with_error(0.75))


def type_life_table(state):
    ages = ("0", "1-4", *(f"{age}-{age + 4}" for age in range(5, 80, 5)), "80+")
    rates = (0.04, 0.003, *(0.0006 * 1.4**step for step in range(15)), 0.15)
    rows = [[age, str(rate), *[""] * 5] for age, rate in zip(ages, rates, strict=True)]
    own = _atlantis(state)
    tables = typed_ages.tables_in(own.location, Period(2010, 2010), "mx", rows)
    _edit(state, typed_ages.with_tables(own.location, own, None, tables))


def type_provinces(state):
    rows = [
        [name, "2018", e0, "0.5", *[""] * 4, people]
        for name, e0, people in (("North", "69", "300000"), ("South", "66.5", "100000"))
    ]
    own, _ = typed_areas.with_rows(state.own_series, _atlantis(state).location, rows)
    state.set_populations("editing the areas of Atlantis", own)


def scale_provinces(state):
    own = with_every_area(state.own_series, _atlantis(state).location, scaled=True)
    state.set_populations("the change of scaling to Atlantis", own)


def rename_nation(state):
    own, moves = renamed(state.own_series, _atlantis(state).location, Location("Lemuria"))
    state.set_populations("renaming Atlantis", own, moves)


def _atlantis(state):
    return next(each for each in state.own_series if each.location.name == "Atlantis")


def _edit(state, changed):
    state.set_populations("editing Atlantis", with_population(state.own_series, changed))


def keep_scenario(state):
    kept = replace(scenario_of("Higher", state.run, state.analyses).kept(), shown=True)
    state.change("keeping the scenario “Higher”", scenarios=(kept,))


def switch_method(state):
    state.set_settings(replace(state.settings, method="adaptive"))


def add_overlay(state):
    theirs = panel_of({INDIA: np.array([70.0, 71.0])}, Timeline(2020, 5, 2, 5), ("female",))
    state.change("adding “Theirs”", overlays=(Overlay("Theirs", theirs),))


def edit_chart(state):
    texts = ChartTexts({("fan", KEY, "female"): Heading("Our outlook")}, {"Data: x.": "Our office"})
    state.change("editing the chart", chart_texts=texts)


def validate_model(state):
    state.change("the validation", validation=_validation())


def forecast_rates(state):
    state.set_rates(tuple(fit_model(_death_rates(), ["female"], _RATES)))


def backtest_rates(state):
    state.change("the backtest", backtest=backtest(_death_rates(), ["female"], [_RATES], 2))


def correct_value(state):
    row = state.panel.row(KEY)
    state.set_panel(with_typed_value(state.panel, "female", row, 2, "61.25"), "the correction")


def change_setting(state):
    state.set_settings(replace(state.settings, first_year=1995))


CHANGES = (
    (adjust, "adding the adjustment of India", "projections", ("fan_chart",)),
    (add_region, "adding the region Süd", "regions", ()),
    (add_areas, "adding the areas of India", "projections", ("all_locations",)),
    (add_own_series, "adding Atlantis", "projections", ("all_locations",)),
    (type_errors, "editing Atlantis", "country", ("life_expectancy",)),
    (type_life_table, "editing Atlantis", "country", ("by_age",)),
    (type_provinces, "editing the areas of Atlantis", "country", ("areas",)),
    (scale_provinces, "the change of scaling to Atlantis", "country", ("areas",)),
    (rename_nation, "renaming Atlantis", "country", ("areas",)),
    (keep_scenario, "keeping the scenario “Higher”", "projections", ("scenarios",)),
    (switch_method, "the change of method", "projections", ("scenarios",)),
    (add_overlay, "adding “Theirs”", "projections", ("fan_chart",)),
    (edit_chart, "editing the chart", "projections", ("fan_chart",)),
    (validate_model, "the validation", "validation", ()),
    (forecast_rates, "the age-specific forecast", "age_specific", ()),
    (backtest_rates, "the backtest", "age_specific", ("backtest",)),
    (correct_value, "the correction", "data", ()),
    (change_setting, "the change of first year of data", "settings", ()),
)
"""Each with its name in the Edit menu, and the tab and pages on which it is seen."""

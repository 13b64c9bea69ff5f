import gc
import weakref
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QGuiApplication, QWheelEvent

from engine.analysis.places.areas import subdivide
from engine.analysis.places.regions import Region
from engine.bayes.model.curve import expected_gain
from engine.bayes.project.projecting import UNCONVERGED_CAUTION
from engine.data.calendar import Timeline
from engine.data.location import Location
from engine.storage.run_file import save_study
from engine.storage.study import Study
from lifegui.tabs.projections.tab import ProjectionsTab
from lifegui.work import tasks
from tests.support.analysis import panel_of
from tests.support.bayes import small_run
from tests.support.charts import awkward_run, choose, labels, layer, screen_column, trigger

JAPAN, INDIA = Location("Japan", 392), Location("India", 356)
IN_2045_2050 = 5


def paths(key="392", sex="female"):
    return awkward_run().projection.find(key, sex).trajectories.astype(float)


def opened(tab, view):
    tab.views.setCurrentWidget(view)
    return view


def shape_values(view):
    (shapes,) = view.chart.figure.layers
    return {shape.key: value for shape, value in zip(shapes.shapes, shapes.values, strict=True)}


def test_without_a_projection_it_offers_to_run(state, show, qtbot):
    tab = show(ProjectionsTab(state))
    with qtbot.waitSignal(state.run_requested):
        qtbot.mouseClick(tab.run_button, Qt.MouseButton.LeftButton)
    state.set_run(awkward_run())
    assert not tab.empty.isVisible()
    assert tab.fan.chart.figure.title == "=1+1, females"
    state.set_run(None)
    assert tab.empty.isVisible()


def test_searching_shows_that_locations_quantiles_in_chart_and_table(tab, qtbot):
    qtbot.keyClicks(tab.locations.search, "lat\r")
    choose(tab.fan.sex_choice, "Males")
    choose(tab.fan.intervals, "90% interval")
    figure, expected = tab.fan.chart.figure, np.quantile(paths("428", "male"), 0.05, axis=0)
    assert figure.title == "Latvia, males"
    assert labels(figure) == ["90% interval", "Observed", "Median"]
    np.testing.assert_allclose(layer(figure, "90% interval").lower[1:], expected)
    assert screen_column(tab.fan.table, "lower90") == [f"{value:.2f}" for value in expected]


def test_every_chart_carries_the_cautions(tab, state, settle):
    state.set_location("404")
    (own,) = awkward_run().projection.find("404", "female").cautions
    for view in (tab.fan, tab.sexes, tab.compare, tab.model):
        kinds = getattr(opened(tab, view), "kind", None)
        for index in range(kinds.count() if kinds else 1):
            if kinds:
                kinds.setCurrentIndex(index)
            settle()
            view.chart.grab()
            assert {UNCONVERGED_CAUTION, own} <= set(view.chart.figure.cautions)
    assert UNCONVERGED_CAUTION in opened(tab, tab.map).chart.figure.cautions


def test_lines_can_be_added_and_taken_off(tab, settle):
    for text in ("Typical", "Sample", "Best", "UN medium"):
        trigger(tab.fan.lines.menu(), text)
    figure = tab.fan.chart.figure
    assert (paths() == layer(figure, "Typical trajectory").y[1:]).all(axis=1).any()
    assert layer(figure, "20 trajectories").y.shape == (20, 17)
    np.testing.assert_allclose(
        np.diff(layer(figure, "Best practice (+1.11 per five years)").y), 1.11
    )
    trigger(tab.fan.lines.menu(), "Typical")
    assert set(labels(figure)) - set(labels(tab.fan.chart.figure)) == {"Typical trajectory"}


def test_another_run_is_overlaid_with_its_own_cautions(tab, state, dialogs, settle, tmp_path):
    save_study(tmp_path / "earlier.h5", Study(small_run()))
    dialogs.will_choose(tmp_path / "earlier.h5")
    trigger(tab.fan.lines.menu(), "Another run")
    settle()
    figure, other = tab.fan.chart.figure, small_run().projection.find("392", "female")
    np.testing.assert_allclose(layer(figure, "earlier: median").y[1:], other.median)
    assert f"earlier: {UNCONVERGED_CAUTION.finding}" in figure.cautions
    state.set_location("name:=1+1")
    assert "earlier has no values for this location" in tab.fan.chart.figure.note


def test_the_gap_and_the_average_are_taken_trajectory_by_trajectory(tab):
    view, female, male = opened(tab, tab.sexes), paths(), paths(sex="male")
    for kind, combined in (
        ("Gap between the sexes", female - male),
        ("Average of the sexes", (female + male) / 2),
    ):
        choose(view.kind, kind)
        upper = layer(view.chart.figure, "80% interval").upper[1:]
        np.testing.assert_allclose(upper, np.quantile(combined, 0.9, axis=0), atol=1e-4)
        assert screen_column(view.table, "upper80") == [f"{value:.2f}" for value in upper]
    choose(view.kind, "Females against males")
    points = layer(view.chart.figure, "Trajectories")
    np.testing.assert_array_equal(
        [points.x, points.y], [female[:, IN_2045_2050], male[:, IN_2045_2050]]
    )


def test_a_run_of_one_sex_says_why_the_sexes_cannot_be_compared(tab, state):
    view = opened(tab, tab.sexes)
    state.set_run(small_run(("male",)))
    assert view.chart.figure is None and "both females and males" in view.chart.placeholder.text()
    assert opened(tab, tab.fan).chart.figure.title == "Japan, males"


def test_ticked_locations_are_compared_and_keep_their_colours(tab, qtbot):
    view = opened(tab, tab.compare)
    qtbot.keyClicks(view.locations.search, "chile\r")
    figure = view.chart.figure
    assert [layer(figure, name).colour for name in ("Japan", "Chile")] == [0, 1]
    np.testing.assert_allclose(layer(figure, "Chile").y[1:], np.median(paths("152"), axis=0))
    view.clear_button.click()
    assert "Tick" in view.chart.placeholder.text()


def test_the_gain_curve_is_the_median_over_the_countrys_draws(tab):
    figure, posterior = opened(tab, tab.model).chart.figure, awkward_run().posteriors["female"]
    curve, draws = layer(figure, "Median"), posterior.countries[posterior.locations.index(JAPAN)]
    np.testing.assert_allclose(curve.y, np.median(expected_gain(curve.x[:, None], draws), axis=1))
    history = awkward_run().projection.find("392", "female").history
    np.testing.assert_allclose(layer(figure, "Observed gains").y, np.diff(history))


def test_the_path_of_the_curve_takes_its_gains_step_by_step(tab):
    view, posterior = opened(tab, tab.model), awkward_run().posteriors["female"]
    choose(view.kind, "Path of the curve")
    path = layer(view.chart.figure, "Curve of the median parameters").y
    medians = np.median(posterior.countries[posterior.locations.index(JAPAN)], axis=0)
    assert path[0] == layer(view.chart.figure, "Observed").y[0]
    np.testing.assert_allclose(np.diff(path), expected_gain(path[:-1], medians), atol=1e-5)


def test_a_region_can_be_browsed_but_has_no_curve(tab, state, qtbot):
    state.set_analyses(state.analyses.with_region(Region("Pair", (JAPAN, INDIA), None)))
    qtbot.keyClicks(tab.locations.search, "pair\r")
    expected = np.median((paths() + paths("356")) / 2, axis=0)
    np.testing.assert_allclose(layer(tab.fan.chart.figure, "Median").y[1:], expected, atol=1e-4)
    assert "no curve of its own" in opened(tab, tab.model).chart.placeholder.text()


def test_an_area_of_both_sexes_together_can_be_seen_in_every_view(tab, state, settle):
    rows = {Location("Kyushu", kind="area", parent=392): [70.0]}
    areas = panel_of(rows, Timeline(2015, 5, 1, 5), ("both",))
    state.set_populations("adding areas", subdivide(JAPAN, areas))
    settle()
    state.set_location("area:392:Kyushu")
    assert tab.fan.chart.figure.title == "Kyushu, both sexes"
    for index in range(tab.views.count()):
        tab.views.setCurrentIndex(index)
        settle()
        tab.grab()
    assert tab.compare.chart.figure.title == "Life expectancy at birth, both sexes"
    assert "Kyushu (both sexes)" in tab.questions.passing.answer.text()
    state.set_location("392")
    assert opened(tab, tab.fan).chart.figure.title == "Japan, females"


def test_a_replaced_run_is_not_kept_in_memory(tab, state, settle):
    old = replace(awkward_run(), projection=replace(awkward_run().projection))
    state.set_run(old)
    for index in range(tab.views.count()):
        tab.views.setCurrentIndex(index)
        settle()
    reference = weakref.ref(old.projection)
    del old
    state.set_run(small_run())
    tasks.shut_down()
    gc.collect()
    assert reference() is None


def test_the_map_follows_quantile_slider_and_parameter(tab, qtbot):
    view = opened(tab, tab.map)
    choose(view.quantile, "Upper 80% bound")
    qtbot.keyClick(view.slider.slider, Qt.Key.Key_End)
    assert "2095-2100" in view.chart.figure.title
    assert shape_values(view)["392"] == pytest.approx(np.quantile(paths()[:, -1], 0.9))
    view.fixed_colours.click()
    scale = view.chart.figure.layers[0].scale
    qtbot.keyClick(view.slider.slider, Qt.Key.Key_Home)
    assert view.chart.figure.layers[0].scale == scale
    assert shape_values(view)["392"] == awkward_run().projection.find("392", "female").history[0]
    choose(view.quantity, "Pace of peak gains (k)")
    posterior = awkward_run().posteriors["female"]
    k = posterior.countries[posterior.locations.index(JAPAN), :, 4]
    assert shape_values(view)["392"] == pytest.approx(np.quantile(k, 0.9))


def test_a_click_on_the_map_picks_a_projected_country_only(tab, state, qtbot):
    canvas = opened(tab, tab.map).chart.canvas
    centres = {shape.name: shape.centre for shape in canvas.drawing.layers[0].shapes}
    for name in ("Brazil", "Australia"):
        canvas.grab()
        at = canvas.frames[0].point(*centres[name]).toPoint()
        qtbot.mouseClick(canvas.viewport(), Qt.MouseButton.LeftButton, pos=at)
        assert state.location == tab.locations.current_key() == "76"


def test_the_map_stays_zoomed_while_the_years_go_by(tab, qtbot):
    view = opened(tab, tab.map)
    canvas = view.chart.canvas
    canvas.grab()
    at, buttons, keys = (
        canvas.frames[0].rect.center(),
        Qt.MouseButton.NoButton,
        Qt.KeyboardModifier.NoModifier,
    )
    turn = QWheelEvent(
        at,
        canvas.mapToGlobal(at),
        QPoint(),
        QPoint(0, 360),
        buttons,
        keys,
        Qt.ScrollPhase.NoScrollPhase,
        False,
    )
    QGuiApplication.sendEvent(canvas.viewport(), turn)
    zoom = canvas.zoom
    qtbot.keyClick(view.slider.slider, Qt.Key.Key_End)
    assert zoom is not None and canvas.zoom == zoom


def test_the_sorted_table_of_all_locations_leads_to_a_chart(tab, qtbot):
    table = opened(tab, tab.overview).table
    table.view.sortByColumn(list(table.model.frame).index("median"), Qt.SortOrder.DescendingOrder)
    females = [f for f in awkward_run().projection.forecasts if f.sex == "female"]
    leader = max(females, key=lambda f: f.median[IN_2045_2050]).location.name
    assert screen_column(table, "location")[0] == leader
    table.view.setCurrentIndex(table.model.index(0, 0))
    qtbot.keyClick(table.view, Qt.Key.Key_Return)
    assert tab.fan.isVisible() and tab.fan.chart.figure.title == f"{leader}, females"


def test_questions_are_answered_from_the_trajectories(tab, settle):
    view, level = opened(tab, tab.questions), round(float(np.median(paths()[:, IN_2045_2050])), 1)
    view.level.setValue(level)
    chance = (paths()[:, : IN_2045_2050 + 1] >= level).any(axis=1).mean()
    assert f"reaches {level:g} years by 2045-2050 is {chance:.0%}" in view.passing.answer.text()
    choose(view.rival, "<b>x</b>")
    assert "<b>x</b> (females)" in view.overtaking.answer.text()
    assert view.overtaking.answer.textFormat() == Qt.TextFormat.PlainText
    settle()
    assert "120 pairs of 16 countries" in view.crossing.answer.text()
    view.passing.copy_button.click()
    assert (
        QGuiApplication.clipboard()
        .text()
        .endswith(f"{UNCONVERGED_CAUTION} {awkward_run().projection.model}.")
    )
    QGuiApplication.clipboard().clear()


def test_a_location_keeps_its_colour_when_another_is_unticked(tab):
    view = opened(tab, tab.compare)
    colours = []
    for keys in (["356", "392", "428"], ["392", "428"]):
        view.locations.set_checked_keys(keys)
        view.invalidate()
        colours.append([layer(view.chart.figure, name).colour for name in ("Japan", "Latvia")])
    assert colours[0] == colours[1] and len(set(colours[0])) == 2

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PySide6.QtCore import QSize

from lifegui.charts import (
    Axis,
    ColourScale,
    Figure,
    Grid,
    Line,
    Points,
    box_figure,
    comparison_figure,
    fan_figure,
    heat_figure,
    map_figure,
)
from lifegui.charts.hover import read
from tests.support.analysis import random_walk
from tests.support.charts import layer, paint, pixels, rgb

pytestmark = pytest.mark.usefixtures("qapp")
WHITE = [255, 255, 255]
NAMES = [
    "India",
    "Iran (Islamic Republic of)",
    "China, Hong Kong Special Administrative Region",
] * 3
DRAWINGS = {
    "fan": lambda: fan_figure(random_walk(cautions=("A long caution. " * 12,)), note="x" * 300),
    "comparison": lambda: comparison_figure(
        "A long title " * 9, dict.fromkeys(NAMES, random_walk())
    ),
    "boxes": lambda: box_figure(
        "Boxes", {n: [1, 2, 3, 40] for n in reversed(NAMES)}, "Region", "Width"
    ),
    "heat": lambda: heat_figure(
        "Heat", np.eye(9), Axis(categories=NAMES), Axis(categories=NAMES), ColourScale("r", -1, 1)
    ),
    "map": lambda: map_figure("Map", {"356": 1.0}, ColourScale("Years", 0, 2)),
    "grid": lambda: Grid("Grid", [fan_figure(random_walk())] * 4, 2),
}


@pytest.mark.parametrize("size", [None, QSize(460, 440)])
@pytest.mark.parametrize("kind", DRAWINGS)
def test_nothing_runs_over_the_edge(kind, size):
    grey = pixels(paint(DRAWINGS[kind](), size)[0])
    assert (grey < 128).sum() > 500
    assert min(grey[:2].min(), grey[-2:].min(), grey[:, :2].min(), grey[:, -2:].min()) == 255


@pytest.mark.parametrize("is_lying", [False, True])
def test_an_error_bar_is_painted_in_view_and_read_out(is_lying):
    x, y = ([60, 70], [0, 1])[:: 1 if is_lying else -1]
    points = Points(x, y, "Seen", "ink", low=[50, np.nan], high=[90, np.nan])
    figure = Figure("", Axis(), Axis(categories=("A", "B") if is_lying else ()), [points])
    image, (frame,) = paint(replace(figure, hover="nearest"))

    def at(level, index):
        return frame.point(*(level, index)[:: 1 if is_lying else -1])

    assert frame.rect.contains(at(50, 0)) and frame.rect.contains(at(90, 0))
    assert sum(rgb(image, at(83, 0))) < sum(rgb(image, at(83, 1))) - 100
    assert "60 (50.00 to 90.00)" in read(frame, at(60, 0)).lines


def test_a_fan_starts_from_the_true_level_of_a_figure_with_an_error():
    exact = random_walk()
    noisy = replace(exact, trend=exact.history - 1, se=np.full(len(exact.history), 0.5))
    for forecast, start in ((noisy, -1), (replace(noisy, se=None), 0)):
        assert layer(fan_figure(forecast), "Median").y[0] == exact.history[-1] + start
    np.testing.assert_allclose(layer(fan_figure(noisy), "Observed").high, exact.history + 0.98)


@given(
    st.lists(st.floats(-1e9, 1e9) | st.sampled_from([np.nan, np.inf]), max_size=6), st.booleans()
)
def test_every_value_that_an_axis_can_show_is_in_view(values, log):
    figure = Figure("", Axis(), Axis(log=log), [Line(range(len(values)), values)])
    _, (frame,) = paint(figure, QSize(300, 200))
    for x, y in enumerate(values):
        if np.isfinite(y) and (y > 0 or not log):
            assert frame.rect.adjusted(-1, -1, 1, 1).contains(frame.point(x, y))


def test_a_line_is_broken_at_a_gap():
    line = Line(range(5), [1.3, 1.3, np.nan, 1.3, 1.3], width=4)
    image, (frame,) = paint(Figure("", Axis(), Axis(low=0, high=20), [line]))
    assert list(rgb(image, frame.point(2, 1.3))) == WHITE
    assert list(rgb(image, frame.point(0.5, 1.3))) == [0, 114, 178]


@pytest.mark.parametrize("categories", [(), ("a", "b")])
def test_a_cell_is_painted_and_read_where_its_row_and_column_stand(categories):
    values = np.array([[-1.0, 1.0, np.nan], [1.0, 1.0, 1.0]])
    scale = ColourScale("r", -1, 1, diverging=True)
    figure = heat_figure(
        "", values, Axis("Age"), Axis(categories=categories), scale, x_values=[0, 1, 5]
    )
    image, (frame,) = paint(figure)
    assert list(rgb(image, frame.point(0, 0.1))) == [0x21, 0x66, 0xAC]
    assert list(rgb(image, frame.point(0, 0.9))) == [0xB2, 0x18, 0x2B]
    assert list(rgb(image, frame.point(5, 0.13))) == WHITE
    assert read(frame, frame.point(0, 0.1)).lines[0] == "r: -1.00"
    assert (frame.point(0, 0).y() < frame.point(0, 1).y()) == bool(categories)


def test_boxes_follow_tukey():
    boxes, outliers = box_figure("", {"a": [1, 2, 3, 4, 50, np.nan], "b": []}, "", "").layers
    np.testing.assert_array_equal(boxes.levels, [[1, 2, 3, 4, 4], [np.nan] * 5])
    assert list(outliers.y) == [50]


def test_the_map_colours_a_country_by_its_own_value():
    figure = map_figure("", {"76": 60.0, "36": 80.0}, ColourScale("Years", 60, 80))
    image, (frame,) = paint(figure)
    centres = {shape.name: frame.point(*shape.centre) for shape in figure.layers[0].shapes}
    assert list(rgb(image, centres["Brazil"])) == [0x44, 0x01, 0x54]
    assert list(rgb(image, centres["Australia"])) == [0xFD, 0xE7, 0x25]
    assert read(frame, centres["Brazil"]).lines == ("Brazil", "60.00")
    assert read(frame, centres["Algeria"]).lines == ("Algeria", "No value")

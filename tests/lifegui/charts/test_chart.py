import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QGuiApplication, QTextDocumentFragment
from PySide6.QtWidgets import QToolTip

from lifegui.charts import Axis, Chart, Figure, Points, TraceChart, fan_figure
from tests.support.analysis import forecast_of
from tests.support.charts import pixels, text_of, trigger

LEFT = Qt.MouseButton.LeftButton


@pytest.fixture
def chart(show):
    chart = show(Chart())
    paths = np.tile(np.linspace(61, 81, 201)[:, None], 4)
    chart.set_figure(fan_figure(forecast_of([58, 59, 60], paths)))
    return chart


def place(chart, x, y):
    chart.canvas.grab()
    return chart.canvas.frames[0].point(x, y).toPoint()


def test_hovering_reads_out_a_period(chart, qtbot):
    qtbot.mouseMove(chart.canvas.viewport(), place(chart, 2023, 70))
    assert chart.canvas.reading.lines == (
        "2020-2025",
        "Median: 71.00",
        "80% interval: 63.00 to 79.00",
        "95% interval: 61.50 to 80.50",
    )
    qtbot.mouseMove(chart.canvas.viewport(), place(chart, 2012, 70))
    assert chart.canvas.reading.lines == ("2010-2015", "Observed: 60.00")


def test_a_name_is_shown_as_typed_and_a_click_picks_it(chart, qtbot):
    points = Points([1, 2], [1, 2], names=["<b>x</b>", "y"], keys=["first", "second"])
    chart.set_figure(Figure("", Axis(), Axis(), [points], hover="nearest"))
    qtbot.mouseMove(chart.canvas.viewport(), place(chart, 1, 1))
    assert QTextDocumentFragment.fromHtml(QToolTip.text()).toPlainText().startswith("<b>x</b>")
    with qtbot.waitSignal(chart.picked) as picked:
        qtbot.mouseClick(chart.canvas.viewport(), LEFT, pos=place(chart, 2, 2))
    assert picked.args == ["second"]
    QToolTip.hideText()


def test_dragging_zooms_the_screen_and_the_export(chart, qtbot, dialogs, tmp_path):
    start, end, surface = place(chart, 2016, 75), place(chart, 2029, 65), chart.canvas.viewport()
    qtbot.mousePress(surface, LEFT, pos=start)
    for at in (start + QPoint(30, 30), end):
        qtbot.wait(20)
        qtbot.mouseMove(surface, at)
    qtbot.mouseRelease(surface, LEFT, pos=end)
    np.testing.assert_allclose(chart.canvas.zoom, [(2016, 2029), (65, 75)], atol=0.2)
    dialogs.will_choose(tmp_path / "zoomed")
    trigger(chart.menu, "Save as SVG")
    text = text_of(tmp_path / "zoomed.svg")
    assert "2020-2025" in text and "2000-2005" not in text
    qtbot.mouseClick(chart.reset_button, LEFT)
    assert chart.canvas.zoom is None and not chart.reset_button.isVisible()


def test_copying_puts_the_picture_on_the_clipboard(chart):
    trigger(chart.menu, "Copy")
    image = QGuiApplication.clipboard().image()
    QGuiApplication.clipboard().clear()
    assert image.width() == 2400 and (pixels(image) < 128).any()


def test_a_failed_save_says_why(chart, dialogs, tmp_path):
    dialogs.will_choose(tmp_path / "gone" / "chart.png")
    trigger(chart.menu, "Save as PNG")
    assert "folder does not exist" in dialogs.take_message()


def test_an_empty_chart_says_what_to_do_and_offers_no_export(chart):
    chart.clear("Pick a location.")
    assert chart.placeholder.isVisible() and not chart.export_button.isVisible()


def test_live_traces_stand_where_the_axes_say(show):
    chart = show(TraceChart())
    chart.set_traces(np.zeros((4, 9)), "k")
    chart.set_traces(np.array([[0.0] * 50, [3.3] * 50, [10.0] * 50]), "k")
    at = place(chart, 25, 3.3)
    grey = pixels(chart.canvas.grab().toImage())
    assert grey[at.y() - 2 : at.y() + 3, at.x()].min() < 200

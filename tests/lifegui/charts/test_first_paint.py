import numpy as np
import pytest
from PySide6.QtCore import QPointF

from lifegui.charts import TraceChart


def test_traces_stand_on_their_axes_at_the_first_paint(qtbot):
    chart = TraceChart()
    qtbot.addWidget(chart)
    chart.set_traces(np.random.default_rng(0).random((4, 100)), "k")
    chart.resize(800, 300)
    chart.show()
    chart.grab()
    drawn = chart.canvas.box.childGroup.mapToScene(QPointF(100, 0.5))
    assert drawn.x() == pytest.approx(chart.canvas.frames[0].point(100, 0.5).x(), abs=2)

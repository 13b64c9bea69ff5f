"""Drawing without a window, for the command line."""

import sys
from pathlib import Path

from PySide6.QtGui import QFontDatabase, QGuiApplication

from engine.bayes.run import Run
from engine.data.location import Sex
from engine.errors import LifeGUIError
from engine.projection import Projection
from engine.storage.study import Study
from lifegui.charts.export import save_drawing
from lifegui.charts.results.charted_run import Results
from lifegui.charts.results.sexes import leading_figure
from lifegui.charts.texts import reworded


def save_location_chart(
    run: Run, study: Study, projection: Projection, key: str, sex: Sex | None, path: Path
) -> str:
    """Saves the `leading_figure`, and returns the warning of `save_drawing`."""
    # Windows and macOS always have a display, and only its plugin finds their fonts.
    platform = ["-platform", "offscreen"] if sys.platform == "linux" else []
    if QGuiApplication.instance() is None:
        QGuiApplication(["lifegui", *platform])
    if not QFontDatabase.families():
        raise LifeGUIError("This computer has no font to label a chart with. Install one.")
    figure = leading_figure(Results(run, projection, study.analyses), key, sex)
    return save_drawing(reworded(figure, study.chart_texts), path)

"""Reading charts and tables back: from the screen, and from exported files."""

import csv
import shutil
import subprocess
from functools import cache
from xml.etree import ElementTree

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QImage, QPainter
from PySide6.QtSvg import QSvgRenderer
from python_calamine import CalamineWorkbook

from engine.bayes.fitting import run_to_end
from engine.data.location import Location
from lifegui.charts.export import UNITS_PER_INCH, export_size
from lifegui.charts.painting import paint_drawing
from lifegui.shell.theme import LIGHT
from tests.support.bayes import COUNTRIES, quick_settings, small_panel

AWKWARD_NAMES = ("=1+1", "<b>x</b>")


@cache
def awkward_run():
    """Unconverged, of both sexes, with two locations whose names look like code."""
    places = [Location(name, code) for name, code in COUNTRIES]
    panel = small_panel(locations=[*places, *map(Location, AWKWARD_NAMES)])
    return run_to_end(panel, quick_settings(), workers=1)


def layer(figure, label):
    (found,) = (one for one in figure.layers if getattr(one, "label", "") == label)
    return found


def labels(figure):
    return [one.label for one in figure.layers if getattr(one, "label", "")]


def choose(box, text):
    assert box.isVisible() and box.findText(text) >= 0, text
    box.setCurrentIndex(box.findText(text))


def trigger(menu, *texts):
    """Follows the entries that begin with those texts through the submenus."""
    (action,) = (action for action in menu.actions() if action.text().startswith(texts[0]))
    if texts[1:]:
        trigger(action.menu(), *texts[1:])
    else:
        action.trigger()


def screen_column(table, name):
    column = list(table.model.frame.columns).index(name)
    assert not table.view.isColumnHidden(column)
    return [table.model.index(row, column).data() for row in range(table.model.rowCount())]


def read_rows(path):
    if path.suffix == ".xlsx":
        header, *rows = CalamineWorkbook.from_path(path).get_sheet_by_index(0).to_python()
        return [dict(zip(header, row, strict=True)) for row in rows]
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def text_of(path):
    """The words of an SVG or PDF file, with single spaces between them."""
    if path.suffix == ".svg":
        texts = ElementTree.parse(path).iter("{http://www.w3.org/2000/svg}text")
        return " ".join(" ".join(text.text or "" for text in texts).split())
    return " ".join(_poppler("pdftotext", "-layout", path, "-").decode().split())


def pdf_pages(path):
    return [
        " ".join(page.split())
        for page in _poppler("pdftotext", "-layout", path, "-").decode().split("\f")[:-1]
    ]


def render(path):
    """The file's first page, one pixel to a unit of the chart."""
    if path.suffix == ".pdf":
        return QImage.fromData(_poppler("pdftoppm", "-r", UNITS_PER_INCH, "-png", "-l", 1, path))
    if path.suffix == ".png":
        image = QImage(str(path))
        width = round(image.width() * UNITS_PER_INCH / (image.dotsPerMeterX() * 0.0254))
        return image.scaledToWidth(width, Qt.TransformationMode.SmoothTransformation)
    renderer = QSvgRenderer(str(path))
    image = QImage(renderer.viewBox().size(), QImage.Format.Format_RGB32)
    image.fill(QColor("magenta"))
    with QPainter(image) as painter:
        renderer.render(painter)
    return image


def paint(drawing, size=None):
    """The picture on white, and the frames of its plots."""
    image = QImage(size or export_size(drawing), QImage.Format.Format_RGB32)
    image.fill(QColor("white"))
    with QPainter(image) as painter:
        return image, paint_drawing(painter, image.rect().toRectF(), drawing, LIGHT)


def rgb(image, point):
    return np.array(image.pixelColor(int(point.x()), int(point.y())).getRgb()[:3])


def pixels(image):
    grey = image.convertToFormat(QImage.Format.Format_Grayscale8)
    rows = np.frombuffer(grey.constBits(), np.uint8).reshape(grey.height(), -1)
    return rows[:, : grey.width()].copy()


def _poppler(program, *arguments):
    if shutil.which(program) is None:
        pytest.skip(f"{program} is missing: install poppler-utils")
    return subprocess.run([program, *map(str, arguments)], capture_output=True, check=True).stdout

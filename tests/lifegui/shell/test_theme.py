from itertools import combinations

import numpy as np
import pytest
from PySide6.QtGui import QColor

from engine.data.location import Location
from lifegui.charts import Axis, Chart, Figure, Line
from lifegui.shell.theme import DARK, LIGHT, apply_theme, current_look
from lifegui.tabs.country.asking import NationDialog
from lifegui.widgets import LocationList


def linear(colour):
    values = np.array(QColor(colour).getRgbF()[:3])
    return np.where(values <= 0.04045, values / 12.92, ((values + 0.055) / 1.055) ** 2.4)


def contrast(one, other):
    darker, lighter = sorted(linear(c) @ [0.2126, 0.7152, 0.0722] + 0.05 for c in (one, other))
    return lighter / darker


@pytest.mark.parametrize("look", [LIGHT, DARK])
def test_text_has_the_contrast_that_wcag_aa_asks_for(look):
    texts = (look.text, look.muted, look.warning, look.error, look.good, look.link)
    fills = (look.info_fill, look.good_fill, look.warning_fill)
    pairs = [(text, back) for text in texts for back in (look.surface, look.window)]
    pairs += [(look.text, fill) for fill in fills] + [("white", look.accent)]
    assert [pair for pair in pairs if contrast(*pair) < 4.5] == []


@pytest.mark.parametrize("look", [LIGHT, DARK])
def test_no_two_series_share_a_colour(look):
    assert all(np.abs(linear(a) - linear(b)).max() > 0.1 for a, b in combinations(look.series, 2))


def test_a_chart_on_screen_follows_the_theme(qapp, show):
    chart = show(Chart())
    chart.set_figure(Figure("", Axis(), Axis(), [Line([0, 1], [0, 1])]))
    palette, sheet = qapp.palette(), qapp.styleSheet()
    try:
        for mode, look in (("dark", DARK), ("light", LIGHT)):
            apply_theme(mode)
            qapp.processEvents()
            assert current_look() is look
            assert chart.canvas.grab().toImage().pixelColor(3, 3).name() == look.surface
    finally:
        qapp.setStyleSheet(sheet)
        qapp.setPalette(palette)


def test_a_list_that_is_filled_before_it_is_shown_has_rows_of_the_usual_height(qapp, show):
    apply_theme("light")
    places = [Location("Japan", 392), Location("Chile", 152)]
    dialog = show(NationDialog(None, "A and B", places))
    early, late = dialog.list, show(LocationList())
    late.set_locations(places)
    heights = [each.list.visualItemRect(each.list.item(1)).height() for each in (early, late)]
    assert heights[0] == heights[1]

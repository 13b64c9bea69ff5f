from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPointF
from PySide6.QtGui import QImage

from engine.data.location import Location
from engine.errors import StorageError
from lifegui.charts import fan_figure, save_drawing
from tests.support.analysis import forecast_of
from tests.support.charts import AWKWARD_NAMES, paint, pixels, render, rgb, text_of

pytestmark = pytest.mark.usefixtures("qapp")
MALE_BLUE = np.array([0, 114, 178])


def even_fan(name="India"):
    """Spread evenly from 61 to 81: the 80% interval is 63 to 79, and the 95% one 61.5 to 80.5."""
    paths = np.tile(np.linspace(61, 81, 201)[:, None], 4)
    forecast = forecast_of([58, 59, 60], paths, Location(name), cautions=("Adjusted by hand.",))
    return fan_figure(forecast, cautions=["Not converged."], note="Data: a survey.")


def tint(bands):
    return 255 + (MALE_BLUE - 255) * (1 - 0.82**bands)


@pytest.mark.parametrize("suffix", [".png", ".svg", ".pdf"])
def test_the_rendered_file_has_bands_median_and_text_where_they_belong(tmp_path, suffix):
    figure, path = even_fan(), tmp_path / f"chart{suffix}"
    save_drawing(figure, path)
    image, (frame,) = render(path), paint(figure)[1]
    for level, bands in {
        81.2: 0,
        80.2: 1,
        79.3: 1,
        78.7: 2,
        63.3: 2,
        62.7: 1,
        61.8: 1,
        61.1: 0,
    }.items():
        np.testing.assert_allclose(rgb(image, frame.point(2025, level)), tint(bands), atol=4)
    np.testing.assert_allclose(rgb(image, frame.point(2025, 71)), MALE_BLUE, atol=30)
    assert rgb(image, frame.point(2007.5, 59)).max() < 80
    assert list(rgb(image, QPointF(1, 1))) == [255, 255, 255]
    assert (pixels(image)[:32] < 128).sum() > 150, "the title has ink"


@pytest.mark.parametrize("suffix", [".svg", ".pdf"])
@pytest.mark.parametrize("name", [*AWKWARD_NAMES, "Côte d’Ivoire & Україна"])
def test_text_stays_text(tmp_path, suffix, name):
    path = tmp_path / f"chart{suffix}"
    save_drawing(even_fan(name), path)
    text = text_of(path)
    expected = [
        f"{name}, males",
        "Life expectancy at birth (years)",
        "Period",
        "2030-2035",
        "Observed",
        "Median",
        "80% interval",
        "95% interval",
        "Not converged.",
        "Adjusted by hand.",
        "Data: a survey.",
    ]
    assert [words for words in expected if words not in text] == []


def test_a_control_character_does_not_break_an_svg(tmp_path):
    save_drawing(replace(even_fan(), title="A\x01B"), tmp_path / "chart.svg")
    assert "Median" in text_of(tmp_path / "chart.svg")


def test_a_png_is_fit_for_print(tmp_path):
    save_drawing(even_fan(), tmp_path / "chart.PNG")
    image = QImage(str(tmp_path / "chart.PNG"))
    assert (image.width(), round(image.dotsPerMeterX() * 0.0254)) == (2400, 300)


@pytest.mark.parametrize(
    ("name", "cause"), [("a.jpg", ".png, .svg or .pdf"), ("no/a.pdf", "does not exist")]
)
def test_a_path_that_cannot_be_used_is_refused(tmp_path, name, cause):
    with pytest.raises(StorageError, match=cause):
        save_drawing(even_fan(), tmp_path / name)
    assert list(tmp_path.iterdir()) == []

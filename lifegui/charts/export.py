"""A drawing as PNG, SVG or PDF: on white, and of one size, whatever the theme and the window."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QRectF, QSize, QSizeF, Qt
from PySide6.QtGui import QImage, QPageSize, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator

from engine import __version__
from engine.atomic import write_bytes
from engine.data.text import fit_for_xml
from engine.errors import StorageError
from lifegui.charts.brushes import FONT_FAMILIES, font_family
from lifegui.charts.figure import Drawing
from lifegui.charts.letters import font_warning, painted_texts
from lifegui.charts.painting import paint_drawing
from lifegui.charts.scales import View
from lifegui.charts.small_print import small_print_height
from lifegui.shell.theme import LIGHT

FORMATS = {".png": "PNG image", ".svg": "SVG drawing", ".pdf": "PDF document"}
UNITS_PER_INCH = 96
PNG_DOTS_PER_INCH = 300

_WIDTH, _HEIGHT = 768, 480


def save_drawing(drawing: Drawing, path: Path, view: View | None = None) -> str:
    """The suffix of `path` chooses the format. Safe in any thread.

    Returns a warning if letters are missing from the file; else nothing.
    """
    if (suffix := path.suffix.lower()) not in FORMATS:
        raise StorageError(
            f"“{path.name}” names no format of charts. End it in .png, .svg or .pdf."
        )
    with painted_texts() as texts:
        write_bytes(path, _RENDERERS[suffix](drawing, view))
    return "" if suffix == ".svg" else font_warning(texts)  # an SVG uses its reader's fonts


def drawing_image(drawing: Drawing, view: View | None = None) -> QImage:
    size, ratio = export_size(drawing), PNG_DOTS_PER_INCH / UNITS_PER_INCH
    image = QImage(size * ratio, QImage.Format.Format_RGB32)
    image.fill(Qt.GlobalColor.white)
    with QPainter(image) as painter:
        painter.scale(ratio, ratio)
        paint_on_white(painter, size, drawing, view)
    image.setDotsPerMeterX(round(PNG_DOTS_PER_INCH / 0.0254))
    image.setDotsPerMeterY(image.dotsPerMeterX())
    return image


def export_size(drawing: Drawing) -> QSize:
    return QSize(_WIDTH, _HEIGHT + small_print_height(drawing))


def paint_on_white(painter: QPainter, size: QSize, drawing: Drawing, view: View | None) -> None:
    area = QRectF(0, 0, size.width(), size.height())
    painter.fillRect(area, Qt.GlobalColor.white)
    paint_drawing(painter, area, drawing, LIGHT, view)


def page_size(size: QSize) -> QPageSize:
    inches = QSizeF(size) / UNITS_PER_INCH
    return QPageSize(inches, QPageSize.Unit.Inch, "", QPageSize.SizeMatchPolicy.ExactMatch)


@contextmanager
def pdf_pages(
    buffer: QBuffer, title: str, size: QPageSize
) -> Iterator[tuple[QPdfWriter, QPainter]]:
    """A PDF without margins, in the charts' units. `buffer` holds it once the block is left."""
    writer = QPdfWriter(buffer)
    writer.setTitle(title)
    writer.setCreator(f"LifeGUI {__version__}")
    writer.setResolution(UNITS_PER_INCH)
    writer.setPageSize(size)
    writer.setPageMargins(QMarginsF())
    with QPainter(writer) as painter:
        painter.setRenderHint(QPainter.RenderHint.LosslessImageRendering)
        yield writer, painter


def open_buffer() -> QBuffer:
    """Files are made in memory, as Qt's writers do not report a full disk."""
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    return buffer


def contents(buffer: QBuffer) -> bytes:
    return bytes(buffer.data().data())


def drawing_png(drawing: Drawing, view: View | None = None) -> bytes:
    buffer = open_buffer()
    drawing_image(drawing, view).save(buffer, "PNG")  # type: ignore[call-overload]
    return contents(buffer)


def _svg(drawing: Drawing, view: View | None) -> bytes:
    buffer, size = open_buffer(), export_size(drawing)
    generator = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11)
    generator.setOutputDevice(buffer)
    generator.setResolution(UNITS_PER_INCH)
    generator.setSize(size)
    generator.setViewBox(QRectF(0, 0, size.width(), size.height()))
    generator.setTitle(drawing.title)
    generator.setDescription(f"Made with LifeGUI {__version__}")
    with QPainter(generator) as painter:
        paint_on_white(painter, size, drawing, view)
    # The reader's computer may lack this one's font.
    families = ", ".join((*FONT_FAMILIES, "sans-serif"))
    text = contents(buffer).decode()
    text = text.replace(f'font-family="{font_family()}"', f'font-family="{families}"')
    return fit_for_xml(text).encode()


def _pdf(drawing: Drawing, view: View | None) -> bytes:
    buffer, size = open_buffer(), export_size(drawing)
    with pdf_pages(buffer, drawing.title, page_size(size)) as (_, painter):
        paint_on_white(painter, size, drawing, view)
    return contents(buffer)


_RENDERERS = {".png": drawing_png, ".svg": _svg, ".pdf": _pdf}

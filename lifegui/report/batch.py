"""One kind of chart for many locations, as the pages of a PDF or as a folder of files."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

from PySide6.QtCore import QSize

from engine.atomic import write_bytes
from engine.data.location import Location
from engine.data.text import plain
from engine.errors import LifeGUIError
from engine.progress import Progress
from lifegui.charts.export import (
    contents,
    open_buffer,
    page_size,
    paint_on_white,
    pdf_pages,
    save_drawing,
)
from lifegui.charts.figure import Drawing

FigureMaker = Callable[[str], Drawing]
"""Takes a `Location.key`. Refuses a location that has no such chart, which is then skipped."""

_PAGE = QSize(842, 595)
_NOT_IN_FILE_NAMES = re.compile(r'[\\/:*?"<>|\x00-\x1f]')
_RESERVED_ON_WINDOWS = re.compile(
    r"(con|conin\$|conout\$|prn|aux|nul|(com|lpt)[\d¹²³]) *(\.|$)", re.IGNORECASE
)
_LONGEST_NAME = 60  # letters, of up to four bytes each, where a name may have 255


def save_book(
    maker: FigureMaker, locations: Sequence[Location], path: Path, progress: Progress
) -> int:
    """Returns the number of pages. Cancelling leaves `path` as it was."""
    buffer, pages = open_buffer(), 0
    with pdf_pages(buffer, path.stem, page_size(_PAGE)) as (writer, painter):
        for _, drawing in _drawings(maker, locations, progress):
            if pages:
                writer.newPage()
            paint_on_white(painter, _PAGE, drawing, None)
            pages += 1
    write_bytes(path, contents(buffer))
    return pages


def save_files(
    maker: FigureMaker, locations: Sequence[Location], folder: Path, suffix: str, progress: Progress
) -> int:
    """Returns the number of files. Cancelling keeps those that are done."""
    names, saved = file_names(locations, suffix), 0
    for location, drawing in _drawings(maker, locations, progress):
        save_drawing(drawing, folder / names[location.key])
        saved += 1
    return saved


def file_names(locations: Sequence[Location], suffix: str) -> dict[str, str]:
    """By key: a name that any system accepts, and that no other location has in any letter case."""
    names: dict[str, str] = {}
    taken: set[str] = set()
    for location in locations:
        stem = _NOT_IN_FILE_NAMES.sub("_", location.name)[:_LONGEST_NAME].strip(". ")
        stem = f"_{stem}" if not stem or _RESERVED_ON_WINDOWS.match(stem) else stem
        name, copy = stem, 1
        while _as_compared(name) in taken:
            copy += 1
            name = f"{stem} ({copy})"
        taken.add(_as_compared(name))
        names[location.key] = name + suffix
    return names


def _as_compared(name: str) -> str:
    """macOS takes é, and e with an accent after it, for one letter. Windows takes ı for i."""
    return unicodedata.normalize("NFD", name.upper().casefold())


def _drawings(
    maker: FigureMaker, locations: Sequence[Location], progress: Progress
) -> Iterator[tuple[Location, Drawing]]:
    for done, location in enumerate(sorted(locations, key=lambda place: plain(place.name))):
        progress(done / len(locations), f"Drawing {location.name}…")
        try:
            drawing = maker(location.key)
        except LifeGUIError:
            continue
        yield location, drawing

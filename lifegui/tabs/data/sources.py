"""Where data come from: chosen files, dropped files, or the clipboard."""

from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QMimeData, QTimer
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QGuiApplication
from PySide6.QtWidgets import QWidget

from lifegui.widgets import LazyView, dialogs

_FILTERS = (
    "Tables (*.csv *.tsv *.txt *.dat *.xlsx *.xlsm *.xlsb *.xls *.ods *.gz *.zip"
    " *.dta *.sav *.zsav *.rds *.rda *.RData);;All files (*)"
)


@dataclass(frozen=True)
class Source:
    """Files, or else the text of pasted cells."""

    paths: tuple[Path, ...] = ()
    text: str = ""


def chosen_files(parent: QWidget | None) -> Source | None:
    paths = dialogs.open_files(parent, "Open data files", _FILTERS)
    return Source(tuple(paths)) if paths else None


def offered(data: QMimeData | None) -> Source | None:
    """What a drop or the clipboard holds. Only files on this computer count."""
    if data is None:
        return None
    if paths := [Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()]:
        return Source(tuple(paths))
    return Source(text=data.text()) if data.text().strip() and not data.hasUrls() else None


def pasted(parent: QWidget) -> Source | None:
    source = offered(QGuiApplication.clipboard().mimeData())
    if source is None:
        dialogs.inform(
            parent,
            "There is nothing to paste. In your spreadsheet, select the table with its headings, "
            "and copy it.",
        )
    return source


class DropTarget(LazyView):
    """A tab on which files or cells can be dropped."""

    def __init__(self) -> None:
        super().__init__()
        self.setAcceptDrops(True)

    def take_dropped(self, source: Source | None) -> None:
        raise NotImplementedError

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(offered(event.mimeData()) is not None)

    def dropEvent(self, event: QDropEvent) -> None:
        source = offered(event.mimeData())
        # The program that the files were dragged from waits until this returns.
        QTimer.singleShot(0, self, lambda: self.take_dropped(source))

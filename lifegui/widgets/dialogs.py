"""Messages, questions and file choosers. Tests answer them through the `dialogs` fixture."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from PySide6.QtCore import QStandardPaths, Qt, QTimer
from PySide6.QtWidgets import QFileDialog, QInputDialog, QLabel, QMessageBox, QSplitter, QWidget

from engine.errors import LifeGUIError
from engine.messages import without_flags
from lifegui.work.preferences import recall, remember

CANCEL = "Cancel"
CSV, WORKBOOK = "CSV file (*.csv)", "Excel workbook (*.xlsx)"
TABLE_FILES = f"{WORKBOOK};;{CSV}"
_PLACES_WIDTH = 130
_QUESTION_WIDTH = 380


def show_error(parent: QWidget | None, error: Exception | str, details: str = "") -> None:
    box = _message_box(parent, str(error), QMessageBox.Icon.Warning)
    box.setDetailedText(details)
    _show_box(box)


@contextmanager
def refusals_shown(parent: QWidget | None) -> Iterator[None]:
    """A refusal ends the block, and is shown as an error."""
    try:
        yield
    except LifeGUIError as refusal:
        show_error(parent, refusal)


def inform(parent: QWidget | None, text: str) -> None:
    _show_box(_message_box(parent, text, QMessageBox.Icon.Information))


def ask(
    parent: QWidget | None, question: str, choices: Sequence[str], decline: str = CANCEL
) -> str | None:
    """The chosen one of `choices`, of which the first is the default; None if declined."""
    box = _message_box(parent, question, QMessageBox.Icon.Question)
    buttons = [box.addButton(choice, QMessageBox.ButtonRole.AcceptRole) for choice in choices]
    box.setDefaultButton(buttons[0])
    box.setEscapeButton(box.addButton(decline, QMessageBox.ButtonRole.RejectRole))
    clicked = _show_box(box)
    return clicked if clicked in choices else None


def ask_name(parent: QWidget | None, question: str, proposal: str = "") -> str | None:
    """As the user typed it; None if cancelled."""
    dialog = QInputDialog(parent)
    dialog.setWindowTitle("LifeGUI")
    dialog.setLabelText(f"{question.replace('&', '&&')}\n\nName:")
    dialog.setTextValue(proposal)
    for label in dialog.findChildren(QLabel):
        label.setTextFormat(Qt.TextFormat.PlainText)
        label.setWordWrap(True)
        label.setMinimumWidth(_QUESTION_WIDTH)
    typed = _show_input(dialog)
    dialog.deleteLater()
    return typed


def open_files(parent: QWidget | None, title: str, filters: str) -> list[Path]:
    """`filters` is Qt's, such as "Tables (*.csv *.xlsx);;All files (*)"."""
    return _choose(_file_dialog(parent, title, filters, QFileDialog.FileMode.ExistingFiles))[0]


def open_file(parent: QWidget | None, title: str, filters: str) -> Path | None:
    paths, _ = _choose(_file_dialog(parent, title, filters, QFileDialog.FileMode.ExistingFile))
    return paths[0] if paths else None


def choose_folder(parent: QWidget | None, title: str) -> Path | None:
    paths, _ = _choose(_file_dialog(parent, title, "", QFileDialog.FileMode.Directory))
    return paths[0] if paths else None


def save_file(parent: QWidget | None, title: str, filters: str, name: str) -> Path | None:
    """A path that ends in one of the suffixes of `filters`. Asks before overwriting."""
    dialog = _file_dialog(parent, title, filters, QFileDialog.FileMode.AnyFile)
    dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
    # Without a suffix in the proposed name, the kind of file that the user picks decides it.
    offered, proposed = _suffixes(filters), Path(re.sub(r'[\\/:*?"<>|\x00-\x1f]', "_", name))
    several = len(offered) > 1 and proposed.suffix in offered
    for one in filters.split(";;"):
        if proposed.suffix in _suffixes(one):
            dialog.selectNameFilter(one)
    dialog.selectFile(proposed.stem if several else proposed.name)
    paths, chosen_filter = _choose(dialog)
    if not paths:
        return None
    if not offered or paths[0].suffix.lower() in offered:
        return paths[0]
    path = paths[0].with_name(paths[0].name + (_suffixes(chosen_filter) or offered)[0])
    if path.exists() and not ask(parent, f"“{path.name}” already exists. Replace it?", ["Replace"]):
        return None
    return path


def _suffixes(filters: str) -> list[str]:
    return re.findall(r"\*(\.\w+)", filters)


def _message_box(parent: QWidget | None, text: str, icon: QMessageBox.Icon) -> QMessageBox:
    """All but a question have an OK button."""
    standard = QMessageBox.StandardButton
    buttons = standard.NoButton if icon == QMessageBox.Icon.Question else standard.Ok
    box = QMessageBox(icon, "LifeGUI", "", buttons, parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    box.setText(without_flags(text))
    return box


def _show_box(box: QMessageBox) -> str:
    """The text of the button that closed the box."""
    box.exec()
    clicked = box.clickedButton()
    box.deleteLater()
    return clicked.text() if clicked else ""


def _show_input(dialog: QInputDialog) -> str | None:
    return dialog.textValue() if dialog.exec() else None


def _file_dialog(
    parent: QWidget | None, title: str, filters: str, mode: QFileDialog.FileMode
) -> QFileDialog:
    folder = recall("folder", "")
    if not (folder and Path(folder).is_dir()):
        folder = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    dialog = QFileDialog(parent, title, folder, filters)
    dialog.setFileMode(mode)
    return dialog


def _choose(dialog: QFileDialog) -> tuple[list[Path], str]:
    paths, chosen_filter = _show_file_dialog(dialog), dialog.selectedNameFilter()
    dialog.deleteLater()
    if paths:
        remember("folder", str(paths[0] if paths[0].is_dir() else paths[0].parent))
    return paths, chosen_filter


def _show_file_dialog(dialog: QFileDialog) -> list[Path]:
    QTimer.singleShot(0, dialog, lambda: _make_room(dialog))
    return [Path(name) for name in dialog.selectedFiles()] if dialog.exec() else []


def _make_room(dialog: QFileDialog) -> None:
    """Where the system has no file chooser, Qt's own starts with its places cut to a letter."""
    splitter = dialog.findChild(QSplitter)
    if splitter is not None and splitter.sizes()[0] < _PLACES_WIDTH:
        splitter.setSizes([_PLACES_WIDTH, splitter.width() - _PLACES_WIDTH])

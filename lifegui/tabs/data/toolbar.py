"""The row of buttons at the top of the Data tab."""

from PySide6.QtCore import Signal
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QWidget

from lifegui.tabs.data.opening import Opener
from lifegui.widgets import TaskBar, button, plain_tooltip


class Toolbar(QWidget):
    own_wanted = Signal()

    def __init__(self, opener: Opener) -> None:
        super().__init__()
        self.open_button = button(
            "&Open files…",
            "Open downloads as they come: CSV, text, Excel or OpenDocument, zipped or not. Choose "
            "several at once for females and males, or deaths and exposures. You can also drop "
            "files on this tab.",
            opener.open_files,
        )
        self.paste_button = button(
            "Paste", "Read cells copied from a spreadsheet (Ctrl+V).", opener.paste
        )
        self.paste_button.setShortcut(QKeySequence.StandardKey.Paste)
        self.library_button = QPushButton("&Examples and library")
        self.library_button.setToolTip(
            plain_tooltip("The examples, and the data sets that you have kept.")
        )
        self.library_button.setMenu(opener.library)
        self.own_button = button(
            "&My own country…",
            "Add a series of your own, before or after a run: type it, paste it, or open a file.",
            self.own_wanted.emit,
        )
        self.un_button = button(
            "Get the &UN data…",
            "Which file to download for the full world series.",
            opener.get_un_data,
        )
        self.template_button = button(
            "Save a &template…", "A workbook to fill in with your own series.", opener.save_template
        )
        opener.runner.busy_changed.connect(self.library_button.setDisabled)  # one task at a time
        self._lay_out(TaskBar(opener.runner))

    def _lay_out(self, task_bar: TaskBar) -> None:
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        for control in (self.open_button, self.paste_button, self.library_button, self.own_button):
            row.addWidget(control)
        row.addSpacing(16)
        row.addWidget(self.un_button)
        row.addWidget(self.template_button)
        row.addWidget(task_bar, 10)
        row.addStretch(1)

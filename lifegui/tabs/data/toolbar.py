"""The row of buttons at the top of the Data tab."""

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QPushButton, QWidget

from lifegui.tabs.data.opening import Opener
from lifegui.widgets import TaskBar, button
from lifegui.widgets.basics import explained
from lifegui.widgets.layouts import STRETCH, Gap, row


class Toolbar(QWidget):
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
        about = "The examples, and the data sets that you have kept."
        self.library_button = explained(QPushButton("&Examples and library"), about)
        self.library_button.setMenu(opener.library)
        self.un_button = button(
            "Get the &UN data…",
            "Which file to download for the full world series.",
            opener.get_un_data,
        )
        self.template_button = button(
            "Save a &template…", "A workbook to fill in with your own series.", opener.save_template
        )
        opener.runner.busy_changed.connect(self.library_button.setDisabled)  # one task at a time
        sources = (self.open_button, self.paste_button, self.library_button)
        helps = (self.un_button, self.template_button)
        self.setLayout(row(*sources, Gap(16), *helps, (TaskBar(opener.runner), 10), STRETCH))

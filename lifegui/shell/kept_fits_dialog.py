"""Shows how much room the kept fits take, limits it, and clears them."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QWidget

from engine.data.text import counted
from engine.errors import StorageError
from engine.storage.kept_fits import MEGABYTE
from lifegui.widgets import NumberBox, button, dialogs, heading, hint, labelled_row, plain_label
from lifegui.widgets.layouts import PADDED, STRETCH, column, row
from lifegui.work.fit_limit import kept_fits, set_fit_limit

_WHAT = (
    "LifeGUI keeps each finished fit. When Run or Validate asks for the same data and settings "
    "again, the fit is reused, and gives the same numbers in seconds. Clearing them loses no work."
)
_LIMIT = "Beyond it, the fits unused for longest are removed. With 0, every run is sampled anew."
_LARGEST_LIMIT = 100_000


class KeptFitsDialog(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Kept fits")
        self.setMinimumWidth(520)
        self.usage = heading("")
        self.limit = NumberBox(0, _LARGEST_LIMIT, 0, _LIMIT)
        self.limit.setSingleStep(100)
        self.limit.setValue(kept_fits().limit // MEGABYTE)
        self.clear_button = button("Clear all", "Remove every kept fit.", self._clear)
        self.ok_button = button("OK", "Use this limit.", self.accept, primary=True)
        folder = hint(f"They are in {kept_fits().folder}")
        folder.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        cancel = button("Cancel", "Leave the limit as it was.", self.reject)
        buttons = row(self.clear_button, STRETCH, self.ok_button, cancel)
        limit = labelled_row({"&Limit (MB)": self.limit})
        parts = (self.usage, plain_label(_WHAT), limit, hint(_LIMIT), folder, buttons)
        self.setLayout(column(*parts, margins=PADDED, spacing=10))
        self.ok_button.setDefault(True)
        self._show_usage()

    def accept(self) -> None:
        self.limit.interpretText()
        set_fit_limit(round(self.limit.value()) * MEGABYTE)
        super().accept()

    def _clear(self) -> None:
        try:
            kept_fits().clear()
        except StorageError as error:
            dialogs.show_error(self, error)
        self._show_usage()

    def _show_usage(self) -> None:
        kept = kept_fits()
        sizes = [file.size for file in kept.files()]
        used = f"{sum(sizes) / MEGABYTE:,.0f} of {kept.limit // MEGABYTE:,} MB"
        self.usage.setText(f"{counted(len(sizes), 'kept fit')}: {used}")
        self.clear_button.setEnabled(bool(sizes))

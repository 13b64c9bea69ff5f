"""The choice of what forecasts are scored against: the data, or a later revision of them."""

from PySide6.QtCore import Signal, Slot

from engine.data.panel import Panel
from engine.data.sources import source_name
from lifegui.widgets import ChoiceBox, hint


class JudgeChoice(ChoiceBox[str]):
    """A revision stays on offer once it is opened. `name` says which, and needs a place."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__(
            "Figures are revised later. To see how a forecast made at the time would have done, "
            "open an earlier edition on the Data tab, and judge it here by a later one."
        )
        self.setAccessibleName("Judge by")
        self.name = hint()
        self.name.hide()
        self._opened: Panel | None = None
        self._shown = "same"
        self.show_revision(None)
        self.activated.connect(self._choose)

    @property
    def later(self) -> Panel | None:
        return self._opened if self._shown == "later" else None

    def show_revision(self, later: Panel | None) -> None:
        self._opened, self._shown = later or self._opened, "later" if later else "same"
        opened = {"later": "A later revision"} if self._opened else {}
        self.set_choices({"same": "The same data"} | opened | {"open": "Open a later revision…"})
        self.set_value(self._shown)
        self.name.setText(source_name(later) if later else "")
        if self.name.parent():  # or it would open as a window
            self.name.setVisible(later is not None)

    @Slot()
    def _choose(self) -> None:
        from lifegui.tabs.data.importing import import_data  # the readers are slow to import

        later = self._opened if self.value() == "later" else None
        if self.value() == "open":
            loaded = import_data(self, "life expectancy")
            later = (loaded and loaded.panel) or self.later
        self.show_revision(later)
        self.changed.emit()

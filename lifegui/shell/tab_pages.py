"""The tabs of the window. Each is imported and built when it is first shown."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QVBoxLayout, QWidget

from lifegui.work.run_control import RunControl
from lifegui.work.state import AppState, TabName


@dataclass(frozen=True)
class TabEntry:
    """`name` is also that of the package under `lifegui.tabs`, and of the help page."""

    name: TabName
    title: str
    purpose: str
    shows_run: bool = False

    @property
    def help_page(self) -> str:
        return self.name.replace("_", "-")

    def build(self, state: AppState, control: RunControl) -> QWidget:
        package = import_module(f"lifegui.tabs.{self.name}")
        make: Callable[..., QWidget] = getattr(package, f"{self.name.title().replace('_', '')}Tab")
        return make(state, control) if self.name == "run" else make(state)


TABS = (
    TabEntry("data", "Data", "Open your files or an example, and check what was understood"),
    TabEntry("settings", "Settings", "Choose the method, the sexes and the years"),
    TabEntry("run", "Run", "Watch the model being fitted, and see whether it converged", True),
    TabEntry("projections", "Projections", "Charts, tables and maps of the results", True),
    TabEntry("regions", "Regions", "Groups of countries, and areas within a country", True),
    TabEntry("validation", "Validation", "Test the model on periods that it has not seen"),
    TabEntry("age_specific", "Age-specific", "Forecast death rates by age, and compare methods"),
)


class TabPage(QWidget):
    """Holds the place of a tab until it is needed."""

    def __init__(self, entry: TabEntry, state: AppState, control: RunControl) -> None:
        super().__init__()
        self.entry, self._state, self._control = entry, state, control
        self._content: QWidget | None = None
        self._layout = QVBoxLayout(self)
        self._layout.setContentsMargins(0, 0, 0, 0)

    @property
    def content(self) -> QWidget:
        if self._content is None:
            self._content = self.entry.build(self._state, self._control)
            self._layout.addWidget(self._content)
        return self._content

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.content.show()

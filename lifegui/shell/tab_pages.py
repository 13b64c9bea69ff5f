"""The tabs of the window. Each is imported and built when it is first shown."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module

from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QTabBar, QTabWidget, QWidget

from lifegui.widgets.layouts import column, page_keys
from lifegui.widgets.tab_order import order_tabs
from lifegui.work.run_control import RunControl
from lifegui.work.state import AppState, TabName


@dataclass(frozen=True)
class TabEntry:
    """`name` is also that of the package under `lifegui.tabs`, and of its `page` by default."""

    name: TabName
    title: str
    purpose: str
    shows_run: bool = False
    page: str = ""

    @property
    def help_page(self) -> str:
        return self.page or self.name.replace("_", "-")

    def build(self, state: AppState, control: RunControl) -> QWidget:
        module = import_module(f"lifegui.tabs.{self.name}.tab")
        make: Callable[..., QWidget] = getattr(module, f"{self.name.title().replace('_', '')}Tab")
        return make(state, control) if self.name == "run" else make(state)


TABS = (
    TabEntry("data", "Data", "Open your files or an example, and check what was understood"),
    TabEntry(
        "country", "My country", "Your censuses, life tables and provinces", page="own-series"
    ),
    TabEntry("settings", "Settings", "Choose the method, the sexes and the years"),
    TabEntry("run", "Run", "Watch the model being fitted, and see whether it converged", True),
    TabEntry("projections", "Projections", "Charts, tables and maps of the results", True),
    TabEntry("regions", "Regions", "Groups of countries, and areas within a country", True),
    TabEntry("validation", "Validation", "Test the model on periods that it has not seen"),
    TabEntry("age_specific", "Age-specific", "Forecast death rates by age, and compare methods"),
)


class TabPage(QWidget):
    """Holds the place of a tab until it is needed. `turned` tells of another page within it."""

    turned = Signal()

    def __init__(self, entry: TabEntry, state: AppState, control: RunControl) -> None:
        super().__init__()
        self.entry, self._state, self._control = entry, state, control
        self._content: QWidget | None = None
        self._layout = column()
        self.setLayout(self._layout)

    @property
    def content(self) -> QWidget:
        if self._content is None:
            self._content = self.entry.build(self._state, self._control)
            self._layout.addWidget(self._content)
            order_tabs(self._content)
            for bar in self._bars():
                bar.currentChanged.connect(self.turned)
        return self._content

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self.content.show()

    @property
    def pages(self) -> tuple[str, ...]:
        """The keys of the pages in front within the tab, from the outside in."""
        bars = (bar for bar in self._bars() if bar.isVisibleTo(self))
        return tuple(page_keys(bar)[bar.currentIndex()] for bar in bars)

    def turn_to(self, pages: tuple[str, ...]) -> None:
        for bar in self._bars():
            for index, key in enumerate(page_keys(bar)):
                if key in pages and bar.isVisibleTo(self):
                    bar.setCurrentIndex(index)

    def _bars(self) -> list[QTabBar]:
        """From the outside in: Qt lists a bar after those of its pages."""
        bars = self.content.findChildren(QTabBar)
        return [bar for bar in reversed(bars) if bar.window() is self.window()]


class Tabs(QTabWidget):
    """Keeps the state's viewpoint told of the tab and the pages in front."""

    def __init__(self, state: AppState, control: RunControl) -> None:
        super().__init__()
        self._state = state
        self._pages = {tab.name: TabPage(tab, state, control) for tab in TABS}
        self.setDocumentMode(True)
        for index, page in enumerate(self._pages.values()):
            self.addTab(page, page.entry.title)
            self.setTabToolTip(index, f"{page.entry.purpose} (Ctrl+{index + 1})")
            page.turned.connect(self._report_view)
        self.currentChanged.connect(self._report_view)
        state.page_requested.connect(self._turn_to)

    @property
    def entry(self) -> TabEntry:
        """The tab in front."""
        return TABS[self.currentIndex()]

    def show_tab(self, name: TabName) -> QWidget:
        self.setCurrentWidget(self._pages[name])
        return self.build_tab(name)

    def build_tab(self, name: TabName) -> QWidget:
        return self._pages[name].content

    def show_opened(self) -> None:
        """Goes to what was in front when the study was saved, or else to its results."""
        state, view = self._state, self._state.viewpoint
        results: TabName = (
            "age_specific" if state.rates else "country" if state.own_series else "data"
        )
        if state.run is not None:
            results = "run" if state.run.projection is None else "projections"
        name = next((name for name in self._pages if name == view.tab), results)
        self.show_tab(name)
        self._pages[name].turn_to(view.pages)
        self._report_view()

    def _turn_to(self, page: str) -> None:
        self._pages[self.entry.name].turn_to((page,))

    def _report_view(self) -> None:
        self._state.look_at(tab=self.entry.name, pages=self._pages[self.entry.name].pages)

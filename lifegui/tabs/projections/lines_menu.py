"""The menu of further lines on the fan chart, other runs and imported projections among them."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QToolButton

from engine.analysis.analyses import full_projection
from engine.data.panel import Panel
from engine.errors import DataError
from engine.progress import Progress
from lifegui.charts.results.fan import Extra, Overlay
from lifegui.tabs.projections.browser import Browser
from lifegui.widgets import dialogs, plain_tooltip
from lifegui.work.document import RUN_FILES

_EXTRAS: dict[Extra, tuple[str, str]] = {
    "typical": ("Typical trajectory", "One that strays from the median by a middling amount."),
    "samples": ("Sample of trajectories", "A few of the possible futures behind the intervals."),
    "mean": ("Mean", "The mean of the trajectories."),
    "best practice": ("Best-practice line", "The pace at which the world's record has risen."),
    "medium pace": ("UN medium pace", "The UN's earlier, deterministic projection."),
    "other paces": ("UN slow and fast paces", "Four more paces, re-estimated from these data."),
}
_LONGEST_NAME = 48


class LinesButton(QToolButton):
    changed = Signal()

    def __init__(self, browser: Browser) -> None:
        super().__init__()
        self._browser = browser
        self._extras: dict[Extra, QAction] = {}
        self._overlays: dict[Overlay, QAction] = {}
        self.setText("Add lines")
        self.setToolTip("Add trajectories, reference lines or another projection to the chart.")
        self.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        menu = QMenu(self)
        menu.setToolTipsVisible(True)
        self.setMenu(menu)
        self._end_of_list = menu.addSeparator()
        for extra, (text, tooltip) in _EXTRAS.items():
            self._extras[extra] = self._add_tick(text, tooltip)
        menu.addAction("Another run…", self._open_run)
        menu.addAction("A projection from a file, such as the UN's…", self.import_projection)

    @property
    def extras(self) -> frozenset[Extra]:
        return frozenset(extra for extra, action in self._extras.items() if action.isChecked())

    @property
    def overlays(self) -> tuple[Overlay, ...]:
        return tuple(overlay for overlay, action in self._overlays.items() if action.isChecked())

    @property
    def imported(self) -> dict[Panel, str]:
        """The imported projections, ticked or not, with their names."""
        return {o.source: o.name for o in self._overlays if isinstance(o.source, Panel)}

    def import_projection(self) -> Panel | None:
        from lifegui.tabs.data.importing import import_data  # the readers are slow to import

        loaded = import_data(self, "projection")
        if loaded is None or loaded.panel is None:
            return None
        self.add_overlay(Overlay(_shortened(loaded.panel.source), loaded.panel))
        return loaded.panel

    def add_overlay(self, overlay: Overlay) -> None:
        if any(other.name == overlay.name for other in self._overlays):
            overlay = Overlay(f"{overlay.name} ({len(self._overlays) + 1})", overlay.source)
        self._overlays[overlay] = self._add_tick(overlay.name, "Show or hide this projection.")
        self._overlays[overlay].setChecked(True)

    def _add_tick(self, text: str, tooltip: str) -> QAction:
        action = QAction(text.replace("&", "&&"), self, checkable=True)
        action.setToolTip(plain_tooltip(tooltip))
        action.toggled.connect(self.changed)
        self.menu().insertAction(self._end_of_list, action)
        return action

    def _open_run(self) -> None:
        if path := dialogs.open_file(self, "Show another run", RUN_FILES):
            work = partial(_load_run, path)
            self._browser.opener.start(work, self.add_overlay, f"Opening {path.name}…")


def _load_run(path: Path, progress: Progress) -> Overlay:
    from engine.storage.run_file import load_study  # h5py is slow to import

    study = load_study(path)
    if study.run is None or study.run.projection is None:
        raise DataError(f"“{path.name}” holds no projection. Open it and finish its run first.")
    return Overlay(_shortened(path.stem), full_projection(study.run, study.analyses, progress))


def _shortened(name: str) -> str:
    return name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…"

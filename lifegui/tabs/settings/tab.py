"""Lays out the editors, and turns their edits into one valid `Settings`."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from PySide6.QtCore import Qt, QTimer, Slot
from PySide6.QtWidgets import QHBoxLayout, QScrollArea, QVBoxLayout, QWidget

from engine.bayes.settings import Settings
from engine.errors import LifeGUIError, SettingsError
from engine.storage.settings_file import load_settings, save_settings
from lifegui.tabs.settings.country_bounds_editor import CountryBoundsEditor
from lifegui.tabs.settings.model_editor import ModelEditor
from lifegui.tabs.settings.noise_editor import NoiseEditor
from lifegui.tabs.settings.plan import changed_advanced_settings, describe_plan
from lifegui.tabs.settings.prior_preview import PriorPreview
from lifegui.tabs.settings.priors_editor import PriorsEditor
from lifegui.tabs.settings.projection_editor import ProjectionEditor
from lifegui.tabs.settings.sampling_editor import SamplingEditor
from lifegui.tabs.settings.years_editor import YearsEditor
from lifegui.widgets import FoldingSection, LazyView, Notice, button, dialogs, heading
from lifegui.work.state import AppState

_SETTINGS_FILES = "LifeGUI settings (*.toml)"


class SettingsTab(LazyView):
    """Edits that are not valid together wait in `_pending` until a further edit mends them."""

    def __init__(self, state: AppState) -> None:
        super().__init__()
        self._state = state
        self._pending: dict[str, Callable[[], Any]] = {}
        self.model, self.years, self.projection = ModelEditor(), YearsEditor(), ProjectionEditor()
        self.priors, self.country_bounds = PriorsEditor(), CountryBoundsEditor()
        self.noise, self.sampling = NoiseEditor(), SamplingEditor()
        advanced = (self.priors, self.country_bounds, self.noise, self.sampling)
        self._editors = (self.model, self.years, self.projection, *advanced)
        self.advanced = FoldingSection(
            "Advanced", _column(*advanced), "Priors, bounds, outliers, chains, length and seed."
        )
        self.plan = Notice()
        self.preview = PriorPreview()
        self._lay_out()
        for editor in self._editors:
            editor.edited.connect(self._on_edited)
        self.advanced.toggle.clicked.connect(
            lambda: QTimer.singleShot(0, self, self._scroll_to_advanced)
        )
        self.watch(state.settings_changed, state.panel_changed, state.changes_of("own_series"))

    def refresh(self) -> None:
        settings, panel = self._state.settings, self._state.panel
        self._pending.clear()
        self._state.set_settings_problem("")
        nations = [own for own in self._state.own_series if own.within is None]
        self.projection.own_locations = tuple(own.location for own in nations)
        for editor in self._editors:
            editor.show_settings(settings, panel)
        changed = ", ".join(changed_advanced_settings(settings))
        self.advanced.toggle.setText(f"Advanced (changed: {changed})" if changed else "Advanced")
        self.plan.show_text(*describe_plan(panel, settings, nations))
        self.preview.show_priors(settings.active_priors)

    def _lay_out(self) -> None:
        editors = _column(self.model, self.years, self.projection, self.advanced)
        editors.setContentsMargins(0, 0, 8, 0)
        self.scroll_area = QScrollArea(widgetResizable=True)
        self.scroll_area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAsNeeded)
        self.scroll_area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.scroll_area.setWidget(editors)
        self.load_button = button("Load settings…", "Read settings from a TOML file.", self._load)
        self.save_button = button(
            "Save settings…", "Keep these settings, for later or for the command line.", self._save
        )
        self.reset_button = button("Reset all", "Go back to the default settings.", self._reset)
        buttons = QHBoxLayout()
        for control in (self.load_button, self.save_button, self.reset_button):
            buttons.addWidget(control)
        buttons.addStretch()
        left, right = QVBoxLayout(), QVBoxLayout()
        left.addWidget(self.scroll_area, 1)
        left.addLayout(buttons)
        right.addWidget(heading("What Run will do", 1.0))
        right.addWidget(self.plan)
        right.addWidget(self.preview, 1)
        row = QHBoxLayout(self)
        row.addLayout(left, 11)
        row.addLayout(right, 8)

    def _scroll_to_advanced(self) -> None:
        self.scroll_area.verticalScrollBar().setValue(self.advanced.y())

    @Slot(str, object)
    def _on_edited(self, field: str, read: Callable[[], Any]) -> None:
        self._pending[field] = read
        try:
            changes = {name: read() for name, read in self._pending.items()}
            self._use(replace(self._state.settings, **changes))
        except SettingsError as error:
            self._state.set_settings_problem(str(error))

    def _use(self, settings: Settings) -> None:
        if settings == self._state.settings:
            self.refresh()
        else:
            self._state.set_settings(settings)

    def _reset(self) -> None:
        question = "Put every setting back to its default?"
        if self._state.settings == Settings() or dialogs.ask(self, question, ["Reset"]):
            self._use(Settings())

    def _load(self) -> None:
        if path := dialogs.open_file(self, "Load settings", f"{_SETTINGS_FILES};;All files (*)"):
            try:
                self._use(load_settings(path))
            except LifeGUIError as error:
                dialogs.show_error(self, error)
            else:
                self._state.notify(f"Loaded {path}")

    def _save(self) -> None:
        if problem := self._state.settings_problem:
            dialogs.show_error(self, f"Correct the settings first. {problem}")
        elif path := dialogs.save_file(self, "Save settings", _SETTINGS_FILES, "settings.toml"):
            try:
                save_settings(path, self._state.settings)
            except LifeGUIError as error:
                dialogs.show_error(self, error)
            else:
                self._state.notify(f"Saved {path}")


def _column(*parts: QWidget) -> QWidget:
    holder = QWidget()
    layout = QVBoxLayout(holder)
    layout.setContentsMargins(0, 0, 0, 0)
    for part in parts:
        layout.addWidget(part)
    layout.addStretch(1)
    return holder

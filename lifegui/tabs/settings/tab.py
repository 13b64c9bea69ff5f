"""Lays out the editors, and turns their edits into one valid `Settings`."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from PySide6.QtCore import Qt, QTimer, Slot
from PySide6.QtWidgets import QScrollArea

from engine.bayes.settings import Settings
from engine.errors import SettingsError
from engine.storage.settings_file import load_settings, save_settings
from lifegui.tabs.settings.model_editor import ModelEditor
from lifegui.tabs.settings.noise_editor import NoiseEditor
from lifegui.tabs.settings.plan import changed_advanced_settings, describe_plan
from lifegui.tabs.settings.prior_preview import PriorPreview
from lifegui.tabs.settings.priors_editor import CountryBoundsEditor, PriorsEditor
from lifegui.tabs.settings.projection_editor import ProjectionEditor
from lifegui.tabs.settings.sampling_editor import SamplingEditor
from lifegui.tabs.settings.years_editor import YearsEditor
from lifegui.widgets import FoldingSection, LazyView, Notice, button, dialogs, heading
from lifegui.widgets.layouts import PADDED, STRETCH, column, holder, row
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
        tooltip = "Priors, bounds, outliers, chains, length and seed."
        self.advanced = FoldingSection("Advanced", holder(column(*advanced, STRETCH)), tooltip)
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
        editors = (self.model, self.years, self.projection, self.advanced)
        self.scroll_area = QScrollArea(widgetResizable=True)
        self.scroll_area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.scroll_area.setWidget(holder(column(*editors, STRETCH, margins=(0, 0, 8, 0))))
        self.load_button = button("Load settings…", "Read settings from a TOML file.", self._load)
        self.save_button = button(
            "Save settings…", "Keep these settings, for later or for the command line.", self._save
        )
        self.reset_button = button("Reset all", "Go back to the default settings.", self._reset)
        buttons = row(self.load_button, self.save_button, self.reset_button, STRETCH)
        left = column((self.scroll_area, 1), buttons)
        right = column(heading("What Run will do", 1.0), self.plan, (self.preview, 1))
        self.setLayout(row((left, 11), (right, 8), margins=PADDED))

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
            with dialogs.refusals_shown(self):
                self._use(load_settings(path))
                self._state.notify(f"Loaded {path}")

    def _save(self) -> None:
        if problem := self._state.settings_problem:
            dialogs.show_error(self, f"Correct the settings first. {problem}")
        elif path := dialogs.save_file(self, "Save settings", _SETTINGS_FILES, "settings.toml"):
            with dialogs.refusals_shown(self):
                save_settings(path, self._state.settings)
                self._state.notify(f"Saved {path}")

"""The tick that allows for errors in the data, wherever a result that it changes is shown."""

from dataclasses import replace

from PySide6.QtCore import Slot
from PySide6.QtWidgets import QCheckBox

from engine.analysis.scenarios.setting_texts import DATA_ERROR_HELP
from lifegui.widgets.basics import explained
from lifegui.work.state import AppState


class DataErrorBox(QCheckBox):
    def __init__(self, state: AppState) -> None:
        super().__init__("Allow for data errors")
        explained(self, DATA_ERROR_HELP)
        self._state = state
        self.clicked.connect(self._switch)
        state.settings_changed.connect(self._follow)
        self._follow()

    @Slot(bool)
    def _switch(self, allowed: bool) -> None:
        settings = replace(self._state.settings, data_error="typical" if allowed else "none")
        self._state.change("the allowance for data errors", settings=settings)

    @Slot()
    def _follow(self) -> None:
        self.setChecked(self._state.settings.data_error == "typical")

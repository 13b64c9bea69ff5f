"""Bounds that replace the general ones for single countries."""

from engine.bayes.settings import CountryBounds, Settings
from engine.data.panel import Panel
from lifegui.tabs.settings.editor import Editor, location_names
from lifegui.tabs.settings.parameter_grid import BOUND_COLUMNS, ParameterGrid
from lifegui.widgets import ChoiceBox, check_box, hint


class CountryBoundsEditor(Editor):
    def __init__(self) -> None:
        super().__init__("Bounds for single countries")
        self._priors = Settings().active_priors
        self._bounds: dict[str, CountryBounds] = {}
        self.country = ChoiceBox[str]("The country whose bounds are shown. Type to jump to a name.")
        self.own_bounds = check_box("has its own bounds", "Tick to replace the general bounds.")
        self.grid = ParameterGrid(BOUND_COLUMNS)
        self._summary = hint()
        self.add_row("Country", self.country, self.own_bounds)
        self.form.addRow(self.grid)
        self.form.addRow(self._summary)
        self.country.activated.connect(self._show_country)
        self.own_bounds.clicked.connect(self._on_edited)
        self.grid.edited.connect(self._on_edited)

    def show_settings(self, settings: Settings, panel: Panel | None) -> None:
        self._priors = settings.active_priors
        self._bounds = {bounds.location: bounds for bounds in settings.country_bounds}
        names = location_names(panel.locations if panel else (), self._bounds)
        self.country.set_choices(names)
        own = ", ".join(names[key] for key in self._bounds)
        self._summary.setText(f"With their own bounds: {own}." if own else "")
        self._summary.setVisible(bool(own))
        self.own_bounds.setEnabled(bool(names))
        self._show_country()

    def _show_country(self) -> None:
        own = self._bounds.get(self.country.value()) if self.country.count() else None
        self.own_bounds.setChecked(own is not None)
        self.grid.setVisible(own is not None)
        self.grid.show_values(own or self._priors)

    def _on_edited(self) -> None:
        key = self.country.value()
        if self.own_bounds.isChecked():
            self._bounds[key] = CountryBounds(key, **self.grid.values())
        else:
            self._bounds.pop(key, None)
        self._show_country()
        self.edited.emit("country_bounds", lambda: tuple(self._bounds.values()))

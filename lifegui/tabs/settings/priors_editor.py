"""Every prior and bound of the world model, and the bounds that replace them for a country."""

from collections.abc import Mapping
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QAbstractSpinBox, QGridLayout, QWidget

from engine.bayes.model.curve import CURVE_PARAMETERS, PARAMETER_LABELS
from engine.bayes.model.priors import PRESET_PRIORS, Priors
from engine.bayes.settings import CountryBounds, Settings
from engine.data.panel import Panel
from lifegui.tabs.settings.editor import Editor, location_names, number_box
from lifegui.widgets import ChoiceBox, NumberBox, button, check_box, hint, plain_label
from lifegui.widgets.basics import explained

_BOX_WIDTH = 84
_BOUNDS = {
    "lower": ("Lower bound", "No curve may have a smaller value."),
    "upper": ("Upper bound", "No curve may have a larger value."),
}
_COLUMNS = {
    "centre": ("Centre (a)", "What the world mean is expected to be, before the data are seen."),
    "centre_sd": ("Its sd (δ)", "How unsure that expectation is: the prior's standard deviation."),
    "spread": ("Spread (τ)", "How much countries are expected to differ: 1/σ² is Gamma(2, τ²)."),
    **_BOUNDS,
}


class ParameterGrid(QWidget):
    """A row for each parameter of the curve. `columns` has each one's heading and tooltip."""

    edited = Signal()

    def __init__(self, columns: Mapping[str, tuple[str, str]]) -> None:
        super().__init__()
        self.boxes: dict[tuple[str, str], NumberBox] = {}
        self._values: dict[str, list[float]] = {}
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(4)
        grid.setColumnStretch(0, 1)
        for place, (title, tooltip) in enumerate(columns.values(), start=1):
            grid.addWidget(explained(hint(title), tooltip), 0, place)
        for row, parameter in enumerate(CURVE_PARAMETERS):
            label = PARAMETER_LABELS[parameter]
            grid.addWidget(plain_label(label, wrap=False), row + 1, 0)
            for place, (name, (title, tooltip)) in enumerate(columns.items(), start=1):
                box = self.boxes[name, parameter] = number_box(tooltip, width=_BOX_WIDTH)
                box.setButtonSymbols(QAbstractSpinBox.ButtonSymbols.NoButtons)
                box.setSingleStep({"k": 0.1, "z": 0.01}.get(parameter, 1))
                box.setAccessibleName(f"{label}: {title}")
                box.valueChanged.connect(partial(self._on_edited, name, row))
                grid.addWidget(box, row + 1, place)

    def show_values(self, source: object) -> None:
        """Each column shows the attribute of `source` that has its name."""
        self._values = {name: list(getattr(source, name)) for name, _ in self.boxes}
        for (name, parameter), box in self.boxes.items():
            box.show_value(self._values[name][CURVE_PARAMETERS.index(parameter)])

    def values(self) -> dict[str, tuple[float, ...]]:
        return {name: tuple(column) for name, column in self._values.items()}

    def _on_edited(self, name: str, row: int, value: float) -> None:
        self._values[name][row] = value
        self.edited.emit()


class PriorsEditor(Editor):
    def __init__(self) -> None:
        super().__init__("Priors and bounds")
        self._of_preset = PRESET_PRIORS["un"]
        self.grid = ParameterGrid(_COLUMNS)
        self.limit_sum = check_box("keep between", "The sum is the level by which gains slow to z.")
        self.least_sum = number_box("The smallest Δ1+Δ2+Δ3+Δ4, for the world and each country.")
        self.most_sum = number_box("The largest Δ1+Δ2+Δ3+Δ4, for the world and each country.")
        self.omega_upper = number_box("The size of random changes, ω, is uniform from 0 to this.")
        reset = self.reporter("priors", lambda: None)
        self.reset_button = button("Use the preset’s priors", "Undo the changes here.", reset)
        units = "k and z are gains over five years. LifeGUI scales them to your data’s time step."
        self.form.addRow(hint(units))
        self.form.addRow(self.grid)
        sums = (self.least_sum, plain_label("and"), self.most_sum)
        self.add_row("Δ1+Δ2+Δ3+Δ4", self.limit_sum, *sums)
        self.add_row("Upper bound of ω", self.omega_upper, self.reset_button)
        for box in (self.least_sum, self.most_sum):
            box.setEnabled(False)
            self.limit_sum.toggled.connect(box.setEnabled)
        numbers = (box.valueChanged for box in (self.least_sum, self.most_sum, self.omega_upper))
        for signal in (self.grid.edited, self.limit_sum.clicked, *numbers):
            signal.connect(self.reporter("priors", self._read))

    def show_settings(self, settings: Settings, panel: Panel | None) -> None:
        priors, self._of_preset = settings.active_priors, PRESET_PRIORS[settings.preset]
        self.grid.show_values(priors)
        least, most = priors.sum_range or (sum(priors.lower[:4]), sum(priors.upper[:4]))
        self.limit_sum.setChecked(priors.sum_range is not None)
        self.least_sum.show_value(least)
        self.most_sum.show_value(most)
        self.omega_upper.show_value(priors.omega_upper)

    def _read(self) -> Priors | None:
        sum_range = (self.least_sum.value(), self.most_sum.value())
        priors = Priors(
            **self.grid.values(),
            sum_range=sum_range if self.limit_sum.isChecked() else None,
            omega_upper=self.omega_upper.value(),
        )
        return None if priors == self._of_preset else priors


class CountryBoundsEditor(Editor):
    def __init__(self) -> None:
        super().__init__("Bounds for single countries")
        self._priors = Settings().active_priors
        self._bounds: dict[str, CountryBounds] = {}
        self.country = ChoiceBox[str]("The country whose bounds are shown. Type to jump to a name.")
        self.own_bounds = check_box("has its own bounds", "Tick to replace the general bounds.")
        self.grid = ParameterGrid(_BOUNDS)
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

"""Every prior and bound of the world model."""

from engine.bayes.model.priors import PRESET_PRIORS, Priors
from engine.bayes.settings import Settings
from engine.data.panel import Panel
from lifegui.tabs.settings.editor import Editor, number_box
from lifegui.tabs.settings.parameter_grid import BOUND_COLUMNS, ParameterGrid
from lifegui.widgets import button, check_box, hint, plain_label

_COLUMNS = {
    "centre": ("Centre (a)", "What the world mean is expected to be, before the data are seen."),
    "centre_sd": ("Its sd (δ)", "How unsure that expectation is: the prior's standard deviation."),
    "spread": ("Spread (τ)", "How much countries are expected to differ: 1/σ² is Gamma(2, τ²)."),
    **BOUND_COLUMNS,
}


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

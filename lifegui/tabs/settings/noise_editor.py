"""Which gains count as outliers, and where the variance curve comes from."""

import math
from dataclasses import replace

from engine.bayes.model.variance_curve import VarianceCurve
from engine.bayes.settings import Outliers, Settings, Variance
from engine.data.panel import Panel
from engine.storage.variance_file import load_variance_curve
from lifegui.tabs.settings.editor import Editor, number_box
from lifegui.widgets import ChoiceBox, button, dialogs, plain_label


class NoiseEditor(Editor):
    def __init__(self) -> None:
        super().__init__("Outliers and random changes")
        self.outliers = ChoiceBox[str](
            "A war or a famine, and the recovery from it, are not the steady progress that the "
            "model describes. Gains outside the range do not inform it."
        )
        self.least_gain = number_box("The smallest gain kept, over one time step of the data.")
        self.most_gain = number_box("The largest gain kept, over one time step of the data.")
        self.variance = ChoiceBox[Variance](
            "Random changes are smaller where life expectancy is high. The variance curve f says "
            "by how much. Estimating it takes a first, short fit."
        )
        tooltip = "Use your own curve: a CSV file with a column of e0 and a column of f."
        self.curve_button = button("From a file…", tooltip, self._choose_curve)
        self.add_row("Outliers", self.outliers)
        self.add_row("Keep gains from", self.least_gain, plain_label("to"), self.most_gain)
        self.add_field("variance", "Variance curve", self.variance, self.curve_button)
        report_outliers = self.reporter("outliers", self._read_outliers)
        self.outliers.activated.connect(report_outliers)
        self.outliers.currentIndexChanged.connect(self._enable_range)
        self.least_gain.valueChanged.connect(report_outliers)
        self.most_gain.valueChanged.connect(report_outliers)

    def show_settings(self, settings: Settings, panel: Panel | None) -> None:
        step = panel.timeline.step if panel else 5
        if step == 1 and settings.five_year_means:
            step = 5
        least, most = replace(settings, outliers="preset").gain_range(step)
        rule = "keep every gain" if math.isinf(most) else f"keep gains from {least:g} to {most:g}"
        self.outliers.set_choices(
            {"preset": f"As the preset: {rule}", "keep": "Keep every gain", "own": "My own range"}
        )
        own = settings.outliers if isinstance(settings.outliers, tuple) else None
        self.outliers.set_value("own" if own else str(settings.outliers))
        least, most = own or Settings().gain_range(step)
        self.least_gain.show_value(least)
        self.most_gain.show_value(most)
        labels: dict[Variance, str] = {
            "estimated": "Estimate it from the data",
            "constant": "Constant (f = 1)",
        }
        if isinstance(curve := settings.variance, VarianceCurve):
            labels[curve] = f"Supplied, for e0 from {curve.levels[0]:g} to {curve.levels[-1]:g}"
        self.variance.set_choices(labels)
        super().show_settings(settings, panel)

    def _enable_range(self) -> None:
        own = self.outliers.count() > 0 and self.outliers.value() == "own"
        self.form.setRowVisible(1, own)

    def _read_outliers(self) -> Outliers:
        if self.outliers.value() == "own":
            return (self.least_gain.value(), self.most_gain.value())
        return "keep" if self.outliers.value() == "keep" else "preset"

    def _choose_curve(self) -> None:
        filters = "Tables (*.csv *.txt *.tsv);;All files (*)"
        if path := dialogs.open_file(self, "Open a variance curve", filters):
            with dialogs.refusals_shown(self):
                curve = load_variance_curve(path)
                self.edited.emit("variance", lambda: curve)

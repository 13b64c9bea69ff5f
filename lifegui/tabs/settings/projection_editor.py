"""The settings that leave the fit as it is: the method, crisis years, horizon and trajectories."""

from PySide6.QtWidgets import QLineEdit

from engine.bayes.settings import LocalCrisis, Method, Settings
from engine.data.location import Location
from engine.data.panel import Panel
from engine.data.years import format_years, parse_years
from lifegui.tabs.settings.editor import Editor, location_names, number_box, years_box
from lifegui.widgets import ChoiceBox, hint, plain_label

_METHODS: dict[Method, str] = {
    "classic": "Classic: the published model, in which every fall is permanent",
    "adaptive": "Adaptive: crises pass (LifeGUI's own, not peer reviewed)",
}


class ProjectionEditor(Editor):
    """`own_locations` are offered beside those of the data."""

    def __init__(self) -> None:
        super().__init__("Projection: a change takes seconds, and needs no new run")
        self._settings = Settings()
        self.own_locations: tuple[Location, ...] = ()
        self.method = ChoiceBox[Method]("How futures are drawn from the fitted model.", _METHODS)
        self.crisis_years = years_box(
            "such as 2020-2022",
            "Years of a pandemic, in all locations. The adaptive method learns nothing of the "
            "trend from them, and expects their fall to pass within a few years. The classic "
            "method only marks them.",
        )
        self.location = ChoiceBox[str](
            "The location with a crisis of its own. Type to find a name."
        )
        self.local_years = years_box(
            "such as 1994",
            "Years of a war or a disaster in this location. Clear them to remove the crisis.",
        )
        self.local_years.setFixedWidth(130)
        self.summary = hint()
        self.add_row("Method", self.method)
        self.add_row("Crisis years everywhere", self.crisis_years)
        self.add_row("Crisis years in one place", self.location, self.local_years)
        self.form.addRow("", self.summary)
        self.trajectories = number_box(
            "Simulated futures for each location. More give steadier intervals and larger files.",
            decimals=0,
        )
        self.end_year = self.add_whole_number(
            "end_year",
            "Project to",
            "The last projected period ends in or before this year.",
            plain_label("with", wrap=False),
            self.trajectories,
            plain_label("trajectories", wrap=False),
        )
        self.trajectories.setAccessibleName("Trajectories")
        self.trajectories.valueChanged.connect(
            self.reporter("trajectories", lambda: round(self.trajectories.value()))
        )
        self.trajectories.setSingleStep(1000)

        self.method.activated.connect(self.reporter("method", self.method.value))
        self.crisis_years.editingFinished.connect(
            self.reporter("crisis_years", lambda: _years(self.crisis_years))
        )
        report_local = self.reporter("local_crises", self._read_local_crises)
        self.local_years.editingFinished.connect(report_local)
        self.location.activated.connect(self._show_location)
        self.location.activated.connect(report_local)  # drops a mistake typed for the one before

    def show_settings(self, settings: Settings, panel: Panel | None) -> None:
        self._settings = settings
        self.method.set_value(settings.method)
        self.crisis_years.setText(format_years(settings.crisis_years))
        self.end_year.show_value(settings.end_year)
        self.trajectories.show_value(settings.trajectories)
        keys = [crisis.location for crisis in settings.local_crises]
        names = location_names((*(panel.locations if panel else ()), *self.own_locations), keys)
        self.location.set_choices(names)
        named = [f"{names[key]}: {format_years(settings.local_crisis_years(key))}" for key in keys]
        self.summary.setText("; ".join(sorted(named)))
        self.form.setRowVisible(self.summary, bool(named))
        self.local_years.setEnabled(bool(names))
        self._show_location()

    def _show_location(self) -> None:
        key = self.location.value() if self.location.count() else ""
        self.local_years.setText(format_years(self._settings.local_crisis_years(key)))

    def _read_local_crises(self) -> tuple[LocalCrisis, ...]:
        key, years = self.location.value(), _years(self.local_years)
        if set(years) == set(self._settings.local_crisis_years(key)):
            return self._settings.local_crises
        return self._settings.with_local_crisis(key, years).local_crises


def _years(box: QLineEdit) -> tuple[int, ...]:
    return parse_years(box.text(), "Crisis years")

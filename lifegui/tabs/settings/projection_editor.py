"""The settings that leave the fit as it is, such as the method, crisis years and the horizon."""

from engine.analysis.scenarios.setting_texts import DATA_ERROR_HELP, DATA_ERROR_LABELS
from engine.bayes.methods import FOR_CRISES, METHODS
from engine.bayes.settings import LocalCrisis, Settings
from engine.data.location import Location
from engine.data.panel import Panel
from engine.data.years import format_years
from lifegui.tabs.settings.editor import Editor, YearsBox, location_names, number_box
from lifegui.widgets import ChoiceBox, hint, plain_label


class ProjectionEditor(Editor):
    """`own_locations` are offered beside those of the data."""

    def __init__(self) -> None:
        super().__init__("Projection: a change takes seconds, and needs no new run")
        self._settings = Settings()
        self.own_locations: tuple[Location, ...] = ()
        methods = {name: f"{each.label}: {each.summary}" for name, each in METHODS.items()}
        self.method = ChoiceBox("How futures are drawn from the fitted model.", methods)
        self.crisis_years = YearsBox(
            "such as 2020-2022",
            f"Years of a pandemic, in all locations. The {FOR_CRISES} method learns nothing of the "
            "trend from them, and expects their fall to pass within a few years.",
        )
        self.location = ChoiceBox[str]("The location with a crisis of its own. Type to find it.")
        self.local_years = YearsBox(
            "such as 1994",
            "Years of a war or a disaster in this location. Clear them to remove the crisis.",
        )
        self.local_years.setFixedWidth(130)
        self.summary = hint()
        self.add_field("method", "Method", self.method)
        self.data_error = ChoiceBox(DATA_ERROR_HELP, DATA_ERROR_LABELS)
        self.add_field("data_error", "Errors in the data", self.data_error)
        self.add_field("crisis_years", "Crisis years everywhere", self.crisis_years)
        self.add_row("Crisis years in one place", self.location, self.local_years)
        self.form.addRow("", self.summary)
        tooltip = "Futures drawn for each location. More give steadier intervals and larger files."
        self.trajectories = self.bind("trajectories", number_box(tooltip, decimals=0))
        end = number_box("The last projected period ends in or before this year.", decimals=0)
        beside = (plain_label("with"), self.trajectories, plain_label("trajectories"))
        self.end_year = self.add_field("end_year", "Project to", end, *beside)
        self.trajectories.setAccessibleName("Trajectories")
        self.trajectories.setSingleStep(1000)
        report_local = self.reporter("local_crises", self._read_local_crises)
        self.local_years.editingFinished.connect(report_local)
        self.location.activated.connect(self._show_location)
        self.location.activated.connect(report_local)  # drops a mistake typed for the one before

    def show_settings(self, settings: Settings, panel: Panel | None) -> None:
        self._settings = settings
        super().show_settings(settings, panel)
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
        self.local_years.show_years(self._settings.local_crisis_years(key))

    def _read_local_crises(self) -> tuple[LocalCrisis, ...]:
        key, years = self.location.value(), self.local_years.years()
        if set(years) == set(self._settings.local_crisis_years(key)):
            return self._settings.local_crises
        return self._settings.with_local_crisis(key, years).local_crises

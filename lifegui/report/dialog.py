"""Asks what the report is to hold, and writes it."""

from functools import partial

from PySide6.QtGui import QPageSize
from PySide6.QtWidgets import QCheckBox, QFormLayout, QLineEdit, QWidget

from engine.data.text import counted, plain
from engine.messages import Message
from lifegui.charts.results.charted_run import usual_period
from lifegui.report.contents import Contents
from lifegui.report.export_dialog import ExportDialog
from lifegui.report.report import FORMATS, write_report
from lifegui.widgets import ChoiceBox, LocationList, button, check_box, plain_label
from lifegui.widgets.layouts import column, row
from lifegui.work.preferences import recall, remember
from lifegui.work.state import AppState

_PAPERS = {QPageSize.PageSizeId.A4: "A4", QPageSize.PageSizeId.Letter: "US Letter"}
_FORMATS = {".pdf": "PDF, ready to send", ".docx": "Word, to be edited"}
_INTRODUCTION = (
    "The report opens with its findings, gives each ticked location a chart and a table, and ends "
    "with its data and methods."
)
_MOST_SCENARIOS_LISTED = 4
_REMEMBERED_TICKS = {"fans", "life_tables", "gains", "maps", "overview", "parameters"}


class ReportDialog(ExportDialog):
    def __init__(self, state: AppState, parent: QWidget) -> None:
        super().__init__(state, parent, "Export report")
        self.locations = LocationList(checkable=True)
        self.locations.ensurePolished()  # or its rows keep the height they had without the theme
        self.locations.set_locations(self.results.projection.locations)
        self.locations.set_checked_keys([self.key])
        self.locations.set_current_key(self.key)
        self.all_button = button("All", "Tick every location.", partial(self._tick_all, True))
        self.none_button = button("None", "Untick all locations.", partial(self._tick_all, False))
        self.areas_button = button("", "Tick the nation and all its areas.", self._tick_areas)
        self.locations.current_changed.connect(self._offer_areas)
        self._count = plain_label()
        self.title = QLineEdit(Contents.title)
        self.title.setToolTip("Stands on the first page, and in the footer.")
        future = self.results.future
        self.year = ChoiceBox(
            "The findings, life tables, maps and lists are for the period that ends in this year.",
            {period.end: str(period.end) for period in future},
        )
        self.year.setCurrentText(str(usual_period(future).end))
        self.kind = ChoiceBox("A Word file has text and tables that you can change.", _FORMATS)
        self.paper = ChoiceBox("The size of the pages.", _PAPERS)
        self._make_ticks()
        remembered: dict[str, object] = recall("report_parts", {})
        for name in _REMEMBERED_TICKS & remembered.keys():
            getattr(self, name).setChecked(remembered[name] is True)
        self.locations.checked_changed.connect(self._show_count)
        self._show_count()
        self._lay_out()
        self._offer_areas(self.key)

    def save(self) -> None:
        wanted, suffix = self._contents(), self.kind.value()
        files, name = f"{FORMATS[suffix]} (*{suffix})", wanted.title[:80] + suffix
        if path := self.choose_path(files, name):
            remember("report_parts", {n: getattr(self, n).isChecked() for n in _REMEMBERED_TICKS})
            self.write(partial(write_report, self.state.study, wanted, path), path)

    def _make_ticks(self) -> None:
        study = self.state.study
        self.fans = check_box("A fan chart for each sex", "With the 95% interval too.", ticked=True)
        self.life_tables = check_box(
            "Life tables", "The recommended forecast's, and any models by age."
        )
        self.gains = check_box("Curves of gains", "Each country's expected and observed gains.")
        self.maps = check_box("World maps", "The median of every country, for each sex.")
        self.overview = check_box("Table of all locations", "Medians and intervals in one period.")
        self.parameters = check_box("World parameters", "An appendix for reviewers.", ticked=True)
        self.validation = _if_there_is(
            study.validation is not None,
            "Validation",
            "How the model did on years that it had not seen.",
            "make one in the Validation tab",
        )
        names = [scenario.name for scenario in study.scenarios]
        groups = [[name] for name in names] if 0 < len(names) <= _MOST_SCENARIOS_LISTED else [names]
        self.scenarios = {
            tuple(group): _if_there_is(
                bool(group),
                f"Scenario “{group[0]}”".replace("&", "&&") if len(group) == 1 else "Scenarios",
                "Beside the present result, with what differs.",
                "keep one under Projections ▸ Scenarios",
            )
            for group in groups
        }

    def _contents(self) -> Contents:
        """The location that was in front leads, and the others follow by name, areas last."""
        keys, place = self.locations.checked_keys(), self.results.location
        order = {key: (key != self.key, self.results.run.is_area(key)) for key in keys}
        ticked = (group for group, tick in self.scenarios.items() if tick.isChecked())
        return Contents(
            keys=tuple(sorted(keys, key=lambda key: (order[key], plain(place(key).name)))),
            year=self.year.value(),
            title=self.title.text().strip() or Contents.title,
            fans_by_sex=self.fans.isChecked(),
            gain_curves=self.gains.isChecked(),
            life_tables=self.life_tables.isChecked(),
            scenarios=tuple(name for group in ticked for name in group),
            validation=self.validation.isChecked(),
            maps=self.maps.isChecked(),
            all_locations=self.overview.isChecked(),
            parameters=self.parameters.isChecked(),
            paper=self.paper.value(),
        )

    def _lay_out(self) -> None:
        ticking = row((self._count, 1), self.all_button, self.none_button)
        places = column(self.locations, self.areas_button, ticking)
        form = QFormLayout()
        form.setVerticalSpacing(8)
        form.addRow(plain_label(_INTRODUCTION))
        form.addRow("Title", self.title)
        form.addRow("Findings for", self.year)
        of_each = (self.fans, self.life_tables, self.gains, *self.scenarios.values())
        also = (self.validation, self.maps, self.overview, self.parameters)
        for label, group in {"For each location": of_each, "Also": also}.items():
            for number, tick in enumerate(group):
                form.addRow("" if number else label, tick)
        form.addRow("Save as", self.kind)
        form.addRow("Paper", self.paper)
        self.form.setLayout(row((places, 2), (form, 3), spacing=16))
        self.resize(800, 500)

    def _tick_all(self, ticked: bool) -> None:
        self.locations.set_checked_keys(p.key for p in self.results.projection.locations if ticked)
        self._show_count()

    def _offer_areas(self, key: str) -> None:
        """Of the nation that is picked, or of the one that the picked area lies in."""
        run, results = self.results.run, self.results
        own = run.population(key)
        nation = own.within.key if own and own.within else key
        areas = (each.location.key for each in run.areas.get(nation, ()))
        self._family = [nation, *filter(results.sexes_of, areas)]
        if count := len(self._family) - 1:
            name = results.location(nation).name.replace("&", "&&")
            text = Message("{name} with its {areas}", name=name, areas=counted(count, "area"))
            self.areas_button.setText(text)
        self.areas_button.setHidden(not count)

    def _tick_areas(self) -> None:
        self.key = self._family[0]
        self.locations.set_checked_keys([*self.locations.checked_keys(), *self._family])
        self._show_count()

    def _show_count(self) -> None:
        self._count.setText(counted(len(self.locations.checked_keys()), "location"))


def _if_there_is(exists: bool, text: str, tooltip: str, otherwise: str) -> QCheckBox:
    tick = check_box(text if exists else f"{text} ({otherwise})", tooltip, ticked=exists)
    tick.setEnabled(exists)
    return tick

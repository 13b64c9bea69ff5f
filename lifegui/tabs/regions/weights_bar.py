"""The controls for how a region's members are weighted, correlated and combined."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from engine.analysis.places.regions import Region
from engine.analysis.places.weights import built_in_weights, imported_weights
from lifegui.tabs.data.importing import import_data
from lifegui.tabs.regions.weights_dialog import WeightsDialog
from lifegui.widgets import ChoiceBox, NumberBox, check_box
from lifegui.widgets.basics import label_for
from lifegui.widgets.layouts import Gap, row

_SOURCES = {
    "built-in": "Built-in population",
    "equal": "Equal",
    "file": "From a file…",
    "typed": "Type them in…",
}


class WeightsBar(QWidget):
    """`edited` carries the region as the user now wants it."""

    edited = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self._region: Region | None = None
        self._present = 0
        self.source: ChoiceBox[str] = ChoiceBox(
            "How much each member counts. A file may hold populations by year, sex and age, or "
            "just a country and a weight in each row."
        )
        self.source.setMinimumWidth(120)
        self.fixed = check_box(
            "Fi&xed at", "Use one year's weights throughout, instead of each period's own."
        )
        self.year = NumberBox(0, 9999, 0, "The year whose weights are used.")
        self.correlated = check_box(
            "&Correlated changes",
            "Let the members have good and bad periods together, as far as they did in the past. "
            "Each country's own projection stays as it is; the region's band usually widens.",
        )
        self.life_table = check_box(
            "By li&fe table",
            "Pool the members' death rates by age, as the UN does, in place of averaging their "
            "life expectancies. The two differ most where the members are unlike.",
        )
        weighing = (label_for(self.source, "&Weights"), self.source, self.fixed, self.year)
        self.setLayout(row(*weighing, Gap(16), self.correlated, self.life_table))
        self.source.activated.connect(self._change_source)
        self.year.valueChanged.connect(self._change_options)
        for tick in (self.fixed, self.correlated, self.life_table):
            tick.clicked.connect(self._change_options)

    def show_region(self, region: Region, present: int) -> None:
        """`present` is the year proposed for fixed weights."""
        self._region, self._present = region, present
        weights = region.weights
        if weights is None or weights.is_built_in:
            has_own = any(place.kind == "area" or not place.code for place in region.members)
            self.source.set_choices(_SOURCES | ({"built-in": "Population"} if has_own else {}))
            self.source.set_value("equal" if weights is None else "built-in")
        else:
            self.source.set_choices({"own": weights.source} | _SOURCES)
            self.source.set_value("own")
        varies = weights is not None and weights.varies
        self.fixed.setEnabled(varies)
        self.fixed.setChecked(varies and region.weights_year is not None)
        self.year.setEnabled(self.fixed.isChecked())
        year = present if region.weights_year is None else region.weights_year
        if weights is not None and varies:
            year = int(np.clip(year, weights.years[0], weights.years[-1]))
        self.year.show_value(year)
        self.correlated.setChecked(region.correlated)
        self.life_table.setChecked(region.life_table)

    def _change_options(self) -> None:
        assert self._region is not None
        year = int(self.year.value()) if self.fixed.isChecked() else None
        correlated, pooled = self.correlated.isChecked(), self.life_table.isChecked()
        self.edited.emit(
            replace(self._region, weights_year=year, correlated=correlated, life_table=pooled)
        )

    def _change_source(self) -> None:
        region, source = self._region, self.source.value()
        assert region is not None
        weights = None
        if source == "built-in":
            weights = built_in_weights(region.members)
        elif source == "file" and (loaded := import_data(self, "population")):
            assert loaded.population is not None
            weights = imported_weights(loaded.population)
        elif source == "typed":
            weights = WeightsDialog(self, region, self._present).ask()
        if weights is None and source != "equal":
            self.show_region(region, self._present)
        else:
            self.edited.emit(replace(region, weights=weights))

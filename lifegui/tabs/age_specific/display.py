"""A chart or its table, one at a time, with the notes on how the numbers were made."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import (
    QHBoxLayout,
    QPlainTextEdit,
    QRadioButton,
    QStackedWidget,
    QVBoxLayout,
    QWidget,
)

from engine.cautions import Gravity, briefed, gravest_first, warnings_among
from engine.exports.rates_tables import LIFE_TABLE_COLUMNS
from engine.exports.tables import trajectory_tables, write_table
from lifegui.charts import Chart
from lifegui.tabs.age_specific.views import Content
from lifegui.widgets import FoldingSection, FrameTable, Notice, button, dialogs, plain_label

_NOTES_HEIGHT = 120
_COLUMNS = {
    "central": ("Central", "The deterministic forecast, without any random change."),
    "median": ("Median", "Half of the trajectories lie above it."),
    "high": ("High variant", "With long-run slopes one standard error steeper."),
    "low": ("Low variant", "With long-run slopes one standard error flatter."),
    "fitted": ("Fitted to", "The years of data that the model used."),
    "jump_off": ("Jump-off", "The rates from which the forecast starts."),
    **{name: (f"{name[0]}(x)", meaning) for name, meaning in LIFE_TABLE_COLUMNS.items()},
    "cohort": ("Born in", "The cohort's year of birth."),
    "horizon": ("Years ahead", "How far the forecasts reach beyond their data."),
    "n": ("Forecasts", "How many forecasts were scored, over starting years and sexes."),
    "mae_e0": ("MAE of e0", "Mean absolute error of life expectancy at birth, in years."),
    "mae_e60": ("MAE of e60", "Mean absolute error of life expectancy at 60, in years."),
    "mfe": ("MFE", "Mean of observed less forecast log rates. Above 0: too optimistic."),
    "msfe": ("MSFE", "Mean squared error of the log rates."),
    "mape": ("MAPE", "Mean absolute error of the rates, in percent of the observed."),
    "coverage80": ("Cover 80%", "How often e0 fell within the 80% interval. 80 is ideal."),
    "coverage95": ("Cover 95%", "How often e0 fell within the 95% interval. 95 is ideal."),
    "ex_median": ("Median", "Half of the trajectories' e(x) lie above it."),
} | {
    f"{prefix}{side}{percent}": (f"{side.title()} {percent}%", f"A bound of {whose} interval.")
    for prefix, whose in (("", "the"), ("ex_", "e(x)'s"))
    for side in ("lower", "upper")
    for percent in (80, 95)
}


class Display(QWidget):
    """Further controls go into `controls`, left of the switch between chart and table."""

    switched = Signal()

    def __init__(self, placeholder: str = "") -> None:
        super().__init__()
        self.content: Content | None = None
        self.chart, self.table = Chart(placeholder), FrameTable()
        self.chart_switch, self.table_switch = QRadioButton("Chart"), QRadioButton("Table")
        self.chart_switch.setToolTip("Show the chart.")
        self.table_switch.setToolTip("Show the numbers, to copy or export.")
        self.chart_switch.setChecked(True)
        self.trajectories_button = button(
            "Export trajectories…", "Save every simulated future.", self._export_trajectories
        )
        self.table.buttons.addWidget(self.trajectories_button)
        self.caption, self.cautions = plain_label(), Notice()
        self.notes = QPlainTextEdit()
        self.notes.setReadOnly(True)
        self.notes.setTabChangesFocus(True)
        self.notes.setFixedHeight(_NOTES_HEIGHT)
        self.notes.setToolTip("These notes go with every exported table.")
        self._lay_out()
        self.table_switch.toggled.connect(self._switch)

    @property
    def shows_table(self) -> bool:
        return self.table_switch.isChecked()

    def show_content(self, content: Content) -> None:
        self.content = content
        self.chart.set_figure(content.drawing)
        self.table.name = content.drawing.title
        said = [
            c.short for c in gravest_first(content.drawing.cautions) if c.gravity == Gravity.NOTE
        ]
        self.caption.setText(
            " ".join([f"{content.drawing.title}. {content.drawing.subtitle}.", *said])
        )
        shown = briefed(warnings_among(content.drawing.cautions))
        self.cautions.show_text("\n".join(shown), "warning")
        names = [str(name) for name in content.table.columns]
        described = {name: _COLUMNS.get(name, (name.capitalize(), "")) for name in names}
        self.table.set_frame(
            content.table,
            content.notes,
            decimals=content.decimals,
            headers={name: title for name, (title, _) in described.items()},
            tooltips={name: tooltip for name, (_, tooltip) in described.items()},
        )
        self.trajectories_button.setVisible(content.forecast is not None)
        self.notes.setPlainText("\n".join(content.notes))
        self._switch_pages()

    def clear(self, placeholder: str) -> None:
        """Nothing stale may stand under controls that now say something else."""
        self.content = None
        self.chart.clear(placeholder)
        self.notes.clear()
        self._switch_pages()

    def _lay_out(self) -> None:
        self.controls = QHBoxLayout()
        row = QHBoxLayout()
        row.addLayout(self.controls)
        row.addStretch(1)
        row.addWidget(self.chart_switch)
        row.addWidget(self.table_switch)
        self._pages = QStackedWidget()
        self._pages.addWidget(self.chart)
        self._table_page = QWidget()
        column = QVBoxLayout(self._table_page)
        column.setContentsMargins(0, 0, 0, 0)
        for part in (self.caption, self.cautions, self.table):
            column.addWidget(part, int(part is self.table))
        self._pages.addWidget(self._table_page)
        self.notes_section = FoldingSection(
            "How these numbers were made", self.notes, "The variant, its settings and the data."
        )
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addLayout(row)
        layout.addWidget(self._pages, 1)
        layout.addWidget(self.notes_section)

    def _switch(self) -> None:
        self._switch_pages()
        self.switched.emit()

    def _switch_pages(self) -> None:
        table = self.shows_table and self.content is not None
        self._pages.setCurrentWidget(self._table_page if table else self.chart)

    def _export_trajectories(self) -> None:
        content = self.content
        if content is None or (forecast := content.forecast) is None:
            return
        filters = dialogs.TABLE_FILES
        if path := dialogs.save_file(self, "Export trajectories", filters, "trajectories.csv"):
            self.table.runner.start(
                lambda _: write_table(trajectory_tables([forecast]), path, content.notes),
                lambda _: None,
                f"Saving {path.name}…",
            )

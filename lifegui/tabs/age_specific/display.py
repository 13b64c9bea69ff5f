"""A chart or its table, one at a time, with the notes on how the numbers were made."""

from collections.abc import Mapping

from PySide6.QtWidgets import QPlainTextEdit, QRadioButton, QWidget

from engine.cautions import Gravity, briefed, gravest_first, warnings_among
from engine.exports.rates_tables import LIFE_TABLE_COLUMNS
from engine.exports.tables import trajectory_tables
from engine.messages import join
from lifegui.charts import Chart
from lifegui.tabs.age_specific.views import Content
from lifegui.widgets import FoldingSection, FrameTable, Notice, button, plain_label
from lifegui.widgets.basics import explained
from lifegui.widgets.frame_table import export_table
from lifegui.widgets.layouts import STRETCH, column, holder, row, stack

Columns = Mapping[str, tuple[str, str]]
"""The title and the tooltip of each column, by its name."""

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

    def __init__(self, placeholder: str = "", columns: Columns | None = None) -> None:
        super().__init__()
        self._columns = {**_COLUMNS, **(columns or {})}
        self.content: Content | None = None
        self.chart, self.table = Chart(placeholder), FrameTable()
        self.chart_switch = explained(QRadioButton("Chart"), "Show the chart.")
        self.table_switch = explained(QRadioButton("Table"), "Show the numbers, to copy or export.")
        self.chart_switch.setChecked(True)
        self.trajectories_button = button(
            "Export trajectories…", "Save every simulated future.", self._export_trajectories
        )
        self.table.buttons.addWidget(self.trajectories_button)
        self.caption, self.cautions = plain_label(), Notice()
        self.notes = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.notes.setFixedHeight(_NOTES_HEIGHT)
        self.notes.setToolTip("These notes go with every exported table.")
        self.controls = row()
        self._pages = stack(
            self.chart, holder(column(self.caption, self.cautions, (self.table, 1)))
        )
        self.notes_section = FoldingSection(
            "How these numbers were made", self.notes, "The variant, its settings and the data."
        )
        top = row(self.controls, STRETCH, self.chart_switch, self.table_switch)
        self.setLayout(column(top, (self._pages, 1), self.notes_section))
        self.table_switch.toggled.connect(self._switch_pages)

    @property
    def shows_table(self) -> bool:
        return self.table_switch.isChecked()

    def show_content(self, content: Content) -> None:
        self.content, drawing = content, content.drawing
        self.chart.set_figure(drawing)
        self.table.name = drawing.title
        said = [c.short for c in gravest_first(drawing.cautions) if c.gravity == Gravity.NOTE]
        self.caption.setText(" ".join([f"{drawing.title}. {drawing.subtitle}.", *said]))
        self.cautions.show_text(join(briefed(warnings_among(drawing.cautions)), "\n"), "warning")
        names = [str(name) for name in content.table.columns]
        described = {name: self._columns.get(name, (name.capitalize(), "")) for name in names}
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

    def _switch_pages(self) -> None:
        self._pages.setCurrentIndex(int(self.shows_table and self.content is not None))

    def _export_trajectories(self) -> None:
        if (content := self.content) and content.forecast is not None:
            table = trajectory_tables([content.forecast])
            export_table(self, self.table.runner, "trajectories.csv", table, content.notes)

"""The PDF report of a run."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path

import pandas as pd
from PySide6.QtGui import QPageSize

from engine import __version__
from engine.analysis.analyses import Analyses, analysis_notes
from engine.analysis.overview import location_table
from engine.analysis.parameters import parameter_draws
from engine.bayes.curve import PARAMETER_LABELS
from engine.bayes.diagnostics import parameter_table, verdict
from engine.data.periods import Period
from engine.data.population import SEX_LABELS, Sex
from engine.data.text import counted, plain
from engine.progress import Progress, ignore_progress
from engine.projection import Forecast
from engine.storage.atomic import write_bytes
from engine.storage.tables import cautions_of, summary_table
from lifegui.charts.brushes import SMALL
from lifegui.charts.export import contents, open_buffer, pdf_pages
from lifegui.charts.results.charted_run import Results
from lifegui.charts.results.fan import FanOptions, location_figure
from lifegui.charts.results.model import gain_figure
from lifegui.charts.results.sexes import together_figure
from lifegui.charts.results.world import expectancy_map
from lifegui.report import wording
from lifegui.report.pages import Pages
from lifegui.shell.theme import LIGHT

_CHART_HEIGHT = 400
_MOST_ROWS = 24
_SPREAD_HEADER = ("Median", "80% interval", "95% interval")


@dataclass(frozen=True)
class Contents:
    """`keys` are the locations that get pages of their own; `period` is that of maps and lists."""

    keys: tuple[str, ...]
    period: Period
    title: str = "Projections of life expectancy"
    fans_by_sex: bool = True
    gain_curves: bool = False
    maps: bool = True
    all_locations: bool = False
    paper: QPageSize.PageSizeId = QPageSize.PageSizeId.A4


def write_report(
    results: Results,
    analyses: Analyses,
    wanted: Contents,
    path: Path,
    progress: Progress = ignore_progress,
) -> None:
    """Safe in any thread. Cancelling leaves `path` as it was."""
    buffer, warning = open_buffer(), " ".join(results.projection.cautions)
    with pdf_pages(buffer, wanted.title, QPageSize(wanted.paper)) as (writer, painter):
        pages = Pages(writer, painter, wanted.title, warning)
        _write_front(pages, results, analyses, wanted.title)
        for done, key in enumerate(wanted.keys):
            progress(done / (len(wanted.keys) + 1), f"Drawing {results.location(key).name}…")
            _write_location(pages, results, key, wanted)
        progress(len(wanted.keys) / (len(wanted.keys) + 1), "Finishing the report…")
        _write_world(pages, results, wanted)
        _write_parameters(pages, results)
    progress(1, "Saving the report…")
    write_bytes(path, contents(buffer))


def _write_front(pages: Pages, results: Results, analyses: Analyses, title: str) -> None:
    pages.title(title)
    made = f"Made with LifeGUI {__version__} on {date.today().isoformat()}."
    pages.paragraph(f"{results.projection.model}. {made}", LIGHT.muted)
    pages.heading("Data")
    pages.facts(wording.data_facts(results))
    pages.heading("Settings")
    pages.facts(wording.settings_facts(results))
    pages.heading("Convergence")
    pages.paragraph(verdict(results.run), LIGHT.text if results.run.converged else LIGHT.warning)
    if analyses.adjustments:
        pages.heading("Adjustments")
        for line in wording.adjustment_lines(analyses):
            pages.paragraph(line, LIGHT.warning)
    if notes := analysis_notes(results.run, analyses):
        pages.heading("Notes on regions, areas and adjustments")
        for note in notes:
            pages.paragraph(note)
    methods = wording.methods(results, analyses)
    pages.heading("Methods")
    pages.paragraph(methods)
    pages.heading("References")
    for reference in wording.references(methods):
        pages.paragraph(reference, size=SMALL)


def _write_location(pages: Pages, results: Results, key: str, wanted: Contents) -> None:
    sexes = results.sexes_of(key)
    paired = {"female", "male"} <= set(sexes)
    pages.new_page()
    if paired:
        pages.chart(together_figure(results, key, (80,)), _CHART_HEIGHT)
        _write_summary(pages, results, [results.forecast(key, sex) for sex in sexes[:2]])
    for sex in sexes:
        in_pair = paired and sex != "both"
        if wanted.fans_by_sex or not in_pair:
            pages.chart(location_figure(results, key, sex, FanOptions()), _CHART_HEIGHT)
        if not in_pair:
            _write_summary(pages, results, [results.forecast(key, sex)])
    for sex, posterior in results.run.posteriors.items():
        if wanted.gain_curves and parameter_draws(posterior, key) is not None:
            pages.chart(gain_figure(results, key, sex), _CHART_HEIGHT)


def _write_summary(pages: Pages, results: Results, forecasts: Sequence[Forecast]) -> None:
    """The sexes side by side, from the last observation on. Of single years, every fifth."""
    cells = [_cells_by_period(forecast) for forecast in forecasts]
    timeline, first = forecasts[0].timeline, min(f.past[-1] for f in forecasts)
    periods = [period for period in timeline if period >= first]
    if timeline.step == 1 and len(periods) > _MOST_ROWS:
        periods = [p for p in periods if p.start % 5 == 0 or p in (periods[0], periods[-1])]
    header = [
        f"{SEX_LABELS[f.sex]}\n{title.lower()}" for f in forecasts for title in _SPREAD_HEADER
    ]
    rows = [
        [period.label, *(cell for own in cells for cell in own.get(period.label, ("", "", "")))]
        for period in periods
    ]
    caption = f"{forecasts[0].location.name}: life expectancy at birth (years)"
    pages.table(caption, ["Period" if timeline.width else "Year", *header], rows)
    for caution in cautions_of(results.projection, forecasts)[len(results.projection.cautions) :]:
        pages.paragraph(caution, LIGHT.warning, SMALL)


def _cells_by_period(forecast: Forecast) -> dict[str, tuple[str, str, str]]:
    observed = zip(forecast.past.labels, forecast.history, strict=True)
    table = summary_table([forecast])
    return {
        **{
            label: (f"{value:.2f}", "observed", "")
            for label, value in observed
            if not math.isnan(value)
        },
        **dict(zip(table["period"], _spreads(table), strict=True)),
    }


def _spreads(table: pd.DataFrame) -> list[tuple[str, str, str]]:
    columns = ["median", "lower80", "upper80", "lower95", "upper95"]
    return [
        (f"{median:.2f}", f"{low:.2f} to {high:.2f}", f"{lowest:.2f} to {highest:.2f}")
        for median, low, high, lowest, highest in table[columns].to_numpy()
    ]


def _write_world(pages: Pages, results: Results, wanted: Contents) -> None:
    if wanted.maps:
        pages.new_page()
        for sex in results.selection.panel.sexes:
            pages.chart(expectancy_map(results, sex, wanted.period), _CHART_HEIGHT)
    if wanted.all_locations:
        for sex in results.projection.sexes:
            _write_list(pages, results, sex, wanted.period)


def _write_list(pages: Pages, results: Results, sex: Sex, period: Period) -> None:
    table = location_table(results.projection, sex, period).dropna(subset="median")
    table = table.sort_values("location", key=lambda names: names.map(plain))
    rows = [
        (
            f"{'* ' if row['cautions'] else ''}{row['location']}",
            row["last_observed"],
            f"{row['last_value']:.2f}",
            *spread,
        )
        for row, spread in zip(table.to_dict("records"), _spreads(table), strict=True)
    ]
    pages.new_page()
    caption = f"All locations, {SEX_LABELS[sex].lower()}, {period.label}: life expectancy at birth"
    pages.table(caption, ["Location", "Last\nobserved", "Last\nvalue", *_SPREAD_HEADER], rows)
    forecasts = [forecast for forecast in results.projection.forecasts if forecast.sex == sex]
    for caution in cautions_of(results.projection, forecasts)[len(results.projection.cautions) :]:
        pages.paragraph(f"* {caution}", LIGHT.warning, SMALL)


def _write_parameters(pages: Pages, results: Results) -> None:
    pages.new_page()
    for fit in results.run.fits:
        table = parameter_table(fit)[["parameter", "mean", "sd", "rhat", "ess_bulk", "ess_tail"]]
        rows = [
            (
                PARAMETER_LABELS[name],
                f"{mean:.3f}",
                f"{sd:.3f}",
                f"{rhat:.3f}",
                f"{bulk:,.0f}",
                f"{tail:,.0f}",
            )
            for name, mean, sd, rhat, bulk, tail in table.itertuples(index=False)
        ]
        caption = f"World parameters, {SEX_LABELS[fit.sex].lower()}"
        pages.table(caption, ["Parameter", "Mean", "SD", "R-hat", "Bulk ESS", "Tail ESS"], rows)
    step = counted(results.timeline.step, "year")
    pages.paragraph(f"k and z are gains over {step}. ESS: effective sample size.", size=SMALL)

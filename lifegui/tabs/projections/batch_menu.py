"""The entries of a chart's Export menu that save it for every location."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from engine.data.location import Location
from engine.data.text import counted
from engine.progress import Progress
from lifegui.charts import Chart, font_warning, painted_texts, reworded
from lifegui.charts.export import FORMATS
from lifegui.report.batch import FigureMaker, file_names, save_book, save_files
from lifegui.tabs.projections.browser import Browser
from lifegui.widgets import dialogs


def add_batch_menu(
    chart: Chart, browser: Browser, current: Callable[[], FigureMaker | None]
) -> None:
    def save(suffix: str | None) -> None:
        if (maker := current()) is None or browser.results is None:
            return
        locations, texts = browser.results.projection.locations, chart.texts
        if (place := _destination(chart, locations, suffix)) is None:
            return

        def work(progress: Progress) -> tuple[int, str]:
            what = (lambda key: reworded(maker(key), texts), locations, place)
            with painted_texts() as painted:
                saved = (
                    save_files(*what, suffix, progress) if suffix else save_book(*what, progress)
                )
            return saved, "" if suffix == ".svg" else font_warning(painted)

        def announce(outcome: tuple[int, str]) -> None:
            saved, warning = outcome
            done = f"Saved {counted(saved, 'chart')} in {place}."
            rest = f" No such chart exists for {counted(len(locations) - saved, 'location')}."
            browser.state.notify(f"{done}{rest * (saved < len(locations))}")
            if warning:
                dialogs.show_error(chart, f"{done} {warning}")

        browser.exporter.start(work, announce, "Drawing charts…")

    chart.menu.addSeparator()
    menu = chart.menu.addMenu("Save for all locations")
    menu.addAction("As one PDF, a page each…", partial(save, None))
    for suffix, name in FORMATS.items():
        menu.addAction(f"As a folder of {name}s…", partial(save, suffix))
    browser.exporter.busy_changed.connect(menu.setDisabled)


def _destination(chart: Chart, locations: Sequence[Location], suffix: str | None) -> Path | None:
    """The folder for files of that suffix, or without one the single PDF."""
    if suffix is None:
        return dialogs.save_file(chart, "Save all charts", "PDF document (*.pdf)", "Charts.pdf")
    if (folder := dialogs.choose_folder(chart, "Choose a folder for the charts")) is None:
        return None
    taken = sum((folder / name).exists() for name in file_names(locations, suffix).values())
    question = f"“{folder.name}” already holds {counted(taken, 'file')} of the same name. Replace?"
    return folder if not taken or dialogs.ask(chart, question, ["Replace"]) else None

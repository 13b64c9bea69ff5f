"""The entries of a chart's Export menu that save it for every location."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from engine.data.text import counted
from lifegui.charts import Chart
from lifegui.charts.export import FORMATS
from lifegui.report.batch import FigureMaker, file_names, save_book, save_files
from lifegui.tabs.projections.browser import Browser
from lifegui.widgets import dialogs

_Current = Callable[[], FigureMaker | None]


def add_batch_menu(chart: Chart, browser: Browser, current: _Current) -> None:
    chart.menu.addSeparator()
    menu = chart.menu.addMenu("Save for all locations")
    menu.addAction("As one PDF, a page each…", partial(_save_book, chart, browser, current))
    for suffix, name in FORMATS.items():
        menu.addAction(
            f"As a folder of {name}s…", partial(_save_files, chart, browser, current, suffix)
        )
    browser.exporter.busy_changed.connect(menu.setDisabled)


def _save_book(chart: Chart, browser: Browser, current: _Current) -> None:
    if (maker := current()) is None or browser.results is None:
        return
    locations = browser.results.projection.locations
    if path := dialogs.save_file(chart, "Save all charts", "PDF document (*.pdf)", "Charts.pdf"):
        done = partial(_announce, browser, len(locations), path)
        browser.exporter.start(partial(save_book, maker, locations, path), done, "Drawing charts…")


def _save_files(chart: Chart, browser: Browser, current: _Current, suffix: str) -> None:
    if (maker := current()) is None or browser.results is None:
        return
    locations = browser.results.projection.locations
    folder = dialogs.choose_folder(chart, "Choose a folder for the charts")
    if folder is None:
        return
    taken = sum((folder / name).exists() for name in file_names(locations, suffix).values())
    question = f"“{folder.name}” already holds {counted(taken, 'file')} of the same name. Replace?"
    if not taken or dialogs.ask(chart, question, ["Replace"]):
        work = partial(save_files, maker, locations, folder, suffix)
        done = partial(_announce, browser, len(locations), folder)
        browser.exporter.start(work, done, "Drawing charts…")


def _announce(browser: Browser, locations: int, place: Path, saved: int) -> None:
    rest = f" No such chart exists for {counted(locations - saved, 'location')}."
    browser.state.notify(f"Saved {counted(saved, 'chart')} in {place}.{rest * (saved < locations)}")

"""The entries of a chart's Export menu that save it for every location."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from engine.data.text import counted
from engine.progress import Progress
from lifegui.charts import Chart, font_warning, painted_texts, reworded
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
        work = partial(save_book, _worded(maker, chart), locations, path)
        _start(chart, browser, work, len(locations), path)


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
        work = partial(save_files, _worded(maker, chart), locations, folder, suffix)
        _start(chart, browser, work, len(locations), folder, checks_letters=suffix != ".svg")


def _worded(maker: FigureMaker, chart: Chart) -> FigureMaker:
    texts = chart.texts
    return lambda key: reworded(maker(key), texts)


def _start(
    chart: Chart,
    browser: Browser,
    save: Callable[[Progress], int],
    locations: int,
    place: Path,
    checks_letters: bool = True,
) -> None:
    def work(progress: Progress) -> tuple[int, str]:
        with painted_texts() as texts:
            saved = save(progress)
        return saved, font_warning(texts) if checks_letters else ""

    def announce(outcome: tuple[int, str]) -> None:
        saved, warning = outcome
        done = f"Saved {counted(saved, 'chart')} in {place}."
        rest = f" No such chart exists for {counted(locations - saved, 'location')}."
        browser.state.notify(f"{done}{rest * (saved < locations)}")
        if warning:
            dialogs.show_error(chart, f"{done} {warning}")

    browser.exporter.start(work, announce, "Drawing charts…")

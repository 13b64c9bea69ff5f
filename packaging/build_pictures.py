"""Remakes docs/images/: a picture of each tab of the real window, with the built-in example.

On Linux without a desktop, start it with `xvfb-run`.
"""

import os
import tempfile
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np
from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QAbstractButton, QListWidget, QWidget

from engine.data.location import Location
from engine.data.population import joined
from engine.loading import typed_areas, typed_series
from lifegui.shell.application import create_application, create_window
from lifegui.shell.main_window import MainWindow
from lifegui.shell.tab_pages import TABS
from lifegui.work import tasks
from lifegui.work.preferences import remember

IMAGES = Path(__file__).parents[1] / "docs" / "images"
SIZE = (1180, 680)
BRAZIL = "76"
INVENTED = Location("Examplia")
_SETTLING_MILLISECONDS = 500
_COLOURS = 256


def press(tab: QWidget, text: str) -> None:
    buttons = (button for button in tab.findChildren(QAbstractButton) if button.isVisible())
    next(button for button in buttons if button.text().replace("&", "") == text).click()


def pick(tab: QWidget, text: str) -> None:
    lists = (rows for rows in tab.findChildren(QListWidget) if rows.isVisible())
    row = next(row for rows in lists for row in rows.findItems(text, Qt.MatchFlag.MatchExactly))
    row.listWidget().setCurrentItem(row)


def add_invented_country(window: MainWindow) -> None:
    censuses = {1976: 52.4, 1988: 56.9, 2001: 59.8, 2011: 64.7, 2022: 68.3}
    errors = (1.1, 0.9, 0.8, 0.6, 0.5)
    rows = [
        [str(year), str(e0), str(error), f"{e0 - 3.8:.1f}", str(error), "", ""]
        for (year, e0), error in zip(censuses.items(), errors, strict=True)
    ]
    nation = replace(typed_series.with_rows(INVENTED, None, rows), source="Invented figures")
    provinces = {"Coast": 70.1, "Highlands": 66.2, "Lakes": 67.9, "Northern Plains": 68.4}
    rows = [[name, "2022", str(e0), *[""] * 6] for name, e0 in provinces.items()]
    own, _ = typed_areas.with_rows(joined([nation], ()), INVENTED, rows)
    window.state.set_populations("adding an invented country", own)


ACTIONS: dict[str, Callable[[QWidget], None]] = {
    "regions": lambda tab: pick(tab, "South America"),
    "validation": lambda tab: press(tab, "Validate"),
    "age_specific": lambda tab: press(tab, "Recommended forecast"),
}
"""For the tabs that a run leaves empty."""


def settle(window: MainWindow) -> None:
    """Waits until all work is done, and drawn."""
    idle_turns = 0
    while idle_turns < 2:
        loop = QEventLoop()
        QTimer.singleShot(_SETTLING_MILLISECONDS, loop.quit)
        loop.exec()
        idle_turns = 0 if window.state.running or tasks.any_running() else idle_turns + 1


def with_few_colours(image: QImage) -> QImage:
    """In its commonest colours, which makes the file a third as large."""
    image = image.convertToFormat(QImage.Format.Format_RGB32)
    colours, counts = np.unique(np.frombuffer(image.constBits(), np.uint32), return_counts=True)
    commonest = colours[np.argsort(-counts, kind="stable")[:_COLOURS]]
    return image.convertToFormat(QImage.Format.Format_Indexed8, commonest.tolist())


def take_pictures(window: MainWindow) -> None:
    window.resize(*SIZE)
    window.show()
    window.state.set_location(BRAZIL)
    window.run_button.click()
    settle(window)
    for entry in TABS:
        tab = window.show_tab(entry.name)
        settle(window)
        if entry.name == "country":
            add_invented_country(window)
            settle(window)
        if entry.name in ACTIONS:
            ACTIONS[entry.name](tab)
            settle(window)
        file = IMAGES / f"{entry.help_page}.png"
        if not with_few_colours(window.tabs.grab().toImage()).save(str(file), quality=0):
            raise SystemExit(f"{file} could not be written.")
        print(f"{file.name}: {file.stat().st_size // 1000} kB")
        if entry.name == "country":
            window.state.undo()


def main() -> None:
    IMAGES.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as home:
        os.environ["LIFEGUI_HOME"] = home  # nothing of the builder's own may show
        remember("theme", "light")
        create_application()
        window = create_window()
        try:
            take_pictures(window)
        finally:
            window.close_without_asking()


if __name__ == "__main__":
    main()

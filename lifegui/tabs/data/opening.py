"""The ways of bringing data into the Data tab."""

from collections.abc import Sequence

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QWidget

from engine.data.population import Population
from engine.storage.library import SUFFIX, DataSet
from lifegui.tabs.data.library_menu import LibraryMenu, explain_un_data
from lifegui.tabs.data.sources import Source, chosen_files, pasted
from lifegui.widgets import dialogs
from lifegui.work.state import AppState
from lifegui.work.tasks import TaskRunner


class Opener(QObject):
    """`opened` gives a `DataSet` to use. Few countries, or areas, go to My country instead."""

    opened = Signal(object)

    def __init__(self, tab: QWidget, state: AppState) -> None:
        super().__init__(tab)
        self._tab, self._state = tab, state
        self.runner = TaskRunner(tab)
        self.library = LibraryMenu(tab, state, self.runner)
        self.library.chosen.connect(self.opened)

    def open_files(self) -> None:
        self.open(chosen_files(self._tab))

    def paste(self) -> None:
        self.open(pasted(self._tab))

    def get_un_data(self) -> None:
        if explain_un_data(self._tab):
            self.open_files()

    def save_template(self) -> None:
        from engine.storage.library_template import write_template

        name, filters = "my life expectancy.xlsx", dialogs.WORKBOOK
        if path := dialogs.save_file(self._tab, "Save a template", filters, name):
            done = f"Saved {path.name}. Fill it in, save it, and open it here."
            self.runner.start(lambda _: write_template(path), lambda _: self._state.notify(done))

    def take_as_own(self, found: Sequence[Population], resized: Sequence[Population] = ()) -> None:
        from lifegui.tabs.country.taking import Taker  # the readers are slow to import

        if Taker(self._tab, self._state).take(found, resized=resized):
            self._state.request_tab("country")

    def open(self, source: Source | None) -> None:
        if source is None:
            return
        if len(source.paths) == 1 and source.paths[0].suffix == SUFFIX:
            self.library.add_file(source.paths[0])
            return
        from lifegui.tabs.data.importing import ImportDialog  # the readers are slow to import

        dialog = ImportDialog(self._tab, "anything", source, self._state.own_series)

        def offer_library() -> None:
            """A user's own figures are kept with their work instead."""
            loaded = dialog.loaded
            dialog.keep.setVisible(bool(loaded and not (loaded.series or loaded.resized)))

        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.keep.setChecked(bool(source.paths))
        dialog.runner.busy_changed.connect(offer_library, Qt.ConnectionType.QueuedConnection)

        def take() -> None:
            loaded = dialog.loaded
            assert loaded is not None
            if loaded.series or loaded.resized:
                self.take_as_own(loaded.series, loaded.resized)
                return
            name = loaded.panel.source if loaded.panel else loaded.mortality[0].source
            data = DataSet(name, loaded.panel, loaded.mortality)
            if dialog.keep.isChecked():
                self.library.keep(data)
            self.opened.emit(data)

        dialog.accepted.connect(take)
        dialog.open()

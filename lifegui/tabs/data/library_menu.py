"""The examples and the library, in one menu."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QMenu, QWidget

from engine.data.examples import EXAMPLES, load_example
from engine.data.text import counted, listing
from engine.progress import Progress
from engine.storage import library
from engine.storage.kept_fits import MEGABYTE
from engine.storage.library import DataSet, Entry
from lifegui.tabs.data.describing import describe_panel
from lifegui.widgets import dialogs
from lifegui.widgets.basics import add_action
from lifegui.work.fit_limit import kept_fits
from lifegui.work.state import AppState
from lifegui.work.tasks import TaskRunner

UN_ADDRESS = "https://population.un.org/wpp/"
UN_DATA = f"""The examples are small. For results that you will publish, use the UN's full series, \
World Population Prospects. It is free, and you need to fetch it only once.

1. On a computer with internet, go to {UN_ADDRESS} and open the downloads.
2. Fetch one of these, or its successor:
    • under CSV format, Demographic Indicators, medium variant: \
WPP2024_Demographic_Indicators_Medium.csv.gz
    • under Standard Projections, the workbook “Compact (most used: estimates and medium \
projections)”
3. Open it here just as it comes, with no unpacking or editing.

LifeGUI sets the aggregates and the UN's projections aside, and keeps the data in its library."""

_FILTER = f"LifeGUI library (*{library.SUFFIX})"
_UPDATING = "Updating the library…"


class LibraryMenu(QMenu):
    """`chosen` gives a `DataSet`. `state` is what "Keep the present data" keeps."""

    chosen = Signal(object)

    def __init__(self, parent: QWidget, state: AppState, runner: TaskRunner) -> None:
        super().__init__(parent)
        self._owner, self._state, self._runner = parent, state, runner
        self.setToolTipsVisible(True)
        self.aboutToShow.connect(self.fill)

    def fill(self) -> None:
        self.clear()
        entries, faults = library.entries()
        self._title("Examples")
        add = partial(add_action, self)
        for example in EXAMPLES:
            add(example.title, example.description, partial(self._use_example, example.key))
        self.addSeparator()
        self._title("Your library" if entries else "Your library is empty: open a file to fill it")
        for entry in entries:
            about = describe_panel(entry.panel) if entry.panel else "Death rates by age"
            add(entry.name, about, partial(self._use, entry))
        for fault in faults:
            explain = partial(dialogs.show_error, self._owner, fault)
            add("(A data set that cannot be opened)", fault, explain)
        self.addSeparator()
        if self._state.panel is not None:
            about = "With your corrections, and the use of each location."
            add("Keep the present data in the library…", about, self._keep_present)
        if own := [entry for entry in entries if not entry.is_shipped]:
            removing = self.addMenu("Remove from the library")
            for entry in own:
                add_action(removing, entry.name, "", partial(self._remove, entry))
        if entries:
            about = "One file with all its data sets and their fits, for another computer."
            add("Save the library to a file…", about, partial(self._export, entries))
        add("Open a library file…", "Add the data sets of a saved library.", self._import)

    def keep(self, data: DataSet) -> None:
        """Asks before it replaces a data set of the same name."""
        if library.is_taken(data.name):
            question, both = f"The library already has “{data.name}”.", "Keep both"
            answer = dialogs.ask(self._owner, question, ["Replace it", both], "Do not keep")
            if answer is None:
                return
            if answer == both:
                data = DataSet(library.free_name(data.name), data.panel, data.mortality)

        def kept(_: object) -> None:
            self._state.mark_stored(data.panel)
            self._state.notify(f"“{data.name}” is now in the library.")

        self._runner.start(lambda _: library.keep(data), kept, _UPDATING)

    def _title(self, text: str) -> None:
        self.addAction(text).setEnabled(False)

    def _choose(self, data: DataSet) -> None:
        self._state.mark_stored(data.panel)
        self.chosen.emit(data)

    def _use_example(self, key: str) -> None:
        self._choose(DataSet(key, load_example(key)))

    def _use(self, entry: Entry) -> None:
        self._runner.start(lambda _: entry.load(), self._choose, f"Opening {entry.name}…")

    def _keep_present(self) -> None:
        panel = self._state.panel
        assert panel is not None
        name = dialogs.ask_name(self._owner, "Keep the present data in the library.", panel.source)
        if name and name.strip():
            self.keep(DataSet(name.strip(), panel))

    def _remove(self, entry: Entry) -> None:
        question = (
            f"Remove “{entry.name}” from the library? The files it came from stay as they are."
        )
        if dialogs.ask(self._owner, question, ["Remove"]):
            done = f"Removed “{entry.name}”."
            self._runner.start(
                lambda _: library.remove(entry), lambda _: self._state.notify(done), _UPDATING
            )

    def _export(self, entries: list[Entry]) -> None:
        kept = kept_fits()
        fits = kept.files_of(entry.panel for entry in entries if entry.panel)
        if fits:
            question = (
                f"These data have {counted(len(fits), 'finished fit')} "
                f"({sum(fit.size for fit in fits) / MEGABYTE:,.0f} MB). With the fits in the file, "
                "a run with the same settings takes only seconds on the other computer."
            )
            choices = {"Include the fits": fits, "Data only": []}
            if (answer := dialogs.ask(self._owner, question, [*choices])) is None:
                return
            fits = choices[answer]
        path = dialogs.save_file(self._owner, "Save the library", _FILTER, f"data{library.SUFFIX}")

        def write(progress: Progress) -> None:
            data_sets = []
            for index, entry in enumerate(entries):
                progress(index / len(entries), f"Saving {entry.name}…")
                data_sets.append(entry.load())
            assert path is not None
            library.write_library(path, data_sets, kept.read(fits))

        if path:
            self._runner.start(write, lambda _: self._state.notify(f"Saved {path.name}."))

    def _import(self) -> None:
        if path := dialogs.open_file(
            self._owner, "Open a library file", f"{_FILTER};;All files (*)"
        ):
            self.add_file(path)

    def add_file(self, path: Path) -> None:
        self._runner.start(
            lambda _: _add_library(path),
            partial(dialogs.inform, self._owner),
            f"Opening {path.name}…",
        )


def _add_library(path: Path) -> str:
    """Returns what to tell the user."""
    names, kept = library.add_library(path), kept_fits()
    taken = [kept.add(fit) for fit in library.fits_in(path)]
    text = f"Added to the library: {listing(names)}. Pick one under “Examples and library”."
    if any(taken):
        text += f" {counted(sum(taken), 'finished fit')} came too, for Run and Validate to reuse."
    if not all(taken):
        text += (
            f" Left out: {counted(taken.count(False), 'fit')} made by another version of LifeGUI, "
            "or beyond the limit under File ▸ Kept fits."
        )
    return text


def explain_un_data(parent: QWidget) -> bool:
    """Whether the user wants to open the downloaded file now."""
    opening, copying = "Open the downloaded file…", "Copy the address"
    answer = dialogs.ask(parent, UN_DATA, [opening, copying], "Close")
    if answer == copying:
        QGuiApplication.clipboard().setText(UN_ADDRESS)
    return answer == opening

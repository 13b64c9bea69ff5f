"""“My own country”: a few series, projected with the help of the world's experience."""

from dataclasses import dataclass

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QDialog, QHBoxLayout, QRadioButton, QVBoxLayout, QWidget

from engine.analysis.analyses import full_projection
from engine.bayes.own_series import add_to_run, merge_series
from engine.bayes.run import Run
from engine.bayes.selection import FEWEST_INFORMING, select
from engine.data.examples import EXAMPLES, load_example
from engine.data.panel import Panel
from engine.data.population import SEX_LABELS
from engine.data.text import listing
from engine.errors import LifeGUIError
from engine.progress import Progress, part_of
from engine.storage import library
from lifegui.charts import Axis, Chart, Figure, Layer, Line
from lifegui.tabs.data.describing import describe_panel
from lifegui.widgets import ChoiceBox, Notice, TaskBar, button, heading, hint, plain_tooltip
from lifegui.work.state import AppState
from lifegui.work.tasks import TaskRunner

_WHY = (
    "One country's past says too little about its future. The model learns the usual course of "
    "gains from the world, and then fits your series to it."
)
_FINER = (
    "To keep every year of your series, use yearly world data: “Get the UN data” in the Data tab "
    "names the file."
)


@dataclass(frozen=True, eq=False)
class _World:
    name: str
    panel: Panel


class OwnCountryDialog(QDialog):
    """`merged` gives the world with the own series on top. Adding to a run changes `state`."""

    merged = Signal(object)

    def __init__(self, parent: QWidget, state: AppState, own: Panel, world: Panel | None) -> None:
        super().__init__(parent)
        self.setWindowTitle("My own country")
        self._state, self._own = state, own
        self._result: Panel | None = None
        self.runner = TaskRunner(self)
        self.on_world = QRadioButton("Put it on top of world data, for the next run:")
        self.on_world.setToolTip(
            plain_tooltip("It replaces the country's series there, or joins them.")
        )
        worlds = {
            each: f"{each.name}  ({describe_panel(each.panel)})" for each in _worlds(own, world)
        }
        self.worlds = ChoiceBox[_World]("The world data: the best suited come first.", worlds)
        self.on_run = QRadioButton("Add it to the finished run (takes seconds)")
        self.on_run.setToolTip(
            plain_tooltip("Needs a finished run, whose other countries stay as they are.")
        )
        self.on_run.setEnabled(bool(state.run and state.run.projection) and not state.running)
        self.notice, self.chart = Notice(), Chart("Choose world data that suit your series.")
        self.ok_button = button("", "Go on with what the chart shows.", self._go, primary=True)
        self._lay_out()
        can_add = self.on_run.isEnabled() and own.timeline.step <= _base(state.run).timeline.step
        (self.on_run if can_add else self.on_world).setChecked(True)
        self.on_run.toggled.connect(self._preview)
        self.worlds.activated.connect(self._preview)
        self.runner.busy_changed.connect(self.ok_button.setDisabled)
        self._preview()

    def done(self, result: int) -> None:
        self.runner.cancel()
        super().done(result)

    def _lay_out(self) -> None:
        choice, bottom = QHBoxLayout(), QHBoxLayout()
        choice.addWidget(self.on_world)
        choice.addWidget(self.worlds, 1)
        bottom.addWidget(TaskBar(self.runner), 10)
        bottom.addStretch(1)
        bottom.addWidget(self.ok_button)
        bottom.addWidget(button("Cancel", "Close, and change nothing.", self.reject))
        layout = QVBoxLayout(self)
        layout.addWidget(heading(describe_panel(self._own)))
        layout.addWidget(hint(_WHY))
        layout.addLayout(choice)
        layout.addWidget(self.on_run)
        layout.addWidget(self.notice)
        layout.addWidget(self.chart, 1)
        layout.addLayout(bottom)
        self.resize(1000, 640)

    def _preview(self) -> None:
        adds = self.on_run.isChecked()
        self.ok_button.setText("Add to the run" if adds else "Use these data")
        self.worlds.setEnabled(not adds)
        world = _base(self._state.run) if adds else self.worlds.value().panel
        try:
            self._result = merge_series(world, self._own)
        except LifeGUIError as error:
            self._result = None
            self.notice.show_text(str(error), "error")
            self.chart.clear("Choose world data that suit your series.")
        else:
            moves = not self._own.timeline.aligns_with(world.timeline)
            self.notice.show_text(
                _outcome(world, self._own, self._result), "warning" if moves else "info"
            )
            self.chart.set_figure(_figure(world, self._own, self._result))
        self.ok_button.setEnabled(self._result is not None)

    def _go(self) -> None:
        if not self.on_run.isChecked():
            self.merged.emit(self._result)
            self.accept()
            return
        run, own, analyses = self._state.run, self._own, self._state.analyses
        assert run is not None

        def work(progress: Progress) -> Run:
            added = add_to_run(run, own, part_of(progress, 0, 0.9))
            full_projection(added, analyses, part_of(progress, 0.9, 1))
            return added

        self.runner.start(work, self._added, "Projecting your series…")

    def _added(self, run: Run) -> None:
        self._state.set_run(run)
        self.accept()


def _base(run: Run | None) -> Panel:
    assert run is not None
    return select(run.panel, run.settings).panel


def _worlds(own: Panel, present: Panel | None) -> list[_World]:
    """Those that have the own sexes come first; then those that keep most of the own periods."""
    worlds = [_World(entry.name, entry.panel) for entry in library.entries()[0] if entry.panel]
    examples = [_World(f"Example: {each.title}", load_example(each.key)) for each in EXAMPLES]
    if present and present.source not in [example.panel.source for example in examples]:
        worlds.insert(0, _World("The data in use", present))
    worlds = [each for each in worlds + examples if len(each.panel.locations) >= FEWEST_INFORMING]

    def misfit(world: _World) -> tuple[int, bool, bool]:
        common = set(own.sexes) & set(world.panel.sexes)
        is_coarser = world.panel.timeline.step > own.timeline.step
        return -len(common - {"both"}) - bool(common), world in examples, is_coarser

    return sorted(worlds, key=misfit)


def _outcome(world: Panel, own: Panel, merged: Panel) -> str:
    replaced = [place.name for place in own.locations if world.row(place.key) is not None]
    new = [place.name for place in own.locations if world.row(place.key) is None]
    lost = [SEX_LABELS[sex].lower() for sex in own.sexes if sex not in merged.sexes]
    sentences = [
        f"Your data replace the world data's series of {listing(replaced)}." if replaced else "",
        f"New, and only projected: {listing(new)}." if new else "",
        f"These world data have nothing for {listing(lost)}." if lost else "",
        *(note for note in merged.notes[:-1] if note not in (*world.notes, *own.notes)),
        _FINER if own.timeline.step < world.timeline.step else "",
    ]
    return " ".join(filter(None, sentences))


def _figure(world: Panel, own: Panel, merged: Panel) -> Figure:
    place = own.locations[0]
    layers: list[Layer] = []
    for sex in merged.sexes:
        name = SEX_LABELS[sex]
        if (row := world.row(place.key)) is not None:
            x, y = world.timeline.middles, world.values[sex][row]
            layers.append(Line(x, y, f"{name}, replaced", sex, width=1, dash="dot"))
        if not own.timeline.aligns_with(merged.timeline):
            layers.append(
                Line(own.timeline.middles, own.values[sex][0], f"{name}, your file", sex, width=1)
            )
        used = merged.values[sex][merged.row(place.key)]
        layers.append(Line(merged.timeline.middles, used, f"{name}, as used", sex, symbol="circle"))
    x_axis = Axis("Year", whole=True)
    return Figure(
        place.name, x_axis, Axis("Life expectancy at birth (years)"), layers, hover="nearest"
    )

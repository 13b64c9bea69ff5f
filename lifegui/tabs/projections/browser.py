"""What the user is looking at, which all views share."""

from PySide6.QtCore import QObject, Signal

from engine.data.location import SEXES, Sex
from lifegui.charts.results.charted_run import Results
from lifegui.work.state import AppState
from lifegui.work.tasks import TaskRunner


class Browser(QObject):
    """Follows the state. `sex` is the user's last choice, which not every view can offer."""

    changed = Signal()
    results_dropped = Signal()

    def __init__(self, state: AppState, parent: QObject) -> None:
        super().__init__(parent)
        self.state = state
        # One runner for each kind of work, so that none cancels another.
        self.exporter, self.opener, self.adjuster = (TaskRunner(parent) for _ in range(3))
        state.study_replacing.connect(self.adjuster.cancel)
        self._seen = (state.location, self.sex)
        self._results: Results | None = None
        state.projection_changed.connect(self._forget)
        state.changes_of("viewpoint").connect(self._follow_viewpoint)

    @property
    def sex(self) -> Sex:
        return next((sex for sex in SEXES if sex == self.state.viewpoint.sex), "female")

    @property
    def results(self) -> Results | None:
        if self._results is None and self.state.run and (projection := self.state.projection):
            self._results = Results(self.state.run, projection, self.state.analyses)
        return self._results

    @property
    def key(self) -> str:
        """The picked location if it is projected, or else the first of the list."""
        assert self.results is not None
        return self.results.key_or_first(self.state.location)

    def _follow_viewpoint(self) -> None:
        if (seen := (self.state.location, self.sex)) != self._seen:
            self._seen = seen
            self.changed.emit()

    def _forget(self) -> None:
        self._results = None
        self.results_dropped.emit()
        self.changed.emit()

"""The base of the views that show one fit of the run."""

from engine.bayes.run import Fit, Run
from engine.data.population import SEX_LABELS
from lifegui.widgets import LazyView

_NOT_CONVERGED = "Not converged."
_WARM_UP = "Warm-up: these draws are not used."


class FitView(LazyView):
    """`live` says that the run is going, so that anything slow should wait."""

    def __init__(self) -> None:
        super().__init__()
        self._shown: tuple[Run, Fit, bool] | None = None

    def show_fit(self, run: Run, fit: Fit, live: bool) -> None:
        if (run, fit, live) != self._shown:
            self._shown = (run, fit, live)
            self.invalidate()

    def refresh(self) -> None:
        if self._shown is not None:
            self.draw(*self._shown)

    def draw(self, run: Run, fit: Fit, live: bool) -> None:
        raise NotImplementedError


def past_warm_up(fit: Fit) -> bool:
    return fit.stage in ("sampling", "done")


def fit_cautions(fit: Fit) -> list[str]:
    return [] if fit.converged else [_NOT_CONVERGED if past_warm_up(fit) else _WARM_UP]


def describe_fit(run: Run, fit: Fit) -> list[str]:
    """The notes of an exported table."""
    return [*fit_cautions(fit), SEX_LABELS[fit.sex], f"Data: {run.panel.source}"]

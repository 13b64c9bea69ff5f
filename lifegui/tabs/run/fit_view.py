"""The base of the views that show one fit of the run."""

from engine.bayes.model.priors import PRESET_LABELS
from engine.bayes.run import Fit, Run
from engine.cautions import Caution, note
from engine.data.location import SEX_LABELS
from lifegui.widgets import LazyView

_NOT_CONVERGED = Caution("Not converged.")
_WARM_UP = note("Warm-up: these draws are not used.")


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


def fit_name(run: Run) -> str:
    """Both methods of projecting rest on the same fit."""
    return f"Bayesian hierarchical model, {PRESET_LABELS[run.settings.preset]}"


def describe_fit(run: Run, fit: Fit) -> list[str]:
    """The notes of an exported table."""
    return [*fit_cautions(fit), SEX_LABELS[fit.sex], fit_name(run), run.world_credit]

"""The table of estimates and diagnostics, and how well the intervals cover the fitted gains."""

from typing import TYPE_CHECKING

import numpy as np

from engine.bayes.fit.convergence import MOST_GAIN_RHAT
from engine.bayes.fit.diagnostics import parameter_table
from engine.bayes.model.curve import PARAMETER_LABELS
from engine.bayes.run import Fit, Run
from lifegui.tabs.run.fit_view import FitView, describe_fit, past_warm_up
from lifegui.tabs.run.parameter_list import ESS_TOOLTIP, RHAT_TOOLTIP
from lifegui.widgets import FrameTable, plain_label
from lifegui.widgets.layouts import STRETCH, UNDER_TABS, column
from lifegui.work.tasks import TaskRunner

if TYPE_CHECKING:
    import pandas as pd

_COLUMNS = {
    "parameter": ("Parameter", "Its name in exports and on the command line."),
    "meaning": ("Meaning", "k, z and their spreads are gains over one time step of the data."),
    "mean": ("Mean", "The posterior mean."),
    "sd": ("SD", "The posterior standard deviation."),
    "rhat": ("R-hat", RHAT_TOOLTIP),
    "ess_bulk": ("Bulk ESS", f"{ESS_TOOLTIP} This is for the middle of the distribution."),
    "ess_tail": ("Tail ESS", f"{ESS_TOOLTIP} This is for its 5% and 95% points."),
    "raftery_lewis": (
        "Raftery-Lewis",
        "The scans a chain that this older method asks for. It is reported for comparison with "
        "the papers, and does not decide the verdict.",
    ),
}
_DECIMALS = {"mean": 3, "sd": 3, "rhat": 4, "ess_bulk": 0, "ess_tail": 0, "raftery_lewis": 0}


class DiagnosticsView(FitView):
    PAGE = ("diagnostics", "Diagnostics", "Estimates, R-hat, ESS and in-sample coverage")

    def __init__(self) -> None:
        super().__init__()
        self._runner = TaskRunner(self)
        self.table = FrameTable("diagnostics")
        self.summary = plain_label()
        self.setLayout(column(self.summary, (self.table, 1000), STRETCH, margins=UNDER_TABS))

    def draw(self, run: Run, fit: Fit, live: bool) -> None:
        self._runner.cancel()
        self.table.hide()
        if live or not past_warm_up(fit):
            self.summary.setText(
                "The table appears when the run ends, or when you pause it after its warm-up."
            )
            return
        self.summary.setText("Working out the diagnostics…")
        self._runner.start(
            lambda _: (parameter_table(fit), _describe_coverage(run, fit)),
            lambda found: self._show(run, fit, *found),
        )

    def _show(self, run: Run, fit: Fit, frame: "pd.DataFrame", coverage: str) -> None:
        findings = [text for text in (_describe_countries(fit), coverage) if text]
        self.summary.setText("\n".join(findings))
        frame.insert(1, "meaning", frame["parameter"].map(PARAMETER_LABELS))
        for name in ("ess_bulk", "ess_tail"):
            frame[name] //= 1  # 399.6 falls short, and must not look like 400
        self.table.set_frame(
            frame,
            [*describe_fit(run, fit), *findings],
            decimals=_DECIMALS,
            headers={name: title for name, (title, _) in _COLUMNS.items()},
            tooltips={name: tooltip for name, (_, tooltip) in _COLUMNS.items()},
        )
        self.table.show()


def _describe_countries(fit: Fit) -> str:
    if fit.diagnostics is None or fit.diagnostics.gain_rhat is None:
        return ""
    rhat = fit.diagnostics.gain_rhat
    worst = int(np.argmax(rhat))
    return (
        f"Countries: the highest R-hat of an expected next gain is {rhat[worst]:.3f} "
        f"({fit.locations[worst].name}); up to {MOST_GAIN_RHAT} is allowed."
    )


def _describe_coverage(run: Run, fit: Fit) -> str:
    from engine.bayes.fit.residuals import in_sample_coverage  # slow to import

    if fit.sex not in run.posteriors:
        return "In-sample coverage is worked out with the projection."
    shares = in_sample_coverage(run, fit.sex)
    parts = ", ".join(f"{share:.1f}% in the {percent}%" for percent, share in shares.items())
    return (
        f"In-sample coverage: of the fitted gains, {parts} interval. "
        "The Validation tab has the harder test, on periods that the model has not seen."
    )

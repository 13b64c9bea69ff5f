"""How long the sampler works, and on how many processors."""

import os

from lifegui.tabs.settings.editor import Editor, number_box
from lifegui.widgets import ChoiceBox
from lifegui.work.preferences import remember
from lifegui.work.run_control import chosen_workers

_FIELDS = {
    "chains": ("Chains", "Independent searches. That they agree is the sign of convergence."),
    "warm_up": (
        "Warm-up scans",
        "The sampler tunes itself in these, and drops their draws. It takes a fifth of them, and "
        "more only until the chains agree.",
    ),
    "max_scans": (
        "Limit of scans",
        "A run ends as soon as it has converged, or else when each chain has made this many "
        "scans. You can then still continue it.",
    ),
    "seed": ("Random seed", "The same data, settings and seed give exactly the same numbers."),
}


class SamplingEditor(Editor):
    def __init__(self) -> None:
        super().__init__("Sampling")
        self.boxes = {
            field: self.add_field(field, label, number_box(tooltip, decimals=0))
            for field, (label, tooltip) in _FIELDS.items()
        }
        for field in ("warm_up", "max_scans"):
            self.boxes[field].setSingleStep(1000)
        most = max(os.cpu_count() or 1, chosen_workers() or 1)
        self.workers = ChoiceBox[int](
            "This changes how fast a run is, never its numbers. Choose fewer to keep the computer "
            "free for other work.",
            {0: "As many as are useful", **{count: str(count) for count in range(1, most + 1)}},
        )
        self.workers.activated.connect(lambda: remember("workers", self.workers.value()))
        self.workers.set_value(chosen_workers() or 0)
        self.add_row("Processors", self.workers)

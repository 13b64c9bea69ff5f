"""What data are in use, what to know of them, and where to go with them."""

from collections.abc import Sequence

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QSizePolicy, QWidget

from engine.data.mortality import Mortality
from engine.data.panel import Panel
from engine.data.population import needs_world
from engine.messages import join
from lifegui.tabs.data.describing import describe_panel
from lifegui.widgets import Notice, heading, hint, plain_tooltip
from lifegui.widgets.layouts import column, row

_LONGEST_NOTES = 340
_FEW = (
    "These are too few countries to learn from. Under My country, a nation or its areas are "
    "projected against world data."
)


class Advice(QWidget):
    own_wanted = Signal()
    ages_wanted = Signal()
    notes_wanted = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.source, self.about = heading("", wrap=False), hint(wrap=False)
        self.source.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.notes, self.next_step = Notice(), Notice()
        self.more_button = self.notes.add_button(
            "All notes", "Read them under Data check.", self.notes_wanted.emit
        )
        self.own_button = self.next_step.add_button(
            "Take to My country",
            "Put the world data back, and project these against them.",
            self.own_wanted.emit,
        )
        self.ages_button = self.next_step.add_button(
            "Forecast by age",
            "Go to the Age-specific tab, which has these rates.",
            self.ages_wanted.emit,
        )
        self.setLayout(column(row((self.source, 1), self.about), self.next_step, self.notes))

    def show_panel(self, panel: Panel | None, mortality: Sequence[Mortality]) -> None:
        self.setVisible(panel is not None)
        if panel is None:
            return
        self.source.setText(panel.source)
        self.source.setToolTip(plain_tooltip(panel.source))
        self.about.setText(describe_panel(panel))
        shown = list(panel.notes)
        while len(shown) > 1 and len(" ".join(shown)) > _LONGEST_NOTES:
            shown.pop()
        self.notes.show_text(join(shown))
        self.more_button.setVisible(len(shown) < len(panel.notes))
        has_rates = bool(mortality) and mortality[0].source == panel.source
        is_few = needs_world(panel.locations)
        steps = [_FEW] * is_few
        steps += ["The death rates by age are ready in the Age-specific tab."] * has_rates
        self.next_step.show_text(" ".join(steps), "warning" if is_few else "info")
        self.own_button.setVisible(is_few)
        self.ages_button.setVisible(has_rates)

"""All of a user's work, as one value: what a run file holds."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from engine.analysis.analyses import Analyses
from engine.analysis.chart_texts import ChartTexts
from engine.analysis.scenarios.overlays import Overlay
from engine.analysis.scenarios.scenario import Scenario
from engine.bayes.run import Run
from engine.bayes.settings import Settings
from engine.data.panel import Panel
from engine.data.population import Population

if TYPE_CHECKING:  # these are slow to import; `slow_types` has them for the serialiser
    from engine.analysis.validation.kept import KeptValidation
    from engine.rates.backtest import Backtest
    from engine.rates.results import RatesResult


@dataclass(frozen=True)
class Viewpoint:
    """What is in front: a `Location.key`, a sex, a tab, and the titles of the pages within it."""

    location: str | None = None
    sex: str = ""
    tab: str = ""
    pages: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class Study:
    """`panel`, `settings` and `own_series` are those for the next run; None means the run's.

    A new kind of work is one more field, with a frozen value and a default. It is then saved
    (see `values`), counts as unsaved work, and is undone.
    """

    run: Run | None = None
    analyses: Analyses = field(default_factory=Analyses)
    rates: "tuple[RatesResult, ...]" = ()
    panel: Panel | None = None
    settings: Settings | None = None
    scenarios: tuple[Scenario, ...] = ()
    overlays: tuple[Overlay, ...] = ()
    validation: "KeptValidation | None" = None
    own_series: tuple[Population, ...] | None = None
    viewpoint: Viewpoint = field(default_factory=Viewpoint)
    chart_texts: ChartTexts = field(default_factory=ChartTexts)
    backtest: "Backtest | None" = None


def slow_types() -> dict[str, type]:
    from engine.analysis.validation.kept import KeptValidation
    from engine.rates.backtest import Backtest
    from engine.rates.results import RatesResult

    return {kind.__name__: kind for kind in (Backtest, KeptValidation, RatesResult)}

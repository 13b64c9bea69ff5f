"""A validation as part of a study."""

from dataclasses import dataclass, replace

from engine.analysis.scenarios.quantiles_only import condensed
from engine.analysis.validation.out_of_sample import Validation
from engine.bayes.methods import PUBLISHED
from engine.bayes.settings import Settings
from engine.data.digest import digest
from engine.data.panel import Panel


@dataclass(frozen=True, eq=False)
class KeptValidation:
    """`data` is the `digest` of the panel that was validated."""

    result: Validation
    data: str
    settings: Settings

    def is_of(self, panel: Panel | None, settings: Settings) -> bool:
        """A validation scores every method, and sets its own end year."""
        alike = {
            replace(s, method=PUBLISHED, end_year=s.fit_key.end_year)
            for s in (settings, self.settings)
        }
        return panel is not None and digest(panel) == self.data and len(alike) == 1


def keep_validation(result: Validation, panel: Panel, settings: Settings) -> KeptValidation:
    """The scores are made, so its charts need only the quantiles of its projections."""
    smaller = {
        method: {year: condensed(projection) for year, projection in by_cutoff.items()}
        for method, by_cutoff in result.by_method.items()
    }
    return KeptValidation(replace(result, by_method=smaller), digest(panel), settings)

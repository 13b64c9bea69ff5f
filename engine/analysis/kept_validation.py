"""A validation as part of a study."""

from dataclasses import dataclass

from engine.analysis.validation import Validation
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
        return panel is not None and (digest(panel), settings) == (self.data, self.settings)


def keep_validation(result: Validation, panel: Panel, settings: Settings) -> KeptValidation:
    return KeptValidation(result, digest(panel), settings)

"""Where the data can be cut, into periods to fit and periods to score."""

from dataclasses import dataclass

from engine.data.calendar import Timeline
from engine.errors import SettingsError


@dataclass(frozen=True)
class Splits:
    """The values to score are known in `judged`, which begins with `data` and aligns with it."""

    data: Timeline
    judged: Timeline

    @property
    def cutoffs(self) -> list[int]:
        """The years that leave two gains to fit and one period to score."""
        return [int(end) for end in self.data.ends[2 : len(self.judged) - 1]]

    def fitted(self, cutoff: int) -> Timeline:
        """The periods that end by the cut-off. Refuses one that leaves nothing to fit or score."""
        fitted = self.data.through(min(cutoff, self.data[-1].end))
        if fitted and fitted[-1].end in self.cutoffs:
            return fitted
        spans = f"The data runs from {self.data[0].label} to {self.data[-1].label}"
        if self.judged != self.data:
            spans += f", and can be judged through {self.judged[-1].label}"
        lack = "nothing to score" if len(fitted) >= len(self.judged) else "too little to fit"
        advice = (
            f"Choose a year from {self.cutoffs[0]} to {self.cutoffs[-1]}."
            if self.cutoffs
            else "Validation needs at least four periods."
        )
        raise SettingsError(f"{spans}, so a cut-off in {cutoff} leaves {lack}. {advice}")

    def scored(self, cutoff: int, steps: int) -> Timeline:
        if steps < 1:
            raise SettingsError(f"The number of periods to score is {steps}. It must be 1 or more.")
        first = len(self.fitted(cutoff))
        return self.judged.part(first, min(first + steps, len(self.judged)))

"""One location's possible futures, from its parameters."""

from collections.abc import Mapping
from itertools import pairwise

import numpy as np

from engine.arrays import Floats
from engine.bayes.curve import expected_gain
from engine.bayes.gap import first_level, simulate_gaps
from engine.bayes.run import GapModel, Posterior, Run
from engine.bayes.seeds import stream
from engine.bayes.selection import Selection, skipped_periods
from engine.data.population import Sex
from engine.errors import SettingsError
from engine.projection import Forecast

Shocks = Mapping[tuple[str, Sex], Floats]
"""Standard normal errors, (trajectories, future periods), by `Location.key` and fitted sex."""

HIV_CAUTION = (
    "Generalised HIV epidemic: the model does not describe the epidemic or its treatment. "
    "Use with caution."
)
_NO_GAINS_CAUTION = "No two successive values to learn from: the pace of gains is the world's."
_ADDED_CAUTION = "Own series, fitted against the world parameters of the run without changing them."
_OTHER_SEX_ADDED_CAUTION = (
    "The observations are those of the world data set; only the other sex has an own series."
)
_LOWEST_LEVEL = 1.0  # a random walk does not know that life expectancy is positive


class Simulator:
    """Makes forecasts from a run that has its posteriors, and its gap model if it needs one."""

    def __init__(self, run: Run, selection: Selection) -> None:
        self._run, self._selection = run, selection
        self._timeline = selection.panel.timeline.through(run.settings.end_year)
        self._skipped = skipped_periods(selection.panel.timeline, run.settings)
        self._has_gains = {sex: selection.has_gains(sex) for sex in run.posteriors}
        self._places = {
            (location.key, sex): place
            for sex, posterior in run.posteriors.items()
            for place, location in enumerate(posterior.locations)
        }

    def forecasts(self, row: int, shocks: Shocks) -> list[Forecast]:
        """For each sex that the location in this row of the selection has data for."""
        key = self._selection.panel.locations[row].key
        made: dict[Sex, Forecast] = {}
        for sex, posterior in self._run.posteriors.items():
            if (key, sex) in self._places:
                paths = self._random_walk(row, sex, posterior, shocks.get((key, sex)))
                made[sex] = self._forecast(row, sex, paths, self._has_gains[sex][row])
        gap_model = self._run.gap_model
        if gap_model and np.isfinite(self._selection.panel.values["male"][row]).any():
            paths = self._males(row, gap_model, made["female"])
            made["male"] = self._forecast(row, "male", paths, self._has_gains["female"][row])
        return list(made.values())

    def _history(self, row: int, sex: Sex) -> Floats:
        """From the start of the timeline to the last observation."""
        series: Floats = self._selection.panel.values[sex][row]
        history = series[: np.flatnonzero(np.isfinite(series))[-1] + 1]
        if len(history) >= len(self._timeline):
            raise SettingsError(
                f"{self._selection.panel.locations[row].name} has data up to the end year "
                f"{self._run.settings.end_year}, so nothing is left to project."
            )
        return history

    def _generator(self, row: int, sex: Sex) -> np.random.Generator:
        key = self._selection.panel.locations[row].key
        return np.random.default_rng(stream(self._run.settings.seed, "future", key, sex))

    def _random_walk(
        self, row: int, sex: Sex, posterior: Posterior, given: Floats | None
    ) -> Floats:
        """(future periods, trajectories)"""
        history = self._history(row, sex)
        place = self._places[self._selection.panel.locations[row].key, sex]
        parameters = np.asfortranarray(posterior.countries[place])
        shape = (len(self._timeline) - len(history), len(parameters))
        shocks = self._generator(row, sex).standard_normal(shape) if given is None else given.T
        paths = shocks * posterior.world[:, -1]
        level = np.full(shape[1], history[-1])
        for step in paths:
            step *= posterior.variance_curve(level)
            step += level + expected_gain(level.astype(np.float32), parameters)
            level = np.maximum(step, _LOWEST_LEVEL, out=step)
        return paths.astype(np.float32)

    def _males(self, row: int, model: GapModel, female: Forecast) -> Floats:
        females, males = self._history(row, "female"), self._history(row, "male")
        count = len(female.trajectories)
        levels = np.concatenate([np.tile(females, (count, 1)).T, female.trajectories.T])
        joint = (females[: len(males)] - males[: len(females)])[::-1]
        last_gap = joint[np.isfinite(joint)][0]
        # Where the sexes end in different periods, or the female series has a hole there.
        for earlier, later in pairwise(levels):
            np.copyto(later, earlier, where=np.isnan(later))
        start = np.maximum(levels[len(males) - 1] - males[-1], min(last_gap, 0))
        first = first_level(females, self._timeline.part(0, len(females)))
        future = levels[len(males) :]
        gaps = simulate_gaps(model, first, start, future, self._generator(row, "male"))
        return np.maximum(future - gaps, _LOWEST_LEVEL).astype(np.float32)

    def _forecast(self, row: int, sex: Sex, paths: Floats, has_gains: bool) -> Forecast:
        location, added = self._selection.panel.locations[row], self._run.added
        history = self._history(row, sex)
        last = len(history) - 1
        own_row = added.row(location.key) if added else None
        is_own = added and own_row is not None and np.isfinite(added.values[sex][own_row]).any()
        cautions = {
            HIV_CAUTION: self._selection.hiv[row],
            _NO_GAINS_CAUTION: not has_gains,
            _ADDED_CAUTION: is_own,
            _OTHER_SEX_ADDED_CAUTION: own_row is not None and not is_own,
            f"Starts from {self._timeline[last].label}, which was left out of the fit.": (
                self._skipped[last]
            ),
        }
        first = int(np.flatnonzero(np.isfinite(history))[0])
        return Forecast(
            location,
            sex,
            self._timeline.part(first, len(self._timeline)),
            history[first:],
            paths.T,
            tuple(text for text, applies in cautions.items() if applies),
        )

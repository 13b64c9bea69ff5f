"""The trends of a panel's series: the fitted sexes, and males by their gap to females."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.arrays import Bools, Floats
from engine.bayes.model.gap import expected_gap, first_level
from engine.bayes.project.adaptive.constants import Constants
from engine.bayes.project.adaptive.courses import Course
from engine.bayes.project.adaptive.filtering import (
    Filtered,
    Gain,
    Observed,
    Scale,
    filter_series,
)
from engine.bayes.project.adaptive.simulating import (
    Pool,
)
from engine.bayes.project.batch import Series
from engine.bayes.project.crises import panel_crises
from engine.bayes.run import GapModel
from engine.data.location import Sex


@dataclass(frozen=True, eq=False)
class Background:
    """What the world's fit gives to every series. `constants` has the sexes that it projects."""

    courses: Mapping[Sex, Course]
    constants: Mapping[Sex, Constants]
    gap_model: GapModel | None


class Trends:
    """The filtered past. For males of the gap model, `filtered` is of male less female."""

    def __init__(self, series: Series, background: Background) -> None:
        self.series, self.background = series, background
        panel = series.panel
        self.crises = panel_crises(panel, series.settings, series.settings.skipped_years)
        self.filtered: dict[Sex, Filtered] = {}
        self.lines: dict[Sex, Floats] = {}
        self.deviations: dict[Sex, Floats] = {}
        for sex in series.posteriors:
            course, share = background.courses[sex], background.constants[sex].world_share
            gain = course.mean_gain(series.mean_curves(sex), share)
            self._filter(sex, panel.values[sex], gain, course.scale)
        if series.has_gap_males(background.gap_model):
            line, seen = self.lines["female"], panel.values["female"]
            gaps = panel.values["male"] - np.where(np.isnan(seen), line, seen)
            gain = self.gap_gain(self.first_levels, np.nan_to_num(line.T))
            self._filter("male", gaps, gain, self.gap_scale)
            self.lines["male"] += line
            self.deviations["male"] = self.deviations["male"] + self.deviations["female"]

    @cached_property
    def first_levels(self) -> Floats:
        panel = self.series.panel
        if self.series.first_level:
            return np.full(len(panel.locations), self.series.first_level, dtype=np.float32)
        return np.array(
            [
                first_level(females, panel.timeline) if np.isfinite(females).any() else 0.0
                for females in panel.values["female"]
            ],
            dtype=np.float32,
        )

    def gap_gain(self, firsts: Floats, females: Floats) -> Gain:
        """The expected change of male less female, given the female trend in each period."""
        model = self.background.gap_model
        assert model is not None
        return lambda level, period: -expected_gap(model, firsts, -level, females[period]) - level

    def gap_scale(self, level: Floats) -> Floats:
        assert self.background.gap_model is not None
        return np.float32(2 * self.background.gap_model.scale) * np.ones_like(level)

    def pools(self, informing: Callable[[Sex], Bools]) -> dict[Sex, Pool]:
        constants = self.background.constants
        return {sex: Pool.of(f, informing(sex), constants[sex]) for sex, f in self.filtered.items()}

    def _filter(self, sex: Sex, values: Floats, gain: Gain, scale: Scale) -> None:
        observed = Observed(values, self.crises, self.series.panel.timeline.step, self.series.step)
        self.filtered[sex] = filter_series(observed, gain, scale, self.background.constants[sex])
        self.lines[sex] = self.filtered[sex].line()
        self.deviations[sex] = self.filtered[sex].deviations

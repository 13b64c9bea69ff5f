"""The trends of a batch's series: the fitted sexes, and males by their gap to females."""

from functools import cached_property

import numpy as np

from engine.arrays import Floats
from engine.bayes.model.gap import expected_gap
from engine.bayes.project.adaptive.background import Background
from engine.bayes.project.adaptive.constants import NAMED_DEEP
from engine.bayes.project.adaptive.filtering import Filtered, Gain, Observed, Scale, filter_series
from engine.bayes.project.adaptive.simulating import Pool
from engine.bayes.project.batch import Batch
from engine.data.location import Sex


class Trends:
    """The filtered past. For males of the gap model, `filtered` is of male less female."""

    def __init__(self, batch: Batch) -> None:
        self.batch, self.background = batch, batch.world.once(Background)
        self.named = batch.crises()
        self.crises = batch.crises(batch.settings.skipped_years)
        self.filtered: dict[Sex, Filtered] = {}
        self.lines: dict[Sex, Floats] = {}
        self.deviations: dict[Sex, Floats] = {}
        self.onsets: dict[Sex, Floats] = {}
        for sex in batch.posteriors:
            course, constants = self.background.courses[sex], self.background.constants[sex]
            gain = course.mean_gain(batch.mean_curves(sex), constants.world_share)
            self._filter(sex, batch.values[sex], gain, course.scale)
        if batch.has_gap_males:
            line, seen = self.lines["female"], batch.values["female"]
            gaps = batch.values["male"] - np.where(np.isnan(seen), line, seen)
            gain = self.gap_gain(self.first_levels, np.nan_to_num(line.T))
            self._filter("male", gaps, gain, self.gap_scale)
            self.lines["male"] += line
            self.onsets["male"] = self._onset_of_males()
            self.deviations["male"] = self.deviations["male"] + self.deviations["female"]

    @cached_property
    def first_levels(self) -> Floats:
        rows = range(len(self.batch.locations))
        return np.array([self.batch.first_level(row) for row in rows], dtype=np.float32)

    @cached_property
    def pools(self) -> dict[Sex, Pool]:
        """Of the world's trends: the errors of the countries that inform the fit."""
        informing, constants = self.batch.selection.informing, self.background.constants
        return {sex: Pool.of(f, informing(sex), constants[sex]) for sex, f in self.filtered.items()}

    def gap_gain(self, firsts: Floats, females: Floats) -> Gain:
        """The expected change of male less female, given the female trend in each period."""
        model = self.batch.gap_model
        assert model is not None
        return lambda level, period: -expected_gap(model, firsts, -level, females[period]) - level

    def gap_scale(self, level: Floats) -> Floats:
        assert self.batch.gap_model is not None
        return np.float32(2 * self.batch.gap_model.scale) * np.ones_like(level)

    def _filter(self, sex: Sex, values: Floats, gain: Gain, scale: Scale) -> None:
        batch, explained = self.batch, NAMED_DEEP if self.batch.given else 0.0
        observed = Observed(values, self.crises, batch.past.step, batch.step, explained)
        self.filtered[sex] = filter_series(observed, gain, scale, self.background.constants[sex])
        self.lines[sex] = self.filtered[sex].line()
        self.deviations[sex] = self.filtered[sex].deviations
        self.onsets[sex] = self.filtered[sex].onset

    def _onset_of_males(self) -> Floats:
        """The mean of the females' and the gap's, by what each adds to the males' deviation."""
        parts, anchor = (
            [self.filtered["female"], self.filtered["male"]],
            self.filtered["male"].anchor,
        )
        sizes = np.array([part.deviations[np.arange(len(anchor)), anchor] for part in parts])
        weights = np.maximum(sizes * np.sign(sizes.sum(axis=0)), np.finfo(float).tiny)
        return np.asarray(np.average([part.onset for part in parts], axis=0, weights=weights))

"""Adaptive trajectories of a location, from its trends."""

from collections.abc import Mapping

import numpy as np

from engine.arrays import Floats
from engine.bayes.model.gap import WIDEST_GAP
from engine.bayes.project.adaptive.draws import Draws
from engine.bayes.project.adaptive.filtering import SHORT_SPAN, Gain, Scale
from engine.bayes.project.adaptive.recovery import Deviation, named_share_left
from engine.bayes.project.adaptive.simulating import Pool, Start, simulate_series
from engine.bayes.project.adaptive.trends import Trends
from engine.bayes.project.batch import LOWEST_LEVEL
from engine.bayes.project.bridges import filled_in
from engine.data.location import Sex


class Futures:
    """Of some rows of the panel together, which must end in the same periods."""

    def __init__(self, trends: Trends, pools: Mapping[Sex, Pool], draws: Draws) -> None:
        self._trends, self._batch, self._pools = trends, trends.batch, pools
        self._draws, self._rows = draws, draws.rows

    def paths(self) -> dict[Sex, Floats]:
        """(future periods, rows, trajectories), for each sex that these rows have."""
        made: dict[Sex, Floats] = {}
        for sex in self._batch.fitted_sexes(self._rows[0]):
            trend, values = self._fitted(sex)
            made[sex] = self._from_last_observation(sex, values)
            if sex == "female" and self._batch.follows(self._rows[0]):
                made["male"] = self._males(trend, values, made["female"])
        return made

    def _fitted(self, sex: Sex) -> tuple[Floats, Floats]:
        background = self._trends.background
        course, share = background.courses[sex], background.constants[sex].world_share
        gain = course.drawn_gain([self._batch.parameters(row, sex) for row in self._rows], share)
        level = self._trends.lines[sex][self._rows, self._anchor(sex), np.newaxis]
        bounds = (np.float32(LOWEST_LEVEL), None)
        return self._simulated(sex, level, gain, course.scale, bounds)

    def _males(self, female_trend: Floats, female_values: Floats, females: Floats) -> Floats:
        trends, anchor, parts = self._trends, self._anchor("male"), self._batch.parts
        female_trend, female_values = (
            self._since(anchor, paths) for paths in (female_trend, female_values)
        )
        ends = np.arange(1, self._steps(anchor) + 1) * parts
        firsts = trends.first_levels[self._rows, np.newaxis]
        gain = trends.gap_gain(firsts, female_trend[np.minimum(ends, len(female_trend) - 1)])
        level = trends.lines["male"][self._rows, anchor, np.newaxis] - female_trend[0]
        ceiling = self._most_males_lead()
        bounds = (np.float32(-WIDEST_GAP), ceiling)
        _, gaps = self._simulated("male", level, gain, trends.gap_scale, bounds)
        males = self._from_last_observation("male", female_values + gaps)
        shared = min(len(males), len(females))
        np.minimum(males[-shared:], females[-shared:] + ceiling, out=males[-shared:])
        return np.maximum(males, LOWEST_LEVEL, out=males)

    def _most_males_lead(self) -> Floats:
        """(rows, 1): nothing, unless they led when last seen."""
        last, trends = self._batch.last(self._rows[0], "male"), self._trends
        females, males = (self._batch.values[sex][self._rows, last] for sex in ("female", "male"))
        lead = males - np.where(
            np.isnan(females), trends.lines["female"][self._rows, last], females
        )
        return np.maximum(lead, 0).astype(np.float32)[:, np.newaxis]

    def _simulated(
        self,
        sex: Sex,
        level: Floats,
        gain: Gain,
        scale: Scale,
        bounds: tuple[np.float32, Floats | None],
    ) -> tuple[Floats, Floats]:
        """The trend and the values from the anchor on, in the periods of the panel."""
        filtered, anchor = self._trends.filtered[sex], self._anchor(sex)
        if (doubt := filtered.doubt[self._rows, np.newaxis]).any():
            level = level + doubt * self._draws.hidden_trend(sex)
        start = Start(
            level,
            filtered.momentum[self._rows, np.newaxis],
            filtered.volatility[self._rows, np.newaxis],
        )
        picks = self._draws.picks(sex, self._steps(anchor))
        constants = self._trends.background.constants[sex]
        trend, values = simulate_series(
            start, gain, scale, bounds, self._pools[sex], picks, constants
        )
        rng = self._draws.between_steps(sex)
        periods, parts = len(self._batch.timeline) - anchor, self._batch.parts
        return filled_in(trend, parts, None)[:periods], filled_in(values, parts, rng)[:periods]

    def _from_last_observation(self, sex: Sex, values: Floats) -> Floats:
        """The future of `values`, which begin at the anchor, with the deviations that are passing.

        What then still parts a trajectory from the last observation is due to a named crisis.
        """
        anchor, last = self._anchor(sex), self._batch.last(self._rows[0], sex)
        years = np.arange(len(values), dtype=float) * self._batch.timeline.step
        ends, swings, normal = self._draws.recovery
        values = values + self._deviation(sex).left(years, ends, swings)
        future = values[last - anchor + 1 :]
        crisis = self._batch.values[sex][self._rows, last, np.newaxis] - values[last - anchor]
        shares = named_share_left(years[1 : len(future) + 1], normal)
        future[: len(shares)] += shares * crisis.astype(np.float32)
        return np.maximum(future, LOWEST_LEVEL, out=future)

    def _deviation(self, sex: Sex) -> Deviation:
        trends, batch, anchor = self._trends, self._batch, self._anchor(sex)
        seen = np.flatnonzero(np.isfinite(batch.values[sex][self._rows[0], : anchor + 1]))
        ago = (anchor - seen) * batch.past.step
        deviations = trends.deviations[sex][self._rows]
        calm = (trends.lines[sex][self._rows] + deviations)[:, seen]  # without named crises
        earlier = max(int((ago >= SHORT_SPAN).sum()) - 1, 0)
        return Deviation(
            deviations[:, [anchor]],
            trends.onsets[sex][self._rows, np.newaxis],
            fall=np.nanmax(calm, axis=1, keepdims=True) - calm[:, -1:],
            rising=calm[:, -1:] > calm[:, [earlier]],
            span=int(ago[-2]) if len(seen) > 1 else batch.step,
            spacing=batch.past.step,
        )

    def _since(self, period: int, females: Floats) -> Floats:
        """Simulated females from that period on, preceded by their filtered trend if need be."""
        anchor = self._anchor("female")
        if period >= anchor:
            return females[period - anchor :]
        past = self._trends.lines["female"][self._rows, period:anchor].T[..., np.newaxis]
        before = np.broadcast_to(past, (len(past), *females.shape[1:]))
        return np.concatenate([before, females], dtype=np.float32)

    def _anchor(self, sex: Sex) -> int:
        return int(self._trends.filtered[sex].anchor[self._rows[0]])

    def _steps(self, anchor: int) -> int:
        return -(-(len(self._batch.timeline) - 1 - anchor) // self._batch.parts)

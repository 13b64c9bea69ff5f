"""A region: the weighted mean of its members, trajectory by trajectory (Raftery et al. 2013)."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from engine.analysis.alignment import common_timeline, history_on, paths_on
from engine.analysis.other_periods import in_common, moved_note
from engine.analysis.places.weights import Weights, built_in_weights
from engine.arrays import Floats
from engine.cautions import Caution, Gravity, gravest_first, note
from engine.data.calendar import Timeline
from engine.data.location import SEX_LABELS, Location, Sex
from engine.data.text import counted, listing
from engine.errors import DataError, SettingsError
from engine.projection import Forecast, Projection

APPROXIMATION = (
    "A weighted mean of the members, which approximates the life expectancy of the region's own "
    "life table."
)
INDEPENDENT = note("Their random changes are taken as independent.")
CORRELATED = note("Their random changes are correlated as in the past.", kind="correlated")
_TELLING_SHARE = 0.1  # of a region's weight: what concerns less of it is left off its charts
_NEARLY_ALL = 0.95


@dataclass(frozen=True, eq=False)
class Region:
    """Without `weights`, all members count the same. `weights_year` holds them at that year.

    `correlated` draws the members' random changes jointly. `life_table` pools their death rates,
    in place of averaging their life expectancies.
    """

    name: str
    members: tuple[Location, ...]
    weights: Weights | None
    weights_year: int | None = None
    correlated: bool = False
    life_table: bool = False

    def __post_init__(self) -> None:
        if not self.name.strip():
            raise SettingsError("The region has no name. Give it one.")
        if not self.members:
            raise SettingsError(f"{self.name} has no members. Choose at least one country.")
        keys = [member.key for member in self.members]
        for member in self.members:
            if keys.count(member.key) > 1:
                raise SettingsError(f"{self.name} lists {member.name} twice. Remove one.")

    @property
    def location(self) -> Location:
        return Location(self.name, kind="aggregate")

    @property
    def weighting(self) -> str:
        """The weights, in words."""
        if self.weights is None:
            return "Equal weights."
        if not self.weights.varies:
            return f"Fixed weights from {self.weights.source}."
        if self.weights_year is not None:
            year = np.clip(self.weights_year, self.weights.years[0], self.weights.years[-1])
            return f"Weights fixed at {year:g}, from {self.weights.source}."
        first, last = self.weights.years[[0, -1]]
        return f"Weights change from {first:g} to {last:g}, from {self.weights.source}."

    def with_members(self, name: str, members: tuple[Location, ...]) -> "Region":
        built_in = self.weights is not None and self.weights.is_built_in
        weights = built_in_weights(members) if built_in else self.weights
        return replace(self, name=name, members=members, weights=weights)

    def weight(self, member: Location, sex: Sex, years: Floats) -> Floats | None:
        if self.weights is None or len(self.members) == 1:
            return np.ones(len(years))
        held = years if self.weights_year is None else np.full(len(years), self.weights_year)
        return self.weights.at(member.key, sex, held)


@dataclass(frozen=True, eq=False)
class Membership:
    """Who counts in a region for one sex, by how much, and who is missing.

    `shares` is (members, periods of `timeline`), and adds up to 1 in each period. `covered` is the
    share of the population that they hold at the last observation, without those of unknown size.
    """

    members: tuple[Forecast, ...]
    timeline: Timeline
    observed: int
    shares: Floats
    not_projected: tuple[Location, ...]
    without_weight: tuple[Location, ...]
    unknown_size: tuple[Location, ...]
    covered: float | None

    @property
    def future(self) -> Timeline:
        return self.timeline.part(self.observed, len(self.timeline))

    @property
    def coverage(self) -> str:
        """Names the missing members, and the share of the population that is covered."""
        reasons = {"not in this run": self.not_projected, "no weight": self.without_weight}
        missing = [
            f"{list_names(places)} ({reason})" for reason, places in reasons.items() if places
        ]
        if not missing:
            return "All members count: 100% of the region's population."
        text = f"Left out: {'; '.join(missing)}."
        if self.covered is None:
            return f"{text} The share of the population covered is not known."
        # Rounded down, so that a region with a member missing never reads as complete.
        text += f" The rest hold {np.floor(self.covered * 1000) / 10:g}% of the population"
        unknown = len(self.unknown_size)
        return f"{text}, not counting {unknown} of unknown size." if unknown else f"{text}."


def list_names(places: Sequence[Location]) -> str:
    return listing([place.name for place in places])


def membership(region: Region, projection: Projection, sex: Sex) -> Membership:
    found = {member: projection.find(member.key, sex) for member in region.members}
    projected = {member: forecast for member, forecast in found.items() if forecast is not None}
    if not projected:
        raise DataError(
            f"{region.name}: none of its members ({list_names(region.members)}) is projected in "
            "this run. Choose other members."
        )
    counted = {m: f for m, f in projected.items() if region.weight(m, sex, np.zeros(1)) is not None}
    if not counted:
        raise DataError(
            f"{region.name}: the weights have no number for {list_names(list(projected))}. "
            "Use a file that lists them, or equal weights."
        )
    timeline, past, _ = common_timeline(in_common(list(counted.values())))
    weights = np.array([region.weight(member, sex, timeline.middles) for member in counted])
    for column in np.flatnonzero(weights.sum(axis=0) == 0).tolist():
        raise DataError(
            f"{region.name}: the weights of all its members are 0 in {timeline[column].label}. "
            "Give at least one a weight above 0."
        )
    sizes = _sizes(region, sex, past[-1].middle)
    covered = sum(sizes.get(member, 0) for member in counted)
    return Membership(
        members=tuple(counted.values()),
        timeline=timeline,
        observed=len(past),
        shares=weights / weights.sum(axis=0),
        not_projected=tuple(member for member in region.members if member not in projected),
        without_weight=tuple(member for member in projected if member not in counted),
        unknown_size=tuple(member for member in region.members if member not in sizes),
        covered=covered / sum(sizes.values()) if covered else None,
    )


def weighted_mean(
    region: Region, parts: Membership, forecasts: Sequence[Forecast], errors: Caution
) -> Forecast:
    """The region from `forecasts`, one for each member. `errors` says how they relate."""
    past, future = parts.timeline.part(0, parts.observed), parts.future
    history = np.zeros(len(past))
    trajectories = np.zeros((len(forecasts[0].trajectories), len(future)))
    for forecast, shares in zip(in_common(forecasts), parts.shares, strict=True):
        history += shares[: len(past)] * history_on(forecast, past)
        trajectories += shares[len(past) :] * paths_on(forecast, future)
    short = f"A weighted mean of the members. {errors}"
    method = note(f"{APPROXIMATION} {errors}", short=short, kind=errors.kind)
    return as_forecast(region, parts, history, trajectories, method)


def as_forecast(
    region: Region, parts: Membership, history: Floats, trajectories: Floats, *method: Caution
) -> Forecast:
    """`method` says how the members were combined."""
    first, cautions = parts.members[0], _cautions(region, parts, method)
    paths = trajectories.astype(first.trajectories.dtype)
    return Forecast(region.location, first.sex, parts.timeline, history, paths, cautions)


def _sizes(region: Region, sex: Sex, year: float) -> dict[Location, float]:
    """By the region's own weights, unless the built-in population knows more of its members."""
    candidates = [built_in_weights(region.members)]
    if region.weights is not None:
        candidates.insert(0, region.weights)
    years = np.array([year])
    sizes = [
        {m: float(size[0]) for m in region.members if (size := c.at(m.key, sex, years)) is not None}
        for c in candidates
    ]
    return max(sizes, key=len)


def _cautions(region: Region, parts: Membership, method: Sequence[Caution]) -> tuple[str, ...]:
    cautions = [*method] if len(parts.members) > 1 else []
    if parts.not_projected or parts.without_weight:
        cautions.append(_incomplete(parts))
    sex = parts.members[0].sex
    if region.weights and (used := region.weights.sex_used(sex)) not in (sex, "both"):
        cautions.append(note(f"Weighted by the number of {SEX_LABELS[used].lower()}."))
    return (*cautions, *moved_note(parts.members, parts.timeline), *_inherited(parts))


def _incomplete(parts: Membership) -> Caution:
    if parts.covered is not None and parts.covered >= _NEARLY_ALL:
        missing = counted(len(parts.not_projected) + len(parts.without_weight), "member")
        share = np.floor((1 - parts.covered) * 1000) / 10 + 0.1
        known = ", as far as it is known" * bool(parts.unknown_size)
        short = f"Without {missing}: under {share:.1f}% of the population{known}."
        return note(parts.coverage, short=short)
    return Caution(
        parts.coverage,
        short="Some members are left out.",
        cure="Add their series and weights, or name the region after the members that count.",
    )


def _inherited(parts: Membership) -> list[Caution]:
    """The members' cautions. One weighs on the region as much as the members that it concerns."""
    alike: dict[str, dict[int, Caution]] = defaultdict(dict)
    for row, forecast in enumerate(parts.members):
        for caution in gravest_first(forecast.cautions):
            alike[caution.short].setdefault(row, caution)
    inherited = []
    for concerned in alike.values():
        first = next(iter(concerned.values()))
        if len(set(concerned.values())) > 1:
            first = first.but(finding=first.short)
        shares = parts.shares[:, parts.observed]
        share = shares[list(concerned)].sum()
        if share < _TELLING_SHARE and first.gravity < Gravity.GRAVE:
            first = first.but(gravity=Gravity.DETAIL)
        largest_first = sorted(concerned, key=lambda row: -shares[row])
        names = listing([parts.members[row].location.name for row in largest_first], most=3)
        is_general = share >= _NEARLY_ALL and len(concerned) > 3
        inherited.append(first if is_general else first.about(names))
    return inherited

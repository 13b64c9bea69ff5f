"""Which series a run uses: the sexes, the years, and who informs the world parameters."""

from dataclasses import dataclass, replace

import numpy as np

from engine.arrays import Bools, Floats
from engine.bayes.model.priors import Preset
from engine.bayes.settings import Settings
from engine.data.calendar import in_un_periods
from engine.data.location import SEX_LABELS, Location, Sex
from engine.data.panel import Inclusion, Panel
from engine.data.text import listing
from engine.errors import DataError, SettingsError

# fmt: off
_HIV_EPIDEMICS: dict[Preset, frozenset[int]] = {
    "raftery2013": frozenset({
        24, 44, 72, 108, 120, 140, 148, 178, 180, 204, 226, 231, 232, 262, 266, 270, 288, 324, 384,
        404, 426, 430, 454, 466, 508, 516, 566, 624, 646, 694, 710, 716, 748, 768, 800, 834, 854,
        894,
    }),
    "un": frozenset({
        72, 120, 140, 178, 226, 266, 384, 404, 426, 454, 508, 516, 624, 646, 710, 716, 748, 768,
        800, 834, 894,
    }),
}
_SMALL_TERRITORIES = frozenset({
    16, 20, 60, 92, 136, 184, 212, 234, 238, 292, 304, 336, 438, 492, 500, 520, 534, 535, 570, 580,
    584, 585, 652, 654, 659, 660, 663, 666, 674, 772, 796, 798, 831, 833, 876,
})
# fmt: on


def role(location: Location, inclusion: Inclusion, preset: Preset) -> Inclusion:
    """What becomes of a location: never `DEFAULT`. Only countries can inform the model."""
    if location.kind != "country":
        left_out = inclusion in (Inclusion.DEFAULT, Inclusion.LEAVE_OUT)
        return Inclusion.LEAVE_OUT if left_out else Inclusion.PROJECT_ONLY
    if inclusion != Inclusion.DEFAULT:
        return inclusion
    if location.code in _HIV_EPIDEMICS[preset]:
        return Inclusion.HIV_EPIDEMIC
    if preset == "un" and location.code in _SMALL_TERRITORIES:
        return Inclusion.PROJECT_ONLY
    return Inclusion.INFORM


@dataclass(frozen=True, eq=False)
class Selection:
    """The panel cut to the years, the sexes and the locations that are projected."""

    panel: Panel
    settings: Settings
    informs: Bools
    hiv: Bools

    @property
    def males_from_gap(self) -> bool:
        return self.settings.uses_gap_model and {"female", "male"} <= set(self.panel.sexes)

    @property
    def fitted_sexes(self) -> tuple[Sex, ...]:
        return tuple(s for s in self.panel.sexes if s != "male" or not self.males_from_gap)

    @property
    def usable_steps(self) -> Bools:
        """For each step from one period to the next, whether no skipped year touches it."""
        skipped = self.panel.timeline.holding(self.settings.skipped_years)
        return ~(skipped[:-1] | skipped[1:])

    def gains(self, sex: Sex) -> tuple[Floats, Floats]:
        """Starting levels and gains, (locations, periods - 1), NaN outside the likelihood."""
        values = self.panel.values[sex]
        gains = np.diff(values, axis=1)
        least, most = self.settings.gain_range(self.panel.timeline.step)
        used = (gains >= least) & (gains <= most) & self.usable_steps
        return np.where(used, values[:, :-1], np.nan), np.where(used, gains, np.nan)

    def has_gains(self, sex: Sex) -> Bools:
        return np.asarray(np.isfinite(self.gains(sex)[1]).any(axis=1))

    def informing(self, sex: Sex) -> Bools:
        """The locations that may inform the model, and have a gain to do it with."""
        return self.informs & self.has_gains(sex)

    def check_horizon(self) -> None:
        """Refuses an end year that leaves nothing to project."""
        timeline, end_year = self.panel.timeline, self.settings.end_year
        if len(timeline.through(end_year)) <= len(timeline):
            raise SettingsError(
                f"The data run to {timeline[-1].label}, so nothing is left to project by the end "
                f"year {end_year}. Choose a later end year, or an earlier last year of data."
            )

    def check_females_for_males(self) -> None:
        """Refuses male series that the gap model cannot project."""
        female, male = (np.isfinite(self.panel.values[sex]) for sex in ("female", "male"))
        lone = np.flatnonzero(male.any(axis=1) & ~(male & female).any(axis=1))
        if lone.size:
            names = listing([self.panel.locations[row].name for row in lone])
            raise DataError(
                f"{names}: males are projected from females, but no period has a value for both. "
                "Add the female series, leave the location out, or fit each sex on its own."
            )


def select(panel: Panel, settings: Settings) -> Selection:
    """Applies the settings to the data, or says why nothing is left."""
    panel = replace(panel, values={sex: panel.values[sex] for sex in _sexes(panel, settings)})
    panel = _within_years(panel, settings)
    if settings.five_year_means and panel.timeline.step == 1:
        panel = _five_year_means(panel)
    roles = [
        role(location, inclusion, settings.preset)
        for location, inclusion in zip(panel.locations, panel.inclusions, strict=True)
    ]
    observed = np.asarray(np.isfinite(list(panel.values.values())).any(axis=0))
    observed[[kind == Inclusion.LEAVE_OUT for kind in roles]] = False
    rows, columns = np.flatnonzero(observed.any(axis=1)), np.flatnonzero(observed.any(axis=0))
    if not rows.size:
        raise DataError(
            f"{panel.source}: no country that is to be projected has a value in the chosen years. "
            "Check the years, and which locations are left out."
        )
    panel = panel.with_rows(rows.tolist())
    panel = panel.on_timeline(panel.timeline.part(int(columns[0]), int(columns[-1]) + 1))
    kept = np.array(roles)[rows]
    # A listed country that is only projected for another reason has its epidemic all the same.
    usual = np.array([role(place, Inclusion.DEFAULT, settings.preset) for place in panel.locations])
    hiv = np.where(kept == Inclusion.PROJECT_ONLY, usual, kept) == Inclusion.HIV_EPIDEMIC
    return Selection(panel, settings, kept == Inclusion.INFORM, hiv)


def _sexes(panel: Panel, settings: Settings) -> tuple[Sex, ...]:
    for sex in settings.sexes:
        if sex not in panel.sexes:
            present = " and ".join(SEX_LABELS[sex].lower() for sex in panel.sexes)
            raise SettingsError(
                f"{panel.source} holds no life expectancy for {SEX_LABELS[sex].lower()}, only for "
                f"{present}. Choose from those, or open a file for that sex."
            )
    return settings.sexes or tuple(sex for sex in panel.sexes if sex != "both") or panel.sexes


def _within_years(panel: Panel, settings: Settings) -> Panel:
    timeline = panel.timeline
    last_year = timeline[-1].end if settings.last_year is None else settings.last_year
    kept = np.flatnonzero((timeline.starts >= settings.first_year) & (timeline.ends <= last_year))
    if not kept.size:
        raise SettingsError(
            f"{panel.source} runs from {timeline[0].label} to {timeline[-1].label}, so the years "
            f"{settings.first_year} to {last_year} hold none of it. Change the first or last year."
        )
    return panel.on_timeline(timeline.part(int(kept[0]), int(kept[-1]) + 1))


def _five_year_means(panel: Panel) -> Panel:
    moved = {sex: in_un_periods(values, panel.timeline) for sex, values in panel.values.items()}
    means = {sex: values for sex, (values, _) in moved.items()}
    if not np.isfinite(list(means.values())).any():
        raise SettingsError(
            f"{panel.source} has no complete five-year period to average. 2015-2020 runs from July "
            "to July, and so needs the years 2015 to 2020. Use the annual data as it is, or widen "
            "the years."
        )
    return replace(panel, timeline=moved[panel.sexes[0]][1], values=means)

"""Runs one extrapolative model on prepared data, and withholds a forecast that is impossible."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine.cautions import note
from engine.data.location import Sex
from engine.data.mortality import Mortality
from engine.errors import LifeGUIError, ModelError, SettingsError
from engine.progress import Progress, ignore_progress, part_of
from engine.rates import catalogue
from engine.rates.impossibility import impossibility
from engine.rates.models.direct_extrapolation import fit_direct, optimal_first_year
from engine.rates.models.fitted_forms import Components, Fitted, Trends
from engine.rates.models.lee_carter import fit_booth, fit_common_index, fit_lee_carter
from engine.rates.models.li_lee import fit_li_lee
from engine.rates.models.poisson import fit_poisson
from engine.rates.models.random_walk import fit_walk
from engine.rates.preparation import FEWEST_DATES, cut_years, population_name
from engine.rates.results import RatesResult
from engine.rates.settings import LIMITS, RatesSettings
from engine.rates.tables.graduation import Graduator
from engine.rates.tables.graduation_prior import CALM_WALK_SD
from engine.rates.tables.shocks import SHOCK, Shock, graduator_of, last_shock
from engine.rates.tables.surface import FEW_DATES, Surface, surfaces_of

_FUNCTIONAL = (catalogue.HYNDMAN_ULLAH, catalogue.ROBUST, catalogue.WEIGHTED)
_OWN_PERIOD = (*_FUNCTIONAL, catalogue.BOOTH, catalogue.DIRECT)
_STEADIEST = (catalogue.LEE_MILLER, catalogue.DIRECT, catalogue.LI_LEE)


class Prepared(NamedTuple):
    """The sexes in one of the `groups` are fitted together.

    `partners` are not fitted. They only steady the graduation of the other sex, so that its result
    is the same whether or not both are asked for.
    """

    groups: Sequence[Sequence[Mortality]]
    partners: Sequence[Mortality] = ()


class WithheldError(ModelError):
    """An impossible forecast. `kind` is `SHOCK` if the data end in one that could be left out."""

    def __init__(self, text: str, kind: str = "") -> None:
        super().__init__(text)
        self.kind = kind


def extrapolate(
    prepared_for: Callable[[RatesSettings], Prepared],
    sexes: Sequence[Sex],
    settings: RatesSettings,
    progress: Progress,
) -> list[RatesResult]:
    """A result for every sex in the model's groups. Those of `sexes` must be possible."""
    prepared = prepared_for(settings)
    shocks = {data.sex: last_shock(data) for group in prepared.groups for data in group}
    results = _results(prepared, settings, shocks, progress)
    if not (reason := _first_impossibility(results, sexes)):
        return results
    shock = None if settings.leave_out_shock else _longest(shocks)
    cause = f" The data end in a shock, in {shock.label}." if shock else ""
    advice = "No other model does better here: choose other years, or the Bayesian forecast by age."
    for text, other in _alternatives(settings, shock):
        progress(1, "Looking for a model that works")
        try:
            tried = _results(prepared_for(other), other, shocks, ignore_progress)
            if not _first_impossibility(tried, sexes):
                advice = text
                break
        except LifeGUIError:
            continue
    raise WithheldError(f"{reason}{cause} {advice}", SHOCK if shock else "")


def _first_impossibility(results: Sequence[RatesResult], sexes: Sequence[Sex]) -> str:
    for result in results:
        if result.data.sex in sexes and (reason := impossibility(result)):
            return f"{population_name(result.data)}: the forecast is withheld, since {reason}."
    return ""


def _alternatives(
    settings: RatesSettings, shock: Shock | None
) -> Iterator[tuple[str, RatesSettings]]:
    """What to advise if these settings work, the smallest change first."""
    base = replace(settings, trajectories=int(LIMITS["trajectories"][0]), error_rounds=0)
    also = ""
    if shock:
        base, also = replace(base, leave_out_shock=True), ", with the shock left out of the trend"
        yield f"{settings.variant.title} works{also}.", base
    for model in _STEADIEST:
        if model is not settings.variant:
            yield f"{model.title} works on these data{also}.", replace(base, model=model.key)
    smoothed = replace(base, graduation="always")
    yield f"{settings.variant.title} works if the rates are always smoothed{also}.", smoothed


def _longest(shocks: dict[Sex, Shock | None]) -> Shock | None:
    return min(filter(None, shocks.values()), key=lambda shock: shock.last_year, default=None)


def _results(
    prepared: Prepared, settings: RatesSettings, shocks: dict[Sex, Shock | None], progress: Progress
) -> list[RatesResult]:
    """A shock that is left out is so for all the sexes, and stays in the history."""
    left_out = _longest(shocks) if settings.leave_out_shock else None
    (groups, partners), last_year = prepared, left_out and left_out.last_year
    cut = [[cut_years(data, None, last_year, FEWEST_DATES) for data in group] for group in groups]
    beside = [cut_years(data, None, last_year, 1) for data in partners]
    graduator = graduator_of([*(data for seen in cut for data in seen), *beside])
    results = []
    for number, (group, seen) in enumerate(zip(groups, cut, strict=True)):
        own = part_of(progress, number / len(groups), (number + 1) / len(groups))
        own(0, f"{settings.variant.title}: fitting")
        skipped = len(group[0].timeline) - len(seen[0].timeline)
        fits = _fits(seen, settings, skipped + _steps(group[0], settings), graduator, own)
        for whole, data, (fit, notes, cautions) in zip(group, seen, fits, strict=True):
            if left_out and skipped:
                text = f"The shock of {left_out.label} is left out of the trend and the jump-off."
                cautions = (*cautions, note(text, short="A shock is left out of the trend."))
            elif shock := shocks.get(data.sex):
                cautions = (shock.caution, *cautions)
            history, later = whole if skipped else data, fit.without_first(skipped)
            results.append(RatesResult(settings, data, history, later, notes, cautions))
    return results


def _steps(data: Mortality, settings: RatesSettings) -> int:
    timeline = data.timeline
    steps = len(timeline.through(settings.end_year)) - len(timeline)
    if steps < 1:
        raise SettingsError(
            f"{population_name(data)}: the data run through {timeline[-1].label}, so nothing is "
            f"left to forecast by {settings.end_year}. Choose a later end year, or an earlier "
            "last year."
        )
    return steps


def _fits(
    group: Sequence[Mortality],
    settings: RatesSettings,
    steps: int,
    graduator: Graduator,
    progress: Progress,
) -> list[Fitted]:
    model, name = settings.variant, population_name(group[0])
    if _lacks_counts(group[0], settings):
        raise ModelError(
            f"{name}: these data have rates only, and this model needs deaths and exposures. Open "
            "the exposures with them, or choose Lee-Miller, Hyndman-Ullah or direct "
            "extrapolation, which need none."
        )
    try:
        with np.errstate(divide="raise", over="raise", invalid="raise"):
            surfaces = surfaces_of(group, settings.graduation, graduator)
            if settings.optimal_period and model not in _OWN_PERIOD:
                first_year = optimal_first_year(surfaces)
                surfaces = [surface.since(first_year) for surface in surfaces]
            fits = _by_model(surfaces, settings, steps, progress)
    except (FloatingPointError, np.linalg.LinAlgError) as error:
        raise ModelError(
            f"{name}: {model.title} found no stable fit to these rates ({error}). Try a lower open "
            "age, other years, or another model."
        ) from error
    return [
        fitted._replace(fit=_with_unseen_error(fitted.fit, surface))
        for fitted, surface in zip(fits, surfaces, strict=True)
    ]


def _lacks_counts(data: Mortality, settings: RatesSettings) -> bool:
    only_to_refit = settings.variant is catalogue.LEE_CARTER and not settings.refit_index
    known = data.exposures is not None and bool((data.exposures > 0).any())
    return settings.variant.needs_counts and not known and not only_to_refit


def _by_model(
    surfaces: Sequence[Surface], settings: RatesSettings, steps: int, progress: Progress
) -> list[Fitted]:
    model = settings.variant
    if model is catalogue.DIRECT:
        return fit_direct(surfaces, settings, steps, progress)
    if model.joint:
        together = fit_li_lee if model is catalogue.LI_LEE else fit_common_index
        return together(surfaces, settings, steps)
    if model in _FUNCTIONAL:
        # SciPy's optimisers take half a second to import, and only these models use them.
        from engine.rates.models.hyndman_ullah import fit_hyndman_ullah

        return [fit_hyndman_ullah(surfaces[0], settings, steps, progress)]
    fit = {catalogue.POISSON: fit_poisson, catalogue.BOOTH: fit_booth}.get(model, fit_lee_carter)
    return [fit(surfaces[0], settings, steps)]


def _with_unseen_error(fit: Components | Trends, surface: Surface) -> Components | Trends:
    """Smoothing hides uncertainty from a model, and so do few dates. This adds what it missed."""
    graduated = surface.graduated
    if graduated is None and surface.observed.sum() >= FEW_DATES:
        return fit
    seen = fit_walk(surface.level_weights @ surface.log_rates, surface.observed)
    calm = seen._replace(sd=CALM_WALK_SD * np.sqrt(surface.data.timeline.step))
    jump_off, walk, drift = (
        (graduated.jump_off_sd, graduated.walk_sd, graduated.drift_sd)
        if graduated
        else (0, calm.sd, calm.drift_sd)
    )
    return replace(
        fit,
        jump_off_sd=float(np.hypot(fit.jump_off_sd, jump_off)),
        walk_sd=float(np.sqrt(fit.walk_sd**2 + max(walk**2 - seen.sd**2, 0))),
        drift_sd=float(np.sqrt(fit.drift_sd**2 + max(drift**2 - seen.drift_sd**2, 0))),
    )

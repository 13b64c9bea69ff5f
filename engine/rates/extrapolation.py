"""Runs a model that extrapolates, on data that are prepared and mended alike for all of them."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.cautions import note
from engine.data.location import Sex
from engine.data.mortality import Mortality
from engine.errors import ModelError, SettingsError
from engine.messages import Message, join
from engine.progress import Progress, in_turn
from engine.rates.catalogue import Extrapolation, Task, extrapolations
from engine.rates.estimation.linear_trends import optimal_first_year
from engine.rates.estimation.random_walk import fit_walk
from engine.rates.forms import Components, Fitted, Trends
from engine.rates.preparation import partners_of, prepare_groups
from engine.rates.results import RatesResult
from engine.rates.settings import RatesSettings
from engine.rates.tables.gate import FEWEST_DATES, cut_years, population_name
from engine.rates.tables.graduation import Graduator
from engine.rates.tables.graduation_prior import CALM_WALK_SD
from engine.rates.tables.shocks import Shock, graduator_of, last_shock
from engine.rates.tables.surface import FEW_DATES, Surface, surfaces_of


def extrapolate(
    population: Sequence[Mortality],
    sexes: Sequence[Sex],
    settings: RatesSettings,
    progress: Progress,
) -> tuple[list[RatesResult], Shock | None]:
    """A result for every sex in the model's groups, and the longest shock that they end in.

    A shock that is left out is so for all the sexes, and stays in the history.
    """
    groups = prepare_groups(population, sexes, settings, FEWEST_DATES)
    shocks = {data.sex: last_shock(data) for group in groups for data in group}
    longest = min(filter(None, shocks.values()), key=lambda shock: shock.last_year, default=None)
    last_year = longest.last_year if longest and settings.leave_out_shock else None
    cut = [[cut_years(data, None, last_year, FEWEST_DATES) for data in group] for group in groups]
    beside = [
        cut_years(data, None, last_year, 1) for data in partners_of(groups, population, settings)
    ]
    graduator = graduator_of([*(data for seen in cut for data in seen), *beside])
    results = []
    for group, (seen, own) in zip(groups, in_turn(cut, progress), strict=True):
        own(0, f"{settings.variant.title}: fitting")
        skipped = len(group[0].timeline) - len(seen[0].timeline)
        fits = _fits(seen, settings, skipped + _steps(group[0], settings), graduator, own)
        for whole, data, (fit, notes, cautions) in zip(group, seen, fits, strict=True):
            if longest and last_year and skipped:
                text = f"The shock of {longest.label} is left out of the trend and the jump-off."
                cautions = (*cautions, note(text, short="A shock is left out of the trend."))
            elif shock := shocks.get(data.sex):
                cautions = (shock.caution, *cautions)
            history, later = whole if skipped else data, fit.without_first(skipped)
            results.append(RatesResult(settings, data, history, later, notes, cautions))
    return results, longest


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
    assert isinstance(model, Extrapolation)
    _check_counts(group[0], model.needs_counts, settings)
    try:
        with np.errstate(divide="raise", over="raise", invalid="raise"):
            surfaces = surfaces_of(group, settings.graduation, graduator)
            if settings.optimal_period and "optimal_period" in model.options:
                first_year = optimal_first_year(surfaces)
                surfaces = [surface.since(first_year) for surface in surfaces]
            fits = model.fit(Task(surfaces, settings, steps, progress))
    except (FloatingPointError, np.linalg.LinAlgError) as error:
        raise ModelError(
            f"{name}: {model.title} found no stable fit to these rates ({error}). Try a lower open "
            "age, other years, or another model."
        ) from error
    return [
        fitted._replace(fit=_with_unseen_error(fitted.fit, surface))
        for fitted, surface in zip(fits, surfaces, strict=True)
    ]


def _check_counts(data: Mortality, need: bool | str, settings: RatesSettings) -> None:
    is_needed = getattr(settings, need) if isinstance(need, str) else need
    if is_needed and (data.exposures is None or not (data.exposures > 0).any()):
        others = (m.title for m in extrapolations().values() if m.usual and not m.needs_counts)
        raise ModelError(
            Message(
                "{name}: these data have rates only, and this model needs deaths and exposures. "
                "Open the exposures with them, or choose {models}, which need none.",
                name=population_name(data),
                models=join(others, " or "),
            )
        )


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

"""One interface to every age-specific model. It withholds a forecast that is impossible."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from engine.data.location import Sex
from engine.data.mortality import Mortality
from engine.errors import LifeGUIError, ModelError
from engine.messages import Message, field_of, join
from engine.progress import Progress, ignore_progress, in_turn, part_of
from engine.projection import Projection
from engine.rates.catalogue import Derivation, extrapolations
from engine.rates.extrapolation import extrapolate
from engine.rates.impossibility import impossibility
from engine.rates.plausibility import with_warnings
from engine.rates.preparation import prepare_groups
from engine.rates.results import RatesResult
from engine.rates.settings import LIMITS, RatesSettings
from engine.rates.tables.gate import population_name
from engine.rates.tables.shocks import SHOCK, Shock


@dataclass(frozen=True)
class Failure:
    """Why the model with this title gave no result. `kind` names a cure, as that of a caution."""

    title: str
    reason: str
    kind: str = ""


def fit_models(
    population: Sequence[Mortality],
    sexes: Sequence[Sex],
    choices: Sequence[RatesSettings],
    projection: Projection | None = None,
    progress: Progress = ignore_progress,
) -> tuple[tuple[RatesResult, ...], tuple[Failure, ...]]:
    """Several models, with their trajectories drawn. One that fails does not stop the others."""
    results: list[RatesResult] = []
    failures = []
    for settings, own in in_turn(choices, progress):
        try:
            fitted = fit_model(population, sexes, settings, projection, part_of(own, 0, 0.7))
        except LifeGUIError as error:
            failures.append(Failure(settings.title, str(error), field_of(str(error), "kind")))
            continue
        for result, drawing in in_turn(fitted, part_of(own, 0.7, 1)):
            drawing(0, f"{result.title}: life tables")
            result.life_expectancy(result.first_age)
        results += fitted
    return tuple(results), tuple(failures)


def fit_model(
    population: Sequence[Mortality],
    sexes: Sequence[Sex],
    settings: RatesSettings,
    projection: Projection | None = None,
    progress: Progress = ignore_progress,
    *,
    withhold: bool = True,
) -> list[RatesResult]:
    """A result for each of `sexes`. `population` holds all the sexes known of one location.

    A joint model reads females and males even if only one of them is asked for. `projection` is
    the Bayesian one, for the model that gives it an age pattern. An impossible forecast is
    refused, unless it is only to be scored: then `withhold` is False.
    """
    if isinstance(model := settings.variant, Derivation):
        # An age pattern needs no trend, so one life table will do.
        groups = prepare_groups(population, sexes, settings, fewest=1)
        progress(0, f"{model.title}: fitting")
        results = [r for group in groups for r in model.derive(group, sexes, projection, settings)]
    else:
        # A sex that borrows its pattern has no past to continue.
        population = [data for data in population if not data.is_stand_in] or population
        results, shock = extrapolate(population, sexes, settings, progress)
        if withhold and (reason := _first_impossibility(results, sexes)):
            shock = None if settings.leave_out_shock else shock
            advice = _advice(population, sexes, _alternatives(settings, shock), progress)
            if shock:
                text = "{reason} The data end in a shock, in {years}. {advice}"
                raise ModelError(
                    Message(text, reason=reason, years=shock.label, advice=advice, kind=SHOCK)
                )
            raise ModelError(join([reason, advice]))
    return [result for result in with_warnings(results) if result.data.sex in sexes]


def _first_impossibility(results: Sequence[RatesResult], sexes: Sequence[Sex]) -> str:
    for result in results:
        if result.data.sex in sexes and (reason := impossibility(result)):
            return f"{population_name(result.data)}: the forecast is withheld, since {reason}."
    return ""


def _advice(
    population: Sequence[Mortality],
    sexes: Sequence[Sex],
    alternatives: Iterator[tuple[str, RatesSettings]],
    progress: Progress,
) -> str:
    for text, other in alternatives:
        progress(1, "Looking for a model that works")
        with suppress(LifeGUIError):
            tried, _ = extrapolate(population, sexes, other, ignore_progress)
            if not _first_impossibility(tried, sexes):
                return text
    return "No other model does better here: choose other years, or the Bayesian forecast by age."


def _alternatives(
    settings: RatesSettings, shock: Shock | None
) -> Iterator[tuple[str, RatesSettings]]:
    """What to advise if these settings work, the smallest change first."""
    base = replace(settings, trajectories=int(LIMITS["trajectories"][0]), error_rounds=0)
    also = ""
    if shock:
        base, also = replace(base, leave_out_shock=True), ", with the shock left out of the trend"
        yield f"{settings.variant.title} works{also}.", base
    for key, model in sorted(extrapolations().items(), key=lambda entry: -entry[1].steadiness):
        if model.steadiness and key != settings.model:
            yield f"{model.title} works on these data{also}.", replace(base, model=key)
    smoothed = replace(base, graduation="always")
    yield f"{settings.variant.title} works if the rates are always smoothed{also}.", smoothed

"""The report's lists of data and settings."""

import math
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from engine.analysis.scenarios.setting_texts import DATA_ERROR_LABELS, listed
from engine.bayes.methods import METHODS
from engine.bayes.model.curve import CURVE_PARAMETERS
from engine.bayes.model.priors import PRESET_LABELS, PRESET_PRIORS
from engine.bayes.settings import Settings
from engine.data.calendar import Period
from engine.data.credits import data_credit, source_in
from engine.data.location import SEX_LABELS
from engine.data.population import Population, areas_by_nation
from engine.data.sources import source_name
from engine.data.text import counted, listing
from engine.data.years import format_years
from engine.messages import Message, join, without_flags
from lifegui.report.contents import Subject

Fact = tuple[str, str]
_MOST_DATES, _MOST_AREAS = 8, 40


def data_facts(subject: Subject) -> Iterator[Fact]:
    run, timeline = subject.run, subject.results.selection.panel.timeline
    for series in own_series(subject):
        yield series.location.name, _own(subject, series)
        yield from (("Note", without_flags(note)) for note in series.notes)
    for areas in areas_by_nation(subject.areas).values():
        assert areas[0].within is not None
        yield Message("Areas of {name}", name=areas[0].within.name), _areas(subject, areas)
        notes = dict.fromkeys(note for area in areas for note in area.notes)
        yield from (("Note", without_flags(note)) for note in notes)
    yield "World data", _named(subject, source_name(run.panel))
    steps = counted(timeline.step, "year")
    yield "Their years", f"{timeline[0].label} to {timeline[-1].label}, in steps of {steps}"
    informing = {fit.sex: counted(len(fit.locations), "country", "countries") for fit in run.fits}
    by_sex = [f"{count} for {SEX_LABELS[sex].lower()}" for sex, count in informing.items()]
    counts = set(informing.values())
    yield "Informing the model", counts.pop() if len(counts) == 1 else listing(by_sex)
    yield from (("Note", without_flags(note)) for note in run.panel.notes)


def own_series(subject: Subject) -> list[Population]:
    keys = (series.location.key for series in subject.run.own)
    return [own for key in keys if key in subject.behind and (own := subject.run.own_of(key))]


def settings_facts(subject: Subject) -> Iterator[Fact]:
    run, selection = subject.run, subject.results.selection
    settings = run.settings
    sexes = listing([SEX_LABELS[sex].lower() for sex in selection.panel.sexes]).capitalize()
    least, most = settings.gain_range(selection.panel.timeline.step)
    scans = listing([f"{fit.scans:,}" for fit in run.fits])
    yield "Method", METHODS[settings.method].label
    if METHODS[settings.method].uses_crisis_years:
        yield "Crisis years", _crisis_years(subject)
    yield "Errors in the data", DATA_ERROR_LABELS[settings.data_error]
    yield "Preset", PRESET_LABELS[settings.preset]
    yield "Sexes", sexes + "; males by the gap model" * selection.males_from_gap
    yield "End year", str(settings.end_year)
    limited = math.isfinite(most - least)
    yield "Gains used", f"From {least:g} to {most:g} years a step" if limited else "All"
    yield "Variance curve", variance_words(settings).capitalize()
    yield "Sampling", f"{settings.chains} chains of {scans} scans after warm-up"
    yield "Trajectories", f"{settings.trajectories:,}; seed {settings.seed}"
    if settings.five_year_means:
        yield "Averaging", "Annual data were averaged into five-year periods"
    if settings.skipped_years:
        yield "Years left out of the fit", format_years(settings.skipped_years)
    yield from _prior_facts(subject)


def variance_words(settings: Settings) -> str:
    if not isinstance(settings.variance, str):
        return "supplied by the user"
    return "constant" if settings.variance == "constant" else "estimated from the residuals"


def has_own_priors(settings: Settings) -> bool:
    return settings.active_priors != PRESET_PRIORS[settings.preset]


def _own(subject: Subject, series: Population) -> str:
    forecasts = [f for f in subject.forecasts(series.location.key) if f.sex in series.sexes]
    used = {period for f in forecasts for period in series.by_sex[f.sex].periods}
    dates = _dates(used)
    text = f"Own series, observed in {dates}. Source: {_named(subject, series.source)}."
    first = min(series.periods)
    if any(np.isfinite(f.history[f.past.ends < first.start]).any() for f in forecasts):
        text += " Its earlier values are the world data's."
    return join([text, *_given(subject, [series])])


def _areas(subject: Subject, areas: Sequence[Population]) -> str:
    text = Message(
        "{names}, observed in {dates}. Source: {source}.",
        names=listing([area.location.name for area in areas], _MOST_AREAS),
        dates=_dates(period for area in areas for period in area.periods),
        source=join(dict.fromkeys(_named(subject, area.source) for area in areas), "; "),
    )
    return join([text, *_given(subject, areas)])


def _given(subject: Subject, places: Sequence[Population]) -> Iterator[str]:
    """Their errors, and what else is known of them."""
    errors = np.concatenate([each.se for place in places for each in place.by_sex.values()])
    if not (known := errors[errors > 0]).size:
        is_typical = subject.run.settings.data_error == "typical"
        yield Message(
            "No errors are given, so the typical one is allowed for."
            if is_typical and places[0].within is None
            else "No errors are given, so the figures are taken as exact."
        )
    else:
        least, most = (f"{error:.2f}" for error in (known.min(), known.max()))
        yield Message(
            "A standard error of {least} years is allowed for."
            if least == most
            else "Standard errors of {least} to {most} years are allowed for.",
            least=least,
            most=most,
        )
        if exact := len(errors) - len(known):
            key = "Of the {count} figures, {exact} are taken as exact, for lack of an error."
            yield Message(key, count=len(errors), exact=exact)
    rates = (data for place in places for data in place.rates)
    if tables := [
        d.timeline[c] for d in rates for c in np.flatnonzero(d.observed_periods).tolist()
    ]:
        yield Message("Death rates by age are given for {dates}.", dates=_dates(tables))
    if sizes := [period for place in places for each in place.size for period in each.periods]:
        yield Message("The population is given for {dates}.", dates=_dates(sizes))


def _dates(periods: Iterable[Period]) -> str:
    labels = [period.label for period in sorted(set(periods))]
    if len(labels) > _MOST_DATES:
        return f"{len(labels)} dates from {labels[0]} to {labels[-1]}"
    return listing(labels, _MOST_DATES)


def _named(subject: Subject, source: str) -> str:
    return subject.credited(Message("{credited}", credited=source_in(data_credit(source))))


def _crisis_years(subject: Subject) -> str:
    settings = subject.run.settings
    local = [
        f"{place.name}: also {format_years(years)}"
        for place in subject.results.projection.locations
        if place.key in subject.behind and (years := settings.local_crisis_years(place.key))
    ]
    return "; ".join([format_years(settings.crisis_years) or "None named", *local])


def _prior_facts(subject: Subject) -> Iterator[Fact]:
    settings, priors = subject.run.settings, subject.run.settings.active_priors
    if has_own_priors(settings):
        yield "Priors", f"The user's own, for {', '.join(CURVE_PARAMETERS)} (five-year gains)"
        yield "Centres", listed(priors.centre)
        yield "Their uncertainty", listed(priors.centre_sd)
        yield "Spreads", listed(priors.spread)
        yield "Bounds", f"from {listed(priors.lower)} to {listed(priors.upper)}"
        yield "Range of the Δs' sum", listed(priors.sum_range or ())
        yield "Upper bound of ω", f"{priors.omega_upper:g}"
    else:
        yield "Priors", "The preset's"
    names = {place.key: place.name for place in subject.results.projection.locations}
    for own in settings.country_bounds:
        if own.location in names:
            bounds = f"from {listed(own.lower)} to {listed(own.upper)}"
            yield "Bounds of one country", f"{names[own.location]}: {bounds}"

"""What the report says of a run's data, settings and methods. Every sentence follows the run."""

import math

from engine import __version__
from engine.analysis.analyses import Analyses
from engine.analysis.subnational import METHOD_LABELS
from engine.bayes.convergence import LEAST_ESS, MOST_GAIN_RHAT, MOST_RHAT
from engine.bayes.curve import CURVE_PARAMETERS
from engine.bayes.own.wording import outcome
from engine.bayes.priors import PRESET_LABELS, PRESET_PRIORS
from engine.bayes.settings import Settings
from engine.data.population import SEX_LABELS
from engine.data.text import counted, listing
from lifegui.charts.results.charted_run import Results

Facts = list[tuple[str, str]]

_REFERENCES = {
    "Raftery et al. 2013": (
        "Raftery, A. E., Chunn, J. L., Gerland, P. and Ševčíková, H. (2013). Bayesian "
        "probabilistic projections of life expectancy for all countries. Demography 50(3), "
        "777–801. doi:10.1007/s13524-012-0193-x"
    ),
    "Raftery, Lalic and Gerland 2014": (
        "Raftery, A. E., Lalic, N. and Gerland, P. (2014). Joint probabilistic projection of "
        "female and male life expectancy. Demographic Research 30, 795–822."
    ),
    "Ševčíková and Raftery 2021": (
        "Ševčíková, H. and Raftery, A. E. (2021). Probabilistic projection of subnational life "
        "expectancy. Journal of Official Statistics 37(3), 591–610."
    ),
    "Vehtari et al. 2021": (
        "Vehtari, A., Gelman, A., Simpson, D., Carpenter, B. and Bürkner, P.-C. (2021). "
        "Rank-normalization, folding, and localization: an improved R-hat for assessing "
        "convergence of MCMC. Bayesian Analysis 16(2), 667–718."
    ),
}


def data_facts(results: Results) -> Facts:
    run, selection = results.run, results.selection
    timeline, informing = selection.panel.timeline, int(selection.informs.sum())
    only_projected = len(selection.panel.locations) - informing
    facts = [
        ("Source", run.panel.source),
        (
            "Observed",
            f"{timeline[0].label} to {timeline[-1].label}, in steps of "
            f"{counted(timeline.step, 'year')}",
        ),
        (
            "Locations",
            f"{informing} inform the model, and {only_projected} more are only projected",
        ),
    ]
    notes = run.panel.notes
    for series in run.own:
        if run.own_of(series.location.key):
            notes += series.notes
            facts.append(("Own series", " ".join(outcome(series, selection))))
    return facts + [("Note", note) for note in notes]


def settings_facts(results: Results) -> Facts:
    settings, selection = results.run.settings, results.selection
    sexes = listing([SEX_LABELS[sex].lower() for sex in selection.panel.sexes]).capitalize()
    least, most = settings.gain_range(results.timeline.step)
    scans = listing([f"{fit.scans:,}" for fit in results.run.fits])
    facts = [
        ("Preset", PRESET_LABELS[settings.preset]),
        ("Sexes", sexes + "; males by the gap model" * selection.males_from_gap),
        ("Projected", f"{results.future[0].label} to {results.future[-1].label}"),
        (
            "Gains used",
            f"From {least:g} to {most:g} years a step" if math.isfinite(most - least) else "All",
        ),
        ("Variance curve", _variance(settings).capitalize()),
        (
            "Sampling",
            f"{settings.chains} chains of {scans} scans after warm-up; seed {settings.seed}",
        ),
        ("Trajectories", f"{settings.trajectories:,}"),
    ]
    if settings.five_year_means:
        facts.append(("Averaging", "Annual data were averaged into five-year periods"))
    if settings.skipped_years:
        facts.append(("Years left out of the fit", ", ".join(map(str, settings.skipped_years))))
    return facts + _prior_facts(results)


def methods(results: Results, analyses: Analyses) -> str:
    """One paragraph, fit to be quoted in a publication."""
    run, settings = results.run, results.run.settings
    priors = f"those of the preset “{PRESET_LABELS[settings.preset]}”"
    if _has_own_priors(settings) or settings.country_bounds:
        priors += ", changed as listed under Settings"
    sentences = [
        f"Life expectancy at birth was projected with LifeGUI {__version__}, by a Bayesian "
        "hierarchical model (Raftery et al. 2013). Each country's expected gain is a "
        "double-logistic function of its present level, whose six parameters are drawn from a "
        "common world distribution. Random changes around it are normal, with a standard deviation "
        f"that follows a variance curve ({_variance(settings)}). Priors and bounds were {priors}.",
        f"The posterior was sampled by Markov chain Monte Carlo in {settings.chains} chains. The "
        f"run {'met' if run.converged else 'did NOT meet'} the rule for convergence: "
        f"rank-normalised split R-hat of at most {MOST_RHAT} and bulk and tail effective sample "
        f"sizes of at least {LEAST_ESS} for all world parameters (Vehtari et al. 2021), and R-hat "
        f"of at most {MOST_GAIN_RHAT} for every country's next expected gain.",
        f"Medians and prediction intervals are quantiles of {settings.trajectories:,} "
        "trajectories.",
    ]
    if not results.selection.informs.all():
        sentences.append(
            "Locations that are only projected were fitted given the world parameters, and did "
            "not inform them."
        )
    if results.selection.males_from_gap:
        sentences.append(
            "Male life expectancy is the female one minus a stochastic gap between the sexes "
            "(Raftery, Lalic and Gerland 2014)."
        )
    return " ".join([*sentences, *_analysis_sentences(analyses)])


def references(text: str) -> list[str]:
    """The works that the text cites."""
    return [entry for citation, entry in _REFERENCES.items() if citation in text]


def adjustment_lines(analyses: Analyses) -> list[str]:
    """Adjustments of the same kind share a line."""
    series: dict[str, list[str]] = {}
    for made in analyses.adjustments:
        name = f"{made.location.name} ({SEX_LABELS[made.sex].lower()})"
        series.setdefault(made.description, []).append(name)
    return [f"{listing(names, 12)}: {description}." for description, names in series.items()]


def _analysis_sentences(analyses: Analyses) -> list[str]:
    sentences = []
    if analyses.regions:
        sentences.append(
            "A region is the weighted mean of its members, trajectory by trajectory, which "
            "approximates the life expectancy of its own life table."
        )
    sentences += [
        f"The areas of {part.country.name} follow its national trajectories (Ševčíková and Raftery "
        f"2021), by the method “{METHOD_LABELS[part.method]}”."
        for part in analyses.subdivisions
    ]
    if analyses.adjustments:
        sentences.append("Some projections were then adjusted, as listed under Adjustments.")
    return sentences


def _variance(settings: Settings) -> str:
    if isinstance(settings.variance, str):
        return {"estimated": "estimated from the residuals", "constant": "constant"}[
            settings.variance
        ]
    return "supplied by the user"


def _has_own_priors(settings: Settings) -> bool:
    return settings.active_priors != PRESET_PRIORS[settings.preset]


def _prior_facts(results: Results) -> Facts:
    def row(values: tuple[float, ...] | None) -> str:
        return ", ".join(f"{value:g}" for value in values) if values else "none"

    settings, facts = results.run.settings, [("Priors", "The preset's")]
    if _has_own_priors(settings):
        priors = settings.active_priors
        facts = [
            ("Priors", f"The user's own, for {', '.join(CURVE_PARAMETERS)} (five-year gains)"),
            ("Centres", row(priors.centre)),
            ("Their uncertainty", row(priors.centre_sd)),
            ("Spreads", row(priors.spread)),
            ("Bounds", f"from {row(priors.lower)} to {row(priors.upper)}"),
            ("Range of the Δs' sum", row(priors.sum_range)),
            ("Upper bound of ω", f"{priors.omega_upper:g}"),
        ]
    names = {place.key: place.name for place in results.projection.locations}
    return facts + [
        (
            "Bounds of one country",
            f"{names[own.location]}: from {row(own.lower)} to {row(own.upper)}",
        )
        for own in settings.country_bounds
        if own.location in names
    ]

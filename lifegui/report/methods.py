"""How the report's numbers were made. Every sentence follows the run, and what is shown of it."""

from collections.abc import Iterator

from engine import __version__
from engine.analysis.analyses import analysis_notes
from engine.analysis.places.relations import RELATION_LABELS
from engine.bayes.fit.convergence import LEAST_ESS, MOST_GAIN_RHAT, MOST_RHAT
from engine.bayes.fit.diagnostics import verdict
from engine.bayes.methods import METHODS
from engine.bayes.model.priors import PRESET_LABELS
from engine.bayes.project import data_errors
from engine.data.location import SEX_LABELS
from engine.data.text import listing
from engine.messages import Message, field_of, join, within
from lifegui.report import facts
from lifegui.report.blocks import Block, Facts, Heading, Paragraph
from lifegui.report.contents import Subject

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
    "Li, Lee and Gerland 2013": (
        "Li, N., Lee, R. and Gerland, P. (2013). Extending the Lee-Carter method to model the "
        "rotation of age patterns of mortality decline for long-term projections. Demography "
        "50(6), 2037–2051."
    ),
}


def methods_section(subject: Subject) -> Iterator[Block]:
    run, text = subject.run, methods(subject)
    yield Heading("Data and methods", new_page=True)
    yield Heading("Data", 2)
    yield Facts(list(facts.data_facts(subject)))
    yield Heading("Methods", 2)
    yield Paragraph(text)
    yield from _accounts(subject)
    if subject.analyses.adjustments:
        yield Heading("Adjustments", 2)
        yield from (Paragraph(line, "warning") for line in _adjustment_lines(subject))
    if notes := analysis_notes(run, subject.analyses):
        yield Heading("Notes", 2)
        yield from map(Paragraph, notes)
    yield Heading("Settings", 2)
    yield Facts(list(facts.settings_facts(subject)))
    yield Heading("Convergence", 2)
    yield Paragraph(verdict(run), "body" if run.converged else "grave")
    yield Heading("References", 2)
    yield from (Paragraph(entry, "small") for entry in references(text))


def methods(subject: Subject) -> str:
    """One paragraph, fit to be quoted in a publication."""
    run, settings = subject.run, subject.run.settings
    priors = f"those of the preset “{PRESET_LABELS[settings.preset]}”"
    if facts.has_own_priors(settings) or settings.country_bounds:
        priors += ", changed as listed under Settings"
    model = Message(
        "Life expectancy at birth was projected with LifeGUI {version}, by a Bayesian hierarchical "
        "model ({work}). Each country's expected gain is a double-logistic function of its present "
        "level, whose six parameters are drawn from a common world distribution. In the fit, "
        "random changes around it are normal, with a standard deviation that follows a variance "
        "curve ({curve}). Priors and bounds were {priors}.",
        version=__version__,
        work="Raftery et al. 2013",
        curve=facts.variance_words(settings),
        priors=priors,
    )
    sampling = Message(
        f"The posterior was sampled by Markov chain Monte Carlo in {settings.chains} chains. The "
        f"run {'met' if run.converged else 'did NOT meet'} the rule for convergence: "
        f"rank-normalised split R-hat of at most {MOST_RHAT} and bulk and tail effective sample "
        f"sizes of at least {LEAST_ESS} for all world parameters ({{work}}), and R-hat of at most "
        f"{MOST_GAIN_RHAT} for every country's next expected gain.",
        work="Vehtari et al. 2021",
    )
    paths = f"{settings.trajectories:,} trajectories"
    bounds = f"Medians and prediction intervals are quantiles of {paths}."
    errors = data_errors.described(settings.data_error)
    shown = (*_series_sentences(subject), *_analysis_sentences(subject))
    return join([model, sampling, METHODS[settings.method].sentence, errors, bounds, *shown])


def references(text: str) -> list[str]:
    """Of each `work` that its sentences cite."""
    works = {field_of(part, "work") for part in within(text)}
    return sorted(entry for work, entry in _REFERENCES.items() if work in works)


def _accounts(subject: Subject) -> Iterator[Block]:
    """Of each method whose numbers appear, unless the literature describes it."""
    used = {subject.run.settings.method, *(each.settings.method for each in subject.scenarios)}
    used.update(subject.validation.by_method if subject.validation else ())
    step = subject.results.selection.panel.timeline.step
    for name in (name for name in METHODS if name in used):
        if account := METHODS[name].account(step):
            yield Heading(f"The {METHODS[name].label.lower()} method", 2)
        for part in account:
            if isinstance(part, str):
                yield Paragraph(part)
            else:
                yield from (Paragraph(line, "equation") for line in part)


def _series_sentences(subject: Subject) -> Iterator[str]:
    run, selection = subject.run, subject.results.selection
    own = [series.location for series in facts.own_series(subject)]
    if own:
        yield (
            f"The series of {listing([place.name for place in own])} "
            f"{'was fitted at its' if len(own) == 1 else 'were fitted at their'} own dates, given "
            "the world parameters and without changing them."
        )
    places = (*facts.own_series(subject), *subject.areas)
    if noisy := [p.location.name for p in places if any(s.has_errors for s in p.by_sex.values())]:
        yield Message(
            "The figures of {names} are taken as measurements of a true level, with the standard "
            "errors listed under Data. The projection starts from that level, as a Kalman filter "
            "estimates it, and its intervals include the doubt about it.",
            names=listing(noisy),
        )
    informing = {place.key for fit in run.fits for place in fit.locations}
    others = subject.behind - informing - {place.key for place in own}
    if names := [place.name for place in selection.panel.locations if place.key in others]:
        yield (
            f"{listing(names)} did not inform the world parameters, and "
            f"{'was' if len(names) == 1 else 'were'} fitted given them."
        )
    has_males = any(subject.results.projection.find(key, "male") for key in subject.behind)
    if selection.males_from_gap and has_males:
        yield Message(
            "Male life expectancy is the female one minus a stochastic gap between the sexes "
            "({work}).",
            work="Raftery, Lalic and Gerland 2014",
        )


def _analysis_sentences(subject: Subject) -> Iterator[str]:
    analyses = subject.analyses
    if any(not region.life_table for region in analyses.regions):
        yield (
            "A region is the weighted mean of its members, trajectory by trajectory, which "
            "approximates the life expectancy of its own life table."
        )
    if pooled := [region.name for region in analyses.regions if region.life_table]:
        yield f"For {listing(pooled)}, life expectancy is that of the members' pooled death rates."
    nations = dict.fromkeys((a.within.name, a.follows, a.scaled) for a in subject.areas if a.within)
    for name, how, is_scaled in nations:
        key = "The areas of {name} follow its trajectories ({work}), by the method “{how}”."
        yield Message(key, name=name, work="Ševčíková and Raftery 2021", how=RELATION_LABELS[how])
        yield Message(
            "They were scaled to {name}: shifted alike in each year and trajectory, so that their "
            "mean by population is the nation's."
            if is_scaled
            else "They were not scaled to {name}, and need not average to it.",
            name=name,
        )
    if analyses.adjustments:
        yield "Some projections were then adjusted, as listed under Adjustments."
    if subject.wanted.life_tables and subject.wanted.keys:
        yield Message(
            "Life tables reproduce the projected life expectancy at birth, with an age pattern of "
            "decline that the sexes share, and that rotates towards older ages (after {work}).",
            work="Li, Lee and Gerland 2013",
        )


def _adjustment_lines(subject: Subject) -> list[str]:
    """Adjustments of the same kind share a line."""
    series: dict[str, list[str]] = {}
    for made in subject.analyses.adjustments:
        name = f"{made.location.name} ({SEX_LABELS[made.sex].lower()})"
        series.setdefault(made.description, []).append(name)
    return [f"{listing(names, 12)}: {description}." for description, names in series.items()]

"""The first page of a report: its results in sentences, and one chart."""

from collections.abc import Iterator, Sequence

from engine.analysis.questions.overview import quantile_by_location
from engine.analysis.scenarios.scenario import PRESENT, Scenario
from engine.cautions import warnings_among
from engine.data.calendar import Period
from engine.data.location import SEX_LABELS, Sex
from engine.data.text import counted, listing
from engine.exports.tables import forecasts_cautions
from engine.messages import Message
from engine.projection import Forecast
from engine.scores import summarise
from lifegui.report.areas import area_means
from lifegui.report.blocks import Block, Heading, Paragraph, remarks
from lifegui.report.contents import Subject
from lifegui.report.sections import leading_chart, validation_warnings, world_maps

_MOST_IN_SENTENCES = 3


def findings(subject: Subject) -> Iterator[Block]:
    keys, results = subject.wanted.keys, subject.results
    yield Heading("Findings")
    if not keys:
        countries = [place.key for place in results.projection.locations if place.kind == "country"]
        yield Paragraph(" ".join(_range_among(subject, countries, "countries")))
        yield world_maps(subject)[0]
        return
    told = keys if len(keys) <= _MOST_IN_SENTENCES else keys[:1]
    for key in told:
        yield Paragraph(" ".join(_outlook(subject, subject.forecasts(key))))
    if told != keys and set(keys[1:]) == set(subject.areas_of(keys[0])):
        yield Paragraph(" ".join(_range_among(subject, keys[1:], "areas")))
        yield from area_means(subject, keys[0])
    elif told != keys:
        yield Paragraph(" ".join(_range_among(subject, keys, "locations in this report")))
    sentences = [s for each in subject.scenarios for s in _scenario(subject, each, keys[0])]
    if subject.wanted.scenarios and subject.present.name != PRESENT:
        sentences.insert(0, f"This, the present result, is the scenario “{subject.present.name}”.")
    if sentences:
        yield Paragraph(" ".join(sentences))
    if subject.validation is not None:
        yield Paragraph(_validation(subject))
        yield from validation_warnings(subject)
    # The chart carries those of the first location.
    others = [forecast for key in told[1:] for forecast in subject.forecasts(key)]
    said = forecasts_cautions(results.projection, others)
    yield from remarks(warnings_among(said))
    yield leading_chart(subject, keys[0])


def _outlook(subject: Subject, forecasts: Sequence[Forecast]) -> Iterator[str]:
    lasts = [(f.sex, _last_observed(f), f.past[-1]) for f in forecasts]
    yield f"{forecasts[0].location.name}: life expectancy at birth was {_by_sex(lasts)}."
    chosen = [(forecast, subject.period_in(forecast.future)) for forecast in forecasts]
    medians = [(f.sex, f"{_at(f, period)[0]:.1f} years", period) for f, period in chosen]
    yield f"The median projection is {_by_sex(medians)}."
    ranges = [_for(f.sex, "between {1:.1f} and {2:.1f}".format(*_at(f, p))) for f, p in chosen]
    yield f"With a probability of 80%, it will then lie {', and '.join(ranges)}."
    if any(period != forecast.future[-1] for forecast, period in chosen):
        ends = [
            (f.sex, "{:.1f} ({:.1f} to {:.1f})".format(*_at(f, f.future[-1])), f.future[-1])
            for f in forecasts
        ]
        yield f"At the projection's end, the median and that interval are {_by_sex(ends)}."


def _last_observed(forecast: Forecast) -> str:
    error = 0 if forecast.se is None else float(forecast.se[-1])
    key = "{years:.1f} years (standard error {error:.2g})" if error > 0 else "{years:.1f} years"
    return Message(key, years=float(forecast.history[-1]), error=error)


def _scenario(subject: Subject, scenario: Scenario, key: str) -> Iterator[str]:
    parts = []
    for sex, compared in subject.compared(scenario, key).items():
        period = subject.period_in(compared.periods)
        row = compared.table.iloc[compared.periods.index(period)]
        # The difference is of the figures as printed, so that the reader's subtraction agrees.
        change = round(row["median_b"], 1) - round(row["median_a"], 1)
        how = f"{abs(change):.1f} {'higher' if change > 0 else 'lower'}" if change else "the same"
        parts.append((sex, f"{row['median_b']:.1f} years ({how})", period))
    if parts:
        name = subject.results.location(key).name
        yield f"Under the scenario “{scenario.name}”, the median for {name} is {_by_sex(parts)}."


def _validation(subject: Subject) -> str:
    validation, method = subject.validation, subject.run.settings.method
    assert validation is not None
    if method not in validation.by_method:
        return f"The validation did not score the {method} method, which made this projection."
    own = summarise(validation.records_of(method)).iloc[0]
    return (
        "As a test, the model was fitted to the world's data through "
        f"{listing([*map(str, validation.cutoffs)])}. Its medians missed the "
        f"{own['n']:,.0f} later values by {own['mae']:.2f} years on average, and its 80% intervals "
        f"held {own['coverage80']:.0f}% of them. "
        + (
            "Those values are from a later revision of the data."
            if validation.judge
            else "That test leaves out later revisions of the data."
        )
    )


def _range_among(subject: Subject, keys: Sequence[str], what: str) -> Iterator[str]:
    results = subject.results
    period = subject.period_in(results.future)
    for sex in results.projection.sexes:
        medians = quantile_by_location(results.projection, sex, period)
        people = SEX_LABELS[sex].lower()
        if ranked := sorted((medians[key], key) for key in keys if key in medians):
            lowest, highest = (
                f"{value:.1f} years in {results.location(key).name}"
                for value, key in (ranked[0], ranked[-1])
            )
            yield (
                f"Among {counted(len(ranked), 'location', what)}, the median life expectancy at "
                f"birth of {people} in {period.label} ranges from {lowest} to {highest}."
            )


def _at(forecast: Forecast, period: Period) -> list[float]:
    """The median, and the bounds of the 80% interval."""
    quantiles = forecast.quantiles([0.5, 0.1, 0.9])
    return [float(value) for value in quantiles[:, forecast.future.index(period)]]


def _by_sex(parts: Sequence[tuple[Sex, str, Period]]) -> str:
    """`80 for females and 75 for males in 2050`; each with its period if they differ."""
    if len({period for _, _, period in parts}) == 1:
        return f"{listing([_for(sex, text) for sex, text, _ in parts])} in {parts[0][2].label}"
    return listing([f"{_for(sex, text)} in {period.label}" for sex, text, period in parts])


def _for(sex: Sex, text: str) -> str:
    return f"{text} for {SEX_LABELS[sex].lower()}"

"""The report's results: each location with its scenarios and life tables, then the world."""

from collections.abc import Iterator
from contextlib import suppress

from engine.analysis.life_tables import recommended_life_tables
from engine.analysis.scenarios.differences import NOTHING_DIFFERS, what_differs
from engine.cautions import Gravity, concerning, gravest_first, named, warnings_among
from engine.data.location import SEX_LABELS, Sex
from engine.data.text import counted, listing
from engine.errors import LifeGUIError
from engine.exports import rates_tables
from engine.exports.tables import forecasts_cautions
from engine.messages import Message
from engine.rates.patterns.built_in import whose_pattern
from engine.rates.results import life_expectancy_name
from engine.rates.tables.gate import population_name
from lifegui.charts.figure import Drawing
from lifegui.charts.results.fan import FanOptions, location_figure
from lifegui.charts.results.model import gain_figure
from lifegui.charts.results.scenarios import scenarios_figure
from lifegui.charts.results.sexes import leading_figure
from lifegui.charts.results.validation import error_figure
from lifegui.charts.results.world import expectancy_map, scale_for_all_sexes
from lifegui.report import number_tables
from lifegui.report.blocks import Block, Heading, Paragraph, Table, remarks, small_print
from lifegui.report.contents import Subject

_PAIR: tuple[Sex, Sex] = ("female", "male")


def leading_chart(subject: Subject, key: str) -> Drawing:
    return subject.picture(leading_figure(subject.results, key))


def location_section(subject: Subject, key: str) -> Iterator[Block]:
    results, wanted, forecasts = subject.results, subject.wanted, subject.forecasts(key)
    paired = [forecast for forecast in forecasts if forecast.sex in _PAIR]
    groups = [paired] * (len(paired) == 2)
    groups += [[f] for f in forecasts if len(paired) < 2 or f not in paired]
    yield Heading(results.location(key).name, new_page=True)
    if key != wanted.keys[0]:  # the findings have it
        yield leading_chart(subject, key)
    for group in groups:
        yield number_tables.projection_table(group, wanted.year)
    said = forecasts_cautions(results.projection, forecasts)
    yield from remarks([*said, *results.crossing(key)])
    yield from small_print([subject.credited(results.credit_of(*forecasts))])
    for forecast in forecasts:
        has_led = groups[0] == [forecast]
        if not has_led and (wanted.fans_by_sex or forecast not in groups[0]):
            yield subject.picture(location_figure(results, key, forecast.sex, FanOptions()))
    if wanted.gain_curves:
        for forecast in forecasts:
            with suppress(LifeGUIError):  # regions, areas and males of the gap model have none
                yield subject.picture(gain_figure(results, key, forecast.sex))
    yield from _scenarios(subject, key)
    if wanted.life_tables:
        yield from _life_tables(subject, key)
        yield from _models_by_age(subject, key)


def scenario_differences(subject: Subject) -> Iterator[Block]:
    """Once for several locations. A single one has them beside its scenarios' charts."""
    if subject.scenarios and len(subject.wanted.keys) > 1:
        yield Heading("How the scenarios differ")
        yield from _differences(subject)


def validation_section(subject: Subject) -> Iterator[Block]:
    if (validation := subject.validation) is None:
        return
    countries = counted(validation.records["location"].nunique(), "country", "countries")
    yield Heading("Validation")
    yield Paragraph(
        f"The model was fitted through {listing([*map(str, validation.cutoffs)])}, "
        f"and scored on the later values of the {countries} that informed it, up to "
        f"{validation.records['horizon'].max()} years ahead."
        + (f" They are those of {judge.source.rstrip('.')}." if (judge := validation.judge) else "")
        + " The forecasts had typical data errors." * (validation.data_error == "typical")
    )
    yield Paragraph(validation.verdict)
    yield Paragraph(validation.reach)
    yield from validation_warnings(subject)
    yield number_tables.scores_table(validation)
    yield Paragraph(
        "MAE: mean absolute error of the median. Bias: forecast minus observation. CRPS: "
        "continuous ranked probability score, of the whole distribution. Score: the width of "
        "the 80% interval, plus 10 times the distance outside it. Lower scores are better.",
        "small",
    )
    if validation.records["horizon"].nunique() > 1:  # or it would only repeat the table
        yield subject.picture(error_figure(validation))


def validation_warnings(subject: Subject) -> list[Block]:
    kept = subject.study.validation
    assert kept is not None
    stale = "The validation was made with other data or settings than the projection."
    is_stale = not kept.is_of(subject.run.panel, subject.run.settings)
    return remarks(warnings_among([*kept.result.cautions, *[stale] * is_stale]))


def world_maps(subject: Subject) -> list[Drawing]:
    """One for each sex, in one scale of colours."""
    results = subject.results
    period, sexes = subject.period_in(results.future), results.selection.panel.sexes
    scale = scale_for_all_sexes(results, sexes, period)
    return [subject.picture(expectancy_map(results, sex, period, scale=scale)) for sex in sexes]


def world_section(subject: Subject) -> Iterator[Block]:
    projection, wanted = subject.results.projection, subject.wanted
    if wanted.maps and (maps := world_maps(subject)[0 if wanted.keys else 1 :]):
        yield Heading("The world")
        yield from maps
    for sex in projection.sexes if wanted.all_locations else ():
        yield Heading(f"All locations, {SEX_LABELS[sex].lower()}", new_page=True)
        period = subject.period_in(subject.results.future)
        yield number_tables.locations_table(projection, sex, period)
        forecasts = [forecast for forecast in projection.forecasts if forecast.sex == sex]
        said = warnings_among(forecasts_cautions(projection, forecasts))
        yield from remarks(caution.but(subject=f"* {caution.subject}") for caution in said)
        yield from small_print([subject.credited(subject.results.credit)])


def parameters_section(subject: Subject) -> Iterator[Block]:
    if subject.wanted.parameters:
        yield Heading("Appendix: world parameters")
        yield from map(number_tables.parameters_table, subject.run.fits)
        step = counted(subject.results.selection.panel.timeline.step, "year")
        yield Paragraph(f"k and z are gains over {step}. ESS: effective sample size.", "small")


def _differences(subject: Subject) -> Iterator[Block]:
    present = subject.present
    for scenario in subject.scenarios:
        if rows := what_differs(present, scenario):
            header = ["What differs", present.name, scenario.name]
            yield Table(f"The scenario “{scenario.name}”", header, rows, is_text=True)
        else:
            yield Paragraph(f"“{scenario.name}” and the present result: {NOTHING_DIFFERS.lower()}")


def _scenarios(subject: Subject, key: str) -> Iterator[Block]:
    name, sexes = subject.results.location(key).name, subject.results.sexes_of(key)
    shown = [s for s in subject.scenarios if any(s.projection.find(key, sex) for sex in sexes)]
    if not shown:
        return
    yield Heading("Scenarios", 2)
    if len(subject.wanted.keys) == 1:
        yield from _differences(subject)
    for sex in sexes:
        yield subject.picture(scenarios_figure([subject.present, *shown], key, sex))
    for scenario in shown:
        if compared := subject.compared(scenario, key):
            caption = f"{name}: median life expectancy at birth under “{scenario.name}” (years)"
            yield number_tables.scenario_table(caption, compared, subject.wanted.year)
            yield from small_print(note for each in compared.values() for note in each.remarks)


def _life_tables(subject: Subject, key: str) -> Iterator[Block]:
    name = subject.results.location(key).name
    yield Heading("Life tables", 2)
    try:
        results = recommended_life_tables(subject.study, key)
    except LifeGUIError as error:
        yield Paragraph(f"{name} has no life tables. {error}", "warning")
        return
    for result in results:
        period = subject.period_in(result.future)
        caption = f"{name}, {SEX_LABELS[result.data.sex].lower()}, {period.label}"
        caption = Message(
            "{table}, with {pattern}", table=caption, pattern=whose_pattern(result.data)
        )
        yield number_tables.life_table(caption, rates_tables.life_tables(result, period))
    said = subject.results.cautions(key) + [c for f in subject.forecasts(key) for c in f.cautions]
    cautions = gravest_first(caution for result in results for caution in result.cautions)
    yield from remarks(c for c in cautions if c not in said or c.gravity >= Gravity.WARNING)
    legend = f"For {rates_tables.RADIX:,} births. The last column is the 80% interval of e(x)."
    notes = [note for result in results for note in result.notes]
    credits = [subject.credited(rates_tables.credit(result)) for result in results]
    yield from small_print([legend, *notes, *credits])


def _models_by_age(subject: Subject, key: str) -> Iterator[Block]:
    """Those that the user fitted to the location's own rates."""
    fitted = [
        r for r in subject.study.rates if r.data.location.key == key and not r.settings.is_derived
    ]
    if fitted:
        yield Heading("Models that extrapolate the death rates", 2)
    for sex in dict.fromkeys(result.data.sex for result in fitted):
        first, *_ = rivals = [result for result in fitted if result.data.sex == sex]
        age, period = first.first_age, subject.period_in(first.future)
        caption = f"{population_name(first.data)}: {life_expectancy_name(age).lower()} (years)"
        yield number_tables.models_table(
            caption, rates_tables.comparison_table(rivals, None, age, period)
        )
        yield from remarks(named((r.title, concerning(r.cautions, "future")) for r in rivals))
    described = [f"{r.description} ({r.settings.variant.citation})." for r in fitted]
    yield from small_print(
        [*described, *(subject.credited(rates_tables.credit(r)) for r in fitted)]
    )

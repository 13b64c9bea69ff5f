"""The tables of a run that can be exported. The window and the command both read this list."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Literal

import pandas as pd

from engine.analysis.adjustments import crossing_cautions
from engine.analysis.analyses import (
    Analyses,
    adjusted_projection,
    analysis_notes,
    full_projection,
    model_projection,
)
from engine.analysis.chart_texts import ChartTexts
from engine.analysis.credits import credit_of
from engine.analysis.other_periods import STEPS, in_periods, usual_periods
from engine.bayes.fit.diagnostics import parameter_table, verdict
from engine.bayes.run import Run
from engine.data.location import SEX_LABELS, Sex
from engine.errors import SettingsError
from engine.exports.bayeslife_tables import ForR
from engine.exports.tables import cautions_of, summary_table, trajectory_tables
from engine.exports.workbook import Table
from engine.messages import Message, for_commands
from engine.progress import Progress, ignore_progress
from engine.projection import Forecast

Needs = Literal["projection", "countries", "fit", "gap"]
"""All that is projected; one sex of it without regions and areas; one sex's fit; the gap model."""
_SUMMARIES_A_PART = 25


@dataclass(frozen=True)
class Request:
    """None stands for all places, for all sexes, and for the periods as they were projected."""

    run: Run
    analyses: Analyses = field(default_factory=Analyses)
    texts: ChartTexts = field(default_factory=ChartTexts)
    key: str | None = None
    sex: Sex | None = None
    step: int | None = None


_Made = tuple[Table, list[str]]


@dataclass(frozen=True)
class Export:
    """`steps` are those to offer. Without None, the periods as projected may be of no use."""

    label: str
    description: str
    file_name: str
    needs: Needs
    build: Callable[[Request, Progress], _Made]
    steps: tuple[int | None, ...] = (None,)

    @property
    def holds_one_sex(self) -> bool:
        return self.needs in ("countries", "fit")

    def sexes(self, run: Run) -> Sequence[Sex]:
        if self.needs == "fit":
            return [fit.sex for fit in run.fits]
        return () if self.needs == "gap" else model_projection(run).sexes

    def make(self, request: Request, progress: Progress = ignore_progress) -> _Made:
        """The table, and the notes that must go with it."""
        if request.step not in (None, *self.steps):
            text = "The table “{label}” has no periods to move.{cure}"
            cure = for_commands(" Leave --step out.")
            raise SettingsError(Message(text, label=self.label, cure=cure))
        if self.holds_one_sex:
            sex = _one_of(self.sexes(request.run), request.sex, self.needs == "fit")
            request = replace(request, sex=sex)
        return self.build(request, progress)


def _one_of(present: Sequence[Sex], sex: Sex | None, of_fit: bool = False) -> Sex:
    if sex in present or (sex is None and len(present) == 1):
        return sex or present[0]
    cure = for_commands(" Choose " + " or ".join(f"--sex {each}" for each in present) + ".")
    if sex is None:
        raise SettingsError(Message("This table holds one sex.{cure}", cure=cure))
    text = (
        "This run has no fitted parameters for “{sex}”.{cure}"
        if of_fit
        else "This run has no projection for “{sex}”.{cure}"
    )
    raise SettingsError(Message(text, sex=sex, cure=cure))


def _forecasts(request: Request, for_r: bool = False) -> tuple[Sequence[Forecast], list[str]]:
    """Those asked for, with their notes. R takes only countries, all in the same periods."""
    run, analyses = request.run, request.analyses.without_derived if for_r else request.analyses
    whole = (adjusted_projection if for_r else full_projection)(run, analyses)
    sex = request.sex and _one_of(whole.sexes, request.sex)
    of_place = [f for f in whole.forecasts if request.key in (None, f.location.key)]
    chosen = replace(whole, forecasts=tuple(f for f in of_place if sex in (None, f.sex)))
    if not chosen.forecasts:
        raise SettingsError("That location is not projected for that sex.")
    notes = cautions_of(chosen) + crossing_cautions(whole, chosen.forecasts)
    notes += analysis_notes(run, analyses)
    credit = request.texts.credit(credit_of(run, analyses, chosen.forecasts))
    if request.step or for_r:
        periods = STEPS[request.step] if request.step else usual_periods(of_place)
        chosen, moved = in_periods(chosen, periods)
        notes += moved
    return chosen.forecasts, [*notes, f"{whole.measure}. {whole.model}.", credit]


def _in_parts(
    tabulate: Callable[[Sequence[Forecast]], pd.DataFrame],
    forecasts: Sequence[Forecast],
    size: int,
    progress: Progress,
) -> Iterator[pd.DataFrame]:
    for done in range(0, len(forecasts), size):
        progress(done / len(forecasts), "Saving the table…")
        yield tabulate(forecasts[done : done + size])


def _summary(request: Request, progress: Progress, history: bool = False) -> _Made:
    forecasts, notes = _forecasts(request)
    # Every part needs the columns of the whole, which has `observed_se` if any forecast does.
    with_errors = [f for f in forecasts if f.se is not None and (f.se > 0).any()]
    columns = summary_table(with_errors[:1] or forecasts[:1], history=history).columns

    def tabulate(part: Sequence[Forecast]) -> pd.DataFrame:
        return summary_table(part, history=history).reindex(columns=columns)

    return _in_parts(tabulate, forecasts, _SUMMARIES_A_PART, progress), notes


def _trajectories(request: Request, progress: Progress) -> _Made:
    forecasts, notes = _forecasts(request)
    return _in_parts(lambda one: next(trajectory_tables(one)), forecasts, 1, progress), notes


def _for_r(request: Request, progress: Progress, trajectories: bool = False) -> _Made:
    forecasts, notes = _forecasts(request, for_r=True)
    layout = ForR(forecasts, request.run)
    notes = [f"{SEX_LABELS[forecasts[0].sex]}.", *notes, *layout.code_notes]
    if trajectories:
        return _in_parts(layout.trajectories, forecasts, 1, progress), [*notes, layout.arguments]
    return _in_parts(layout.summary, forecasts, _SUMMARIES_A_PART, progress), notes


def _of_fit(
    request: Request, _: Progress, without: Sequence[str] = (), curve: bool = False
) -> _Made:
    fit = next(fit for fit in request.run.fits if fit.sex == request.sex)
    table = parameter_table(fit)  # also refuses a run whose variance curve is still to come
    if curve:
        table = pd.DataFrame({"e0": fit.variance_curve.levels, "f": fit.variance_curve.values})
    return table.drop(columns=list(without)), [f"{SEX_LABELS[fit.sex]}.", *_fit_notes(request)]


def _gap(request: Request, _: Progress) -> _Made:
    if (model := request.run.gap_model) is None:
        raise SettingsError(
            "This run has not projected males from females, so it has no gap model."
        )
    names = ("beta0", "beta1", "beta2", "beta3", "beta4", "sigma1", "df", "sigma2")
    values = (*model.coefficients, model.scale, model.degrees_of_freedom, model.high_level_sd)
    return pd.DataFrame({"parameter": names, "value": values}), _fit_notes(request)


def _fit_notes(request: Request) -> list[str]:
    run = request.run
    return [*([] if run.converged else [verdict(run)]), request.texts.credit(run.world_credit)]


EXPORTS = {
    "summary": Export(
        "Summary",
        "Median, 80% and 95% intervals and mean, for each projected period.",
        "Summary.xlsx",
        "projection",
        _summary,
        (None, *STEPS),
    ),
    "summary-observed": Export(
        "Summary with the observations",
        "The summary, after the observed periods.",
        "Summary.xlsx",
        "projection",
        partial(_summary, history=True),
    ),
    "trajectories": Export(
        "Trajectories",
        "Every simulated future, one value a row. For all locations this is a very large file.",
        "Trajectories.csv",
        "projection",
        _trajectories,
        (None, *STEPS),
    ),
    "bayespop": Export(
        "Trajectories for bayesPop",
        "The file that bayesPop reads: one sex, without regions and areas. Notes, with the "
        "arguments to give bayesPop, are saved in a text file beside it.",
        "ascii_trajectories.csv",
        "countries",
        partial(_for_r, trajectories=True),
        (5, 1),
    ),
    "bayeslife": Export(
        "Summary in bayesLife's layout",
        "Seven rows a country: one sex, without regions and areas. Notes are saved in a text file "
        "beside it.",
        "projection_summary_user_friendly.csv",
        "countries",
        _for_r,
        (None, *STEPS),
    ),
    "parameters": Export(
        "World parameters",
        "The posterior mean and standard deviation of each, with R-hat and effective sample sizes.",
        "Parameters.xlsx",
        "fit",
        partial(_of_fit, without=["raftery_lewis"]),
    ),
    "diagnostics": Export(
        "Diagnostics",
        "The world parameters, with the scans that Raftery and Lewis's method asks for.",
        "Diagnostics.xlsx",
        "fit",
        _of_fit,
    ),
    "variance-curve": Export(
        "Variance curve",
        "How the size of the random changes depends on the level of life expectancy.",
        "Variance curve.xlsx",
        "fit",
        partial(_of_fit, curve=True),
    ),
    "gap": Export(
        "Gap model",
        "The coefficients by which males follow from females.",
        "Gap model.xlsx",
        "gap",
        _gap,
    ),
}
"""By the name that the command takes."""

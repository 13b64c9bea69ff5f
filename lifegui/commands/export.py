"""`lifegui export`: prints a table from a run."""

from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

import pandas as pd

from engine.analysis.adjustments import crossing_cautions
from engine.analysis.analyses import adjusted_projection, analysis_notes, full_projection
from engine.analysis.other_periods import STEPS, in_periods, usual_periods
from engine.bayes.fit.diagnostics import parameter_table, verdict
from engine.bayes.run import Run
from engine.data.location import SEXES, Sex
from engine.errors import SettingsError
from engine.exports import bayeslife_tables
from engine.exports.tables import Table, cautions_of, summary_table, trajectory_tables
from engine.projection import Projection
from lifegui.commands.options import add_out_option, emit
from lifegui.commands.saved_run import load_run

_OF_THE_PROJECTION: dict[str, Callable[[Projection], Table]] = {
    "summary": summary_table,
    "trajectories": trajectory_tables,
}
_FOR_R: dict[str, Callable[[Projection, Sex], Table]] = {
    "bayespop": bayeslife_tables.bayespop_table,
    "bayeslife": bayeslife_tables.user_friendly_table,
}
_OF_A_FIT = ("parameters", "diagnostics", "variance-curve")


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("run_file", type=Path, metavar="RUN.h5")
    parser.add_argument(
        "--table",
        choices=(*_OF_THE_PROJECTION, *_FOR_R, *_OF_A_FIT, "gap"),
        default="summary",
        help="bayespop is ascii_trajectories.csv; bayeslife, projection_summary_user_friendly.csv",
    )
    parser.add_argument("--sex", choices=SEXES, help="needed where a table holds one sex")
    parser.add_argument(
        "--step",
        type=int,
        choices=STEPS,
        help="move trajectories to single years, or to the UN's five-year periods",
    )
    add_out_option(parser)


def execute(arguments: Namespace) -> None:
    run, study = load_run(arguments.run_file)
    name, periods = arguments.table, STEPS.get(arguments.step)
    table: Table
    if name in _OF_THE_PROJECTION:
        whole = full_projection(run, study.analyses)
        projection = whole if arguments.sex is None else _of_one_sex(whole, arguments.sex)
        notes = _cautions(whole, projection) + analysis_notes(run, study.analyses)
        if periods is not None:
            projection, moved = in_periods(projection, periods)
            notes += moved
        table = _OF_THE_PROJECTION[name](projection)
    elif name in _FOR_R:
        whole = adjusted_projection(run, study.analyses)
        projection = _of_one_sex(whole, arguments.sex)
        sex, notes = projection.sexes[0], _cautions(whole, projection)
        notes += analysis_notes(run, study.analyses.without_derived)
        projection, moved = in_periods(projection, periods or usual_periods(whole.forecasts))
        table = _FOR_R[name](projection, sex)
        notes += moved + bayeslife_tables.code_notes(projection, sex)
        if name == "bayespop":
            notes.append(bayeslife_tables.bayespop_note(projection, sex))
    elif periods is not None:
        raise SettingsError(f"The table “{name}” has no periods to move. Leave --step out.")
    else:
        table = _gap_table(run) if name == "gap" else _fit_table(run, name, arguments.sex)
        notes = [] if run.converged else [verdict(run)]
    if run.projection is not None and name not in (*_OF_A_FIT, "gap"):
        notes.append(f"{run.projection.model}.")
    emit(table, arguments, [*notes, study.chart_texts.credit(run.credit)])


def _cautions(whole: Projection, exported: Projection) -> list[str]:
    return cautions_of(exported) + crossing_cautions(whole, exported.forecasts)


def _choose(sex: Sex | None, present: Sequence[Sex], what: str) -> Sex:
    if sex in present or (sex is None and len(present) == 1):
        return sex or present[0]
    choices = " or ".join(f"--sex {choice}" for choice in present)
    cause = "This table holds one sex" if sex is None else f"This run has no {what} for “{sex}”"
    raise SettingsError(f"{cause}. Choose {choices}.")


def _of_one_sex(projection: Projection, wanted: Sex | None) -> Projection:
    sex = _choose(wanted, projection.sexes, "projection")
    return replace(projection, forecasts=tuple(f for f in projection.forecasts if f.sex == sex))


def _fit_table(run: Run, name: str, wanted: Sex | None) -> pd.DataFrame:
    fits = {fit.sex: fit for fit in run.fits}
    fit = fits[_choose(wanted, list(fits), "fitted parameters")]
    table = parameter_table(fit)  # also refuses a run whose variance curve is still to come
    if name == "variance-curve":
        return pd.DataFrame({"e0": fit.variance_curve.levels, "f": fit.variance_curve.values})
    return table if name == "diagnostics" else table.drop(columns="raftery_lewis")


def _gap_table(run: Run) -> pd.DataFrame:
    if (model := run.gap_model) is None:
        raise SettingsError(
            "This run has not projected males from females, so it has no gap model."
        )
    names = ("beta0", "beta1", "beta2", "beta3", "beta4", "sigma1", "df", "sigma2")
    values = (*model.coefficients, model.scale, model.degrees_of_freedom, model.high_level_sd)
    return pd.DataFrame({"parameter": names, "value": values})

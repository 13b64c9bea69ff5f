"""A projection from version 1 of the run file, which neither names its method nor doubts it."""

from dataclasses import replace

from engine.bayes.project.batch import Batch
from engine.bayes.project.caveats import HIV_CAUTION, NO_GAINS_CAUTION, UNCONVERGED_CAUTION
from engine.bayes.project.classic.method import CLASSIC
from engine.bayes.project.projecting import model_name
from engine.bayes.run import Run
from engine.bayes.selection import select
from engine.projection import Forecast

_PRESENT: dict[str, str] = {
    c.finding: c for c in (HIV_CAUTION, NO_GAINS_CAUTION, UNCONVERGED_CAUTION)
}


def with_present_cautions(run: Run) -> Run:
    """No number changes."""
    assert run.projection is not None
    projection, selection = run.projection, select(run.panel, run.settings)
    world = Batch.of(run, selection)
    own = {series.location.key for series in run.own}

    def renewed(forecast: Forecast) -> Forecast:
        key, cautions = forecast.location.key, [_PRESENT.get(c, c) for c in forecast.cautions]
        if key not in own and (row := selection.panel.row(key)) is not None:
            found = (projection.find(key, sex) for sex in projection.sexes)
            paths = {each.sex: each.trajectories.T for each in found if each}
            cautions = [caution for caution in cautions if not caution.startswith("Starts from")]
            cautions += CLASSIC.cautions(world, row, forecast.sex, paths)
        return replace(forecast, cautions=tuple(cautions))

    return replace(
        run,
        projection=replace(
            projection,
            forecasts=tuple(map(renewed, projection.forecasts)),
            model=model_name(run.settings),
            cautions=tuple(_PRESENT.get(caution, caution) for caution in projection.cautions),
        ),
    )

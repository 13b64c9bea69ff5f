"""The window and `lifegui export` make the same files."""

from dataclasses import replace

import pytest

from engine.analysis.analyses import Analyses
from engine.analysis.places.regions import Region
from engine.bayes.project.projecting import with_own
from engine.data.location import Location
from engine.exports.catalogue import EXPORTS
from engine.reading.files.containers import open_sheets
from engine.storage.run_file import Study, save_study
from lifegui.cli import main
from lifegui.tabs.projections.data_export import ProjectionsDialog
from tests.support.bayes import small_run
from tests.support.charts import choose
from tests.support.own import JAPAN, own_series


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    """A study with a region, an area, an own series and few trajectories; and its file."""
    area = own_series({1990: 80, 2000: 82, 2010: 84}, Location("North", None, "area", JAPAN.code))
    run = with_own(small_run(), (own_series(), replace(area, within=JAPAN)))
    forecasts = [replace(f, trajectories=f.trajectories[:8]) for f in run.projection.forecasts]
    run = replace(run, projection=replace(run.projection, forecasts=tuple(forecasts)))
    region = Region("Pair", run.panel.locations[:2], None)
    study = Study(run, analyses=Analyses(regions=(region,)), own_series=run.own)
    path = tmp_path_factory.mktemp("saved") / "run.h5"
    save_study(path, study)
    return study, path


@pytest.fixture
def dialog(saved, state, show):
    state.set_study(saved[0])
    state.set_location(saved[0].analyses.regions[0].location.key)
    made = ProjectionsDialog(state, None)
    made.show()
    yield made
    state.set_location(None)


def contents(path):
    if path.suffix == ".csv":
        return path.read_bytes(), path.with_suffix(".notes.txt").read_text(encoding="utf-8")
    return {sheet.name: [*map(sheet.row, range(sheet.height))] for sheet in open_sheets([path])}


@pytest.mark.parametrize("name", EXPORTS)
def test_the_window_and_the_command_save_the_same(saved, dialog, dialogs, settle, tmp_path, name):
    export = EXPORTS[name]
    suffix = ".csv" if export.needs == "countries" else ".xlsx"
    ours, theirs = (tmp_path / f"{whose}{suffix}" for whose in ("window", "command"))
    dialog.table.set_value(export)
    options = ["--table", name, "--out", str(theirs)]
    if export.needs != "gap":
        choose(dialog.sex, "Females")
        options += ["--sex", "female"]
    if 5 in export.steps:
        choose(dialog.step, "Five-year periods (the UN's)")
        options += ["--step", "5"]
    dialogs.will_choose(ours)
    dialog.save_button.click()
    settle()
    assert main(["export", str(saved[1]), *options]) == 0
    assert contents(ours) == contents(theirs)
    assert open_sheets([ours])[0].height > 8
    for derived in ("Pair", "North"):
        assert (derived in str(contents(ours))) == (export.needs == "projection")


def test_a_region_is_not_offered_for_r(dialog):
    choose(dialog.place, "Pair")
    choose(dialog.table, "Trajectories for bayesPop")
    assert dialog.place.count() == 1 and dialog.place.value() is None
    dialog.reject()

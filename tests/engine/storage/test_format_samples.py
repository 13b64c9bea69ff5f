"""The samples of the run file's versions 2 and 3, the library's 2 and a kept fit open whole."""

from dataclasses import fields
from pathlib import Path

import h5py
import numpy as np
import pytest

from engine.analysis.analyses import full_projection
from engine.analysis.chart_texts import Heading
from engine.analysis.scenarios.differences import what_differs
from engine.analysis.scenarios.scenario import scenario_of
from engine.cautions import Gravity
from engine.data.digest import digest
from engine.storage import library
from engine.storage.kept_fits import FIT_FORMAT
from engine.storage.older import opened
from engine.storage.run_file import Study, load_study, save_study
from engine.storage.study import Viewpoint
from engine.storage.tree import read_tree
from tests.support.shell import assert_same

FORMATS = Path(__file__).parents[2] / "formats"
RUN_2 = FORMATS / "run-2.h5"


def members(path):
    with h5py.File(path) as file:
        names = []
        file.visit(names.append)
        found = {f"{n}/{key}": value for n in names for key, value in file[n].attrs.items()}
        return found | {n: file[n][()] for n in names if isinstance(file[n], h5py.Dataset)}


def test_run_2_opens_with_all_that_was_made():
    study = load_study(RUN_2)
    projection = full_projection(study.run, study.analyses)
    assert [place.name for place in projection.locations[-3:]] == ["Atlantis", "Süd", "Kerala"]
    adjusted, own = (each.find("356", "female") for each in (projection, study.run.projection))
    np.testing.assert_allclose(adjusted.median - own.median, 1.5, atol=1e-4)
    assert study.run.own[0].series[0].value.tolist() == [60, 63.5, 67]
    (scenario,) = study.scenarios
    assert (scenario.name, scenario.shown) == ("Higher", True)
    present = scenario_of("Present", study.run, study.analyses)
    assert what_differs(scenario, present) == [("Method", "Classic", "Adaptive")]
    assert study.overlays[0].source.values["female"].tolist() == [[70, 71]]
    assert study.chart_texts.heading(("fan", "356", "female")) == Heading("Our outlook")
    assert study.validation.is_of(study.run.panel, study.run.settings)
    assert {"bayes", "adaptive"} <= set(study.validation.result.records["model"])
    result = study.validation.result
    assert list(result.by_method) == ["classic", "adaptive"]
    for method, projections in result.by_method.items():
        assert list(projections) == result.cutoffs == list(result.records["cutoff"].unique())
        first = result.records_of(method).iloc[0]
        forecast = projections[first["cutoff"]].find(str(first["code"]), first["sex"])
        assert forecast.median[0] == pytest.approx(first["median"])
    assert result.cautions[0].gravity == Gravity.GRAVE
    assert study.rates[0].settings.end_year == 2025 and len(study.backtest.table) == 2
    assert (study.settings.first_year, study.panel.values["female"][5, 2]) == (1995, 61.25)
    assert study.viewpoint == Viewpoint("356", "female", "projections", ("Scenarios",))
    blank = [f.name for f in fields(Study) if getattr(study, f.name) == getattr(Study(), f.name)]
    assert blank == ["own_series"]


def test_an_earlier_validation_of_one_method_opens_without_the_other():
    with h5py.File(RUN_2) as file:
        tree = read_tree(file)
    tree["validation"]["result"]["adaptive"] = {"keys": {"count": 0}, "values": {"count": 0}}
    assert list(opened(tree, Study, 2).validation.result.by_method) == ["classic"]


def test_run_3_opens_with_a_region_s_age_structures():
    study = load_study(FORMATS / "run-3.h5")
    (region,) = study.analyses.regions
    by_age = region.weights.by_age
    assert (by_age.locations.tolist(), by_age.years.tolist()) == ([0, 1], [2011, 2011])
    assert by_age.older[:, [0, 4, 14]].tolist() == [[1, 0.7, 0.1], [1, 0.6, 0.05]]
    pooled = full_projection(study.run, study.analyses).find(region.location.key, "female")
    assert any("Age structures: census.csv" in caution for caution in pooled.cautions)


@pytest.mark.parametrize("name", ["run-1.h5", "run-2.h5", "run-3.h5"])
def test_no_number_of_a_run_file_is_lost_by_opening_and_saving_it(name, tmp_path):
    save_study(tmp_path / name, load_study(FORMATS / name))
    before, after = members(FORMATS / name), members(tmp_path / name)
    # Into the own series, with their curves; and into the present sampler's states.
    moved = (
        "run/added",
        "run/posteriors",
        "run/fits/female/sampler",
    )
    numbers = [
        n for n, value in before.items() if np.asarray(value).dtype.kind == "f" and np.size(value)
    ]
    assert len(numbers) > 40
    own = np.concatenate([value for n, value in after.items() if n.endswith("/value")])
    for member in numbers:
        if "/subdivisions/" in member or "/own_series/" in member:  # into the populations
            assert np.isin(before[member][np.isfinite(before[member])], own).all(), member
        elif name != "run-1.h5" or not member.startswith(moved):
            now = member.replace("result/projections/", "result/by_method/values/1/")
            now = now.replace("result/adaptive/", "result/by_method/values/2/")
            np.testing.assert_allclose(after[now], before[member], rtol=1e-6, err_msg=member)


def test_library_2_and_the_kept_fit_open_with_their_draws():
    path = FORMATS / f"library-2{library.SUFFIX}"
    (data,), (carried,) = library.read_library(path), library.fits_in(path)
    assert (data.name, data.mortality[0].rates.shape) == ("Small", (22, 14))
    assert carried.data == digest(data.panel)
    assert_same(FIT_FORMAT.load(FORMATS / "fit-1.h5"), carried)
    assert_same(carried.fits[0].world_draws, load_study(RUN_2).run.fits[0].world_draws)

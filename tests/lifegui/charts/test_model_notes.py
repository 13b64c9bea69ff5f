from dataclasses import replace
from pathlib import Path

from engine.bayes.project.projecting import model_name
from engine.storage.run_file import load_study
from lifegui.charts.results.overlaid import model_note


def test_a_model_of_an_old_file_is_told_apart_by_its_parts():
    run = load_study(Path(__file__).parents[2] / "formats" / "run-3.h5").run
    old, own = run.projection.model, run.settings.method
    other = model_name(replace(run.settings, method="classic" if own == "adaptive" else "adaptive"))
    assert model_note("Before", old, [other]) == f"Before: {own} method."
    assert model_note(own.title(), old, [other]) == ""
    assert model_note("Before", old, [model_name(run.settings)]) == ""

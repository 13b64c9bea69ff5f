import os
import subprocess
import sys

import pytest

from engine.storage.run_file import save_study
from engine.storage.study import Study
from lifegui.cli import main
from tests.support.charts import awkward_run, text_of


@pytest.fixture(scope="module")
def run_file(tmp_path_factory):
    path = tmp_path_factory.mktemp("chart") / "run.h5"
    save_study(path, Study(awkward_run()))
    return str(path)


def test_it_needs_no_display(run_file, tmp_path):
    unset = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    environment = {name: value for name, value in os.environ.items() if name not in unset}
    words = ["chart", run_file, "--location", "japan", "--out", tmp_path / "chart.svg"]
    subprocess.run([sys.executable, "-m", "lifegui", *words], env=environment, check=True)
    assert "Japan, females and males" in text_of(tmp_path / "chart.svg")


@pytest.mark.parametrize(
    ("location", "name"), [("152", "Chile"), ("SWE", "Sweden"), ("=1+1", "=1+1")]
)
def test_a_location_is_found_by_code_or_name(qapp, run_file, tmp_path, location, name):
    out = tmp_path / "chart.svg"
    assert (
        main(["chart", run_file, "--location", location, "--sex", "male", "--out", str(out)]) == 0
    )
    assert f"{name}, males" in text_of(out)


@pytest.mark.parametrize(
    ("words", "out", "cause"),
    [
        (["--location", "Japn"], "a.png", "nearest names are Japan"),
        (["--location", "Japan", "--sex", "both"], "a.png", "not for both sexes"),
        (["--location", "Japan"], "a.gif", ".png, .svg or .pdf"),
    ],
)
def test_refusals_name_the_cause(qapp, run_file, tmp_path, capsys, words, out, cause):
    assert main(["chart", run_file, *words, "--out", str(tmp_path / out)]) == 2
    assert cause in capsys.readouterr().err and not list(tmp_path.iterdir())

"""The sample was saved by the program of version 3 of the run file, which stored bare texts."""

import pytest

from engine.analysis.chart_texts import ANY_PLACE
from engine.data.credits import areas_credit, data_credit, named_credit
from engine.data.extended_ages import extension_caution, extension_cautions_of
from engine.data.sources import source_name, without_files
from engine.messages import Message, join
from engine.storage.run_file import load_study
from tests.support.stored import FORMATS, reopened


@pytest.fixture(scope="module", params=["opened", "saved again"])
def study(request):
    study = load_study(FORMATS / "run-3-texts.h5")
    return study if request.param == "opened" else reopened(study)


def test_sources_and_corrections_are_known_again(study):
    assert study.panel.source == "Eurostat (from a.tsv and b.tsv)"
    assert source_name(study.panel, "356") == "Eurostat, with corrections"
    assert without_files(study.own_series[0].source) == "OECD; d.xlsx"
    assert [region.weights.is_built_in for region in study.analyses.regions] == [True, False]


def test_the_warning_on_extended_ages_finds_its_series(study):
    panel, (own,), warning = study.panel, study.own_series, extension_caution(75, "")
    warned = {
        (place.name, sex)
        for place in panel.locations
        for sex in panel.sexes
        if extension_cautions_of(panel.notes, place, sex) == [warning]
    }
    assert warned == {("Brazil", "female"), ("Sri Lanka", "male")}
    assert extension_cautions_of(own.notes, own.location, "male") == [warning]


def test_headings_stand_under_the_keys_of_their_charts(study):
    assert {key: heading.title for key, heading in study.chart_texts.headings.items()} == {
        ("fan", "356", "female"): "Figure 1",
        ("sexes", ANY_PLACE): "Figure 2",
        ("residuals", "name:St. Atlantis", "male"): "Figure 3",
        ("rate-residuals", "name:St. Atlantis", "male"): "Figure 3",
        ("correlation", "name:Süd", "female"): "Figure 4",
        ("scenarios", "356", "both"): "Figure 5",
        ("density", "", "male", "omega"): "Figure 6",
        ("life-expectancy", "356", "female", "65", "lee-carter"): "Figure 7",
        ("map", "", "male", "2020-2025"): "Figure 8",
        ("gains", "356", "female"): "Figure 9",
    }


def test_source_lines_are_known_by_what_they_credit(study):
    credit, name = study.chart_texts.credit, source_name(study.panel)
    assert credit(Message("Données : {credited}.", **data_credit(name).values)) == (
        "Source: our office."
    )
    assert credit(named_credit("India", name)) == "India: our office."
    assert credit(join([data_credit("a.csv"), areas_credit("b.csv")], "\n")) == "Both ours"

import re
from dataclasses import replace
from functools import cache

import docx
import numpy as np
import pytest

from engine.analysis.adjustments import shift
from engine.analysis.analyses import Analyses
from engine.analysis.chart_texts import ChartTexts, Heading
from engine.analysis.places.areas import subdivide
from engine.analysis.places.regions import Region
from engine.analysis.scenarios.scenario import scenario_of
from engine.analysis.validation.kept import keep_validation
from engine.analysis.validation.out_of_sample import validate
from engine.bayes.fit.diagnostics import verdict
from engine.bayes.project.projecting import UNCONVERGED_CAUTION, reproject, with_own
from engine.data.location import Location
from engine.errors import StorageError
from engine.progress import Cancelled
from engine.storage.study import Study
from lifegui.charts.figure import Drawing, Figure, Shapes
from lifegui.report import methods
from lifegui.report.blocks import Table
from lifegui.report.contents import Contents, Subject
from lifegui.report.dialog import ReportDialog
from lifegui.report.report import compose, write_report
from tests.support.bayes import quick_settings, small_panel, small_run
from tests.support.charts import AWKWARD_NAMES, awkward_run, pdf_pages
from tests.support.own import ATLANTIS, JAPAN, own_series, world_run

pytestmark = pytest.mark.usefixtures("qapp")
CHILE, DENMARK = Location("Chile", 152), Location("Denmark", 208)


@cache
def office_study():
    """Censuses under the adaptive method, the classic one as a scenario, and a validation."""
    classic, adaptive = (
        with_own(world_run(5, m), (own_series(),)) for m in ("classic", "adaptive")
    )
    panel, settings = adaptive.panel, adaptive.settings
    return Study(
        adaptive,
        scenarios=(scenario_of("A & B", classic, Analyses()).kept(),),
        validation=keep_validation(validate(panel, settings, [2010], 2, 1), panel, settings),
    )


def word_text(path):
    document = docx.Document(path)
    cells = (" ".join(c.text for c in row.cells) for t in document.tables for row in t.rows)
    return " ".join(" ".join([*(p.text for p in document.paragraphs), *cells]).split())


@pytest.fixture
def text_of_report(tmp_path):
    def write(study, wanted, suffix=".pdf"):
        write_report(study, wanted, path := tmp_path / f"report{suffix}")
        return " ".join(pdf_pages(path)) if suffix == ".pdf" else word_text(path)

    return write


def test_the_report_has_every_part_and_warns_on_every_page(tmp_path):
    keys = tuple(f"name:{name}" for name in AWKWARD_NAMES)
    wanted = Contents(keys, title="<i>Mine</i>", gain_curves=True, maps=True, all_locations=True)
    write_report(Study(awkward_run()), wanted, tmp_path / "report.pdf")
    pages = pdf_pages(tmp_path / "report.pdf")
    assert all(UNCONVERGED_CAUTION.finding in page and "<i>Mine</i>" in page for page in pages)
    expected = [
        "World data Simulated data",
        "Informing the model 16 countries",
        "seed 1",
        verdict(awkward_run()),
        "did NOT meet",
        "Demography 50(3)",
        "Demographic Research 30",
        "=1+1, females and males",
        "<b>x</b>, males",
        "<b>x</b>, females: expected gains",
        "Life expectancy at birth, males, 2045-2050",
        "All locations, females, 2045-2050",
        "* Kenya",
        "World parameters, females",
    ]
    assert [words for words in expected if words not in " ".join(pages)] == []


@pytest.mark.parametrize("suffix", [".pdf", ".docx"])
def test_it_opens_with_the_findings_and_holds_all_that_an_office_made(text_of_report, suffix):
    study = office_study()
    wanted = Contents((ATLANTIS.key,), life_tables=True, scenarios=("A & B",), validation=True)
    text = text_of_report(study, wanted, suffix)
    female, male, classic = (
        np.quantile(projection.find(ATLANTIS.key, sex).trajectories[:, 27], [0.5, 0.1, 0.9])
        for projection, sex in (
            (study.run.projection, "female"),
            (study.run.projection, "male"),
            (with_own(world_run(5), (own_series(),)).projection, "female"),
        )
    )
    assert re.search(
        "Findings Atlantis: life expectancy at birth was 68.4 years for females and 64.4 years for "
        f"males in 2022. The median projection is {female[0]:.1f} years for females and "
        f"{male[0]:.1f} years for males in 2050. .* between {female[1]:.1f} and {female[2]:.1f} ",
        text[:500],
    )
    expected = [
        f"“A & B”, the median for Atlantis is {classic[0]:.1f} years",
        f"2050 {female[0]:.2f} {classic[0]:.2f} {classic[0] - female[0]:+.2f}",
        "Method Adaptive Classic",
        "Atlantis, males, 2050",
        "Bayesian, adaptive",
        "observed in 1978, 1988, 2002, 2012 and 2022",
        "Informing the model 14 countries",
        "has not been peer reviewed",
    ]
    assert [words for words in expected if words not in text] == []
    assert "other data or settings" not in text
    births = re.search(r" 0 0\.\d{5} 0\.\d{5} 100,000 [\d, ]+ (\d\d\.\d\d) ", text)
    assert float(births[1]) == pytest.approx(female[0], abs=0.011)


def test_the_first_page_has_one_chart_with_the_users_title_which_is_not_repeated():
    texts = ChartTexts().with_heading(("sexes", "392"), Heading("Our outlook"))
    blocks = compose(Study(small_run(), chart_texts=texts), Contents((JAPAN.key,))).blocks
    titles = [block.title for block in blocks if isinstance(block, Drawing)]
    assert titles == ["Our outlook", "Japan, females", "Japan, males"]
    assert [type(b) for b in blocks if isinstance(b, Drawing | Table)][:2] == [Figure, Table]


def test_it_describes_only_what_it_contains(text_of_report):
    run = with_own(small_run(), (own_series(),))
    areas = small_panel(locations=[Location("Jutland", kind="area", parent=208)])
    pair = Region("Pair", (JAPAN, CHILE), None)
    chile = run.projection.find(CHILE.key, "female")
    moved = shift(chile, 1.0, chile.future[0], chile.future[-1])
    study = Study(
        replace(run, own=run.own + subdivide(DENMARK, areas)), Analyses((moved,), (pair,))
    )
    about = {
        "region": "weighted mean",
        "adjustment": "Chile (females): shifted",
        "areas": "Ševčíková and Raftery 2021",
        "own": "Atlantis",
        "only projected": "did not inform",
        "adaptive": "peer reviewed",
        "life tables": "Li, Lee and Gerland",
    }
    for key, expected in {
        JAPAN.key: [],
        pair.location.key: ["region", "adjustment"],
        areas.locations[0].key: ["areas"],
        ATLANTIS.key: ["own"],
        "404": ["only projected"],
    }.items():
        text = text_of_report(study, Contents((key,), fans_by_sex=False, gain_curves=True))
        assert [what for what, words in about.items() if words in text] == expected


def test_the_methods_cite_and_claim_only_what_was_used(text_of_report):
    run, wanted = small_run(("male",)), Contents((JAPAN.key,))
    text = methods.methods(Subject(Study(run), wanted))
    assert [entry[:11] for entry in methods.references(text)] == ["Raftery, A.", "Vehtari, A."]
    assert "changed" not in text and "adjusted" not in text
    priors = replace(run.settings.active_priors, omega_upper=7.0)
    text = text_of_report(Study(replace(run, settings=quick_settings(priors=priors))), wanted)
    assert "changed as listed" in text and "Upper bound of ω 7" in text


def test_a_validation_of_other_settings_is_marked(text_of_report):
    study = office_study()
    other = replace(study.validation, settings=quick_settings(preset="raftery2013"))
    text = text_of_report(replace(study, validation=other), Contents((JAPAN.key,), validation=True))
    assert text.count("other data or settings") == 2


@pytest.mark.parametrize("keys", [(), ("392", "4", "50", "76", "152")])
def test_maps_share_a_scale_and_many_locations_are_summed_up(text_of_report, keys):
    study, wanted = Study(small_run()), Contents(keys, maps=True, fans_by_sex=False)
    drawings = [b for b in compose(study, wanted).blocks if isinstance(b, Drawing)]
    first, second = (x.scale for d in drawings for x in d.layers if isinstance(x, Shapes))
    assert first == second
    medians = {
        f.location.name: f.median[5]
        for f in study.run.projection.forecasts
        if f.sex == "male" and (not keys or f.location.key in keys)
    }
    lowest = min(medians, key=medians.get)
    assert f"ranges from {medians[lowest]:.1f} years in {lowest}" in text_of_report(study, wanted)


def test_letters_without_a_font_are_warned_of_and_odd_ones_do_not_break_word(tmp_path):
    wanted = Contents((JAPAN.key,), title="A\x0b\U0010fffd", fans_by_sex=False)
    assert "U+10FFFD" in write_report(Study(small_run()), wanted, tmp_path / "a.pdf")
    assert write_report(Study(small_run()), wanted, tmp_path / "a.docx") == ""
    assert word_text(tmp_path / "a.docx").startswith("A \U0010fffd")


@pytest.mark.parametrize("name", ["report.pdf", "report.docx"])
def test_cancelling_leaves_the_earlier_file(tmp_path, name):
    def cancel_late(fraction, _message):
        if fraction > 0.6:
            raise Cancelled

    (tmp_path / name).write_text("earlier")
    with pytest.raises(Cancelled):
        write_report(Study(small_run()), Contents(("392", "4")), tmp_path / name, cancel_late)
    assert (tmp_path / name).read_text() == "earlier"


def test_an_unknown_format_is_refused(tmp_path):
    with pytest.raises(StorageError, match=r"report\.odt.*\.pdf or \.docx"):
        write_report(Study(small_run()), Contents(()), tmp_path / "report.odt")


def test_the_dialog_offers_what_the_study_has(window, state, dialogs, settle, tmp_path):
    state.set_study(office_study())
    state.set_location(ATLANTIS.key)
    settle()
    dialog = ReportDialog(state, window)
    dialog.open()
    dialog.life_tables.click()
    dialog.year.setCurrentText("2040")
    dialog.kind.setCurrentText("Word, to be edited")
    dialogs.will_choose(tmp_path / "report")
    dialog.save_button.click()
    settle()
    text = word_text(tmp_path / "report.docx")
    assert all(words in text for words in ("“A & B”", "Atlantis, females, 2040", "Validation"))
    assert ReportDialog(state, window).life_tables.isChecked()


def test_a_scenario_that_is_the_present_result_names_it_and_is_not_compared_with_it():
    study = office_study()
    same = scenario_of("Main", study.run, Analyses()).kept()
    study = replace(study, scenarios=(*study.scenarios, same))
    blocks = compose(study, Contents((ATLANTIS.key,), scenarios=("A & B", "Main"))).blocks
    texts = " ".join(getattr(block, "text", "") for block in blocks)
    assert "the present result, is the scenario “Main”. Under the scenario “A & B”" in texts
    tables = [block for block in blocks if isinstance(block, Table)]
    assert not any("Main" in table.caption for table in tables)
    assert ["What differs", "Main", "A & B"] in [table.header for table in tables]


def test_the_table_of_a_few_censuses_holds_them_all():
    blocks = compose(office_study(), Contents((ATLANTIS.key,))).blocks
    table = next(block for block in blocks if isinstance(block, Table))
    assert [row[0] for row in table.rows[:6]] == ["1978", "1988", "2002", "2012", "2022", "2025"]


def test_a_map_does_not_credit_an_own_series_that_is_not_on_it():
    study = office_study()
    blocks = compose(study, Contents((ATLANTIS.key,), maps=True)).blocks
    drawings = [block for block in blocks if isinstance(block, Drawing)]
    source = study.run.own[0].source
    assert source in drawings[0].source
    maps = [each for each in drawings if any(isinstance(x, Shapes) for x in each.layers)]
    assert [source in each.source for each in maps] == [False, False]


def test_the_report_says_whether_it_allows_for_data_errors_and_what_judged_it(text_of_report):
    plain, wanted = office_study(), Contents((ATLANTIS.key,), validation=True)
    run = reproject(plain.run, replace(plain.run.settings, data_error="typical"))
    result = plain.validation.result
    judged = replace(result, judge=replace(result.observed, source="Edition 2"))
    typical = replace(plain, run=run, validation=replace(plain.validation, result=judged))
    before, after = (text_of_report(study, wanted, ".docx") for study in (plain, typical))
    assert "was taken as exact" in before and "judge the data by themselves" in before
    assert "typical data errors" in after and "moved by a Laplace error" in after
    assert "They are those of Edition 2" in after and "taken as exact" not in after

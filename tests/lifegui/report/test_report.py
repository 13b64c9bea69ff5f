from dataclasses import replace

import pytest

from engine.analysis.analyses import Analyses
from engine.analysis.regions import Region
from engine.bayes.diagnostics import verdict
from engine.bayes.projecting import UNCONVERGED_CAUTION, with_own
from engine.data.own_series import series_in
from engine.data.periods import Period, Timeline
from engine.data.population import Location
from engine.progress import Cancelled
from lifegui.charts.results.charted_run import Results
from lifegui.report import wording
from lifegui.report.report import Contents, write_report
from tests.support.bayes import small_panel, small_run
from tests.support.charts import AWKWARD_NAMES, awkward_run, pdf_pages

pytestmark = pytest.mark.usefixtures("qapp")
PERIOD = Period(2045, 2050)


def results_of(run):
    return Results(run, run.projection)


def test_the_report_has_every_part_and_warns_on_every_page(tmp_path):
    keys = tuple(f"name:{name}" for name in AWKWARD_NAMES)
    wanted = Contents(keys, PERIOD, "<i>Mine</i>", gain_curves=True, all_locations=True)
    write_report(results_of(awkward_run()), Analyses(), wanted, tmp_path / "report.pdf")
    pages = pdf_pages(tmp_path / "report.pdf")
    assert all(UNCONVERGED_CAUTION in page and "<i>Mine</i>" in page for page in pages)
    expected = [
        "Source Simulated data",
        "16 inform the model, and 2 more",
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


def test_the_methods_cite_and_claim_only_what_was_used():
    run = small_run(("male",))
    text = wording.methods(results_of(run), Analyses())
    assert [entry[:18] for entry in wording.references(text)] == [
        "Raftery, A. E., Ch",
        "Vehtari, A., Gelma",
    ]
    assert "changed" not in text and "adjusted" not in text
    priors = replace(run.settings.active_priors, omega_upper=7.0)
    changed = results_of(replace(run, settings=replace(run.settings, priors=priors)))
    assert "changed as listed" in wording.methods(changed, Analyses())
    assert ("Upper bound of ω", "7") in wording.settings_facts(changed)


def test_cancelling_leaves_the_earlier_file(tmp_path):
    def cancel_late(fraction, _message):
        if fraction > 0.3:
            raise Cancelled

    path = tmp_path / "report.pdf"
    path.write_text("earlier")
    with pytest.raises(Cancelled):
        write_report(
            results_of(awkward_run()), Analyses(), Contents(("392", "4"), PERIOD), path, cancel_late
        )
    assert path.read_text() == "earlier"


def test_the_report_says_how_own_series_and_regions_were_made(tmp_path):
    own = small_panel(timeline=Timeline(1990, 1, 30), locations=[Location("Atlantis")])
    run = with_own(small_run(), series_in(own))
    region = Region("Pair", (Location("Japan", 392), Location("Chile", 152)), None)
    path = tmp_path / "report.pdf"
    write_report(results_of(run), Analyses(regions=(region,)), Contents((), PERIOD), path)
    text = " ".join(pdf_pages(path))
    assert "at 30 dates (1990 to 2019)" in text and f"Pair: {region.weighting}" in text

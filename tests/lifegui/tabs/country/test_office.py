"""From an office's three files to the report of the nation and its provinces."""

from pathlib import Path

from engine.storage.study import Study
from lifegui.report.dialog import ReportDialog
from lifegui.tabs.data.importing import ImportDialog
from tests.support.bayes import small_run
from tests.support.charts import pdf_pages
from tests.support.driving import open_page
from tests.support.shell import assert_same

OFFICE = Path(__file__).parents[3] / "cases" / "office"


def test_the_office_s_files_reach_a_report_that_is_the_same_after_reopening(
    window, make_window, dialogs, settle, tmp_path
):
    def open_file(name):
        data = window.show_tab("data")
        dialogs.will_choose(OFFICE / name)
        data.toolbar.open_button.click()
        settle()
        next(d for d in data.findChildren(ImportDialog) if d.isVisible()).use_button.click()
        settle()
        assert window.tab.name == "country"

    def report(of, name):
        dialog = ReportDialog(of.state, of)
        assert dialog.areas_button.text() == "Testland with its 8 areas"
        dialog.areas_button.click()
        dialog.fans.setChecked(False)
        dialog.life_tables.setChecked(True)
        dialogs.will_choose(tmp_path / name)
        dialog.save()
        settle()
        return " ".join(pdf_pages(tmp_path / name))

    window.document.replace(Study(small_run()))
    open_file("censuses.csv")
    open_file("life-table.csv")
    dialogs.will_click("Yes")
    open_file("provinces.csv")
    assert dialogs.questions[0].startswith("Are these the areas of Testland: Province A")
    tab = window.build_tab("country")
    open_page(tab.pages, "By age")
    assert "one measurement" in tab.ages.notice.text() and tab.ages.notice.level == "info"
    open_page(tab.pages, "Life tables")
    settle()
    assert "Testland, females: observed life table of 2019" in tab.observed.display.caption.text()
    open_page(tab.pages, "Areas")
    assert "in 2019 the areas average 1.1 years more than Testland" in tab.areas.notice.text()
    tab.areas.scale.click()
    settle()
    text = report(window, "first.pdf")
    for words in (
        "67.6 years (standard error 0.75) for females",
        "The areas of Testland",
        "Among 8 areas",
        "A standard error of 0.75 years is allowed for. Death rates by age are given for 2019.",
        "They were scaled to Testland",
        "with its own age pattern",
        "with the age pattern of Testland",
    ):
        assert words in text
    assert "of which country" not in text
    dialogs.will_choose(tmp_path / "office.h5")
    window.document.save()
    settle()
    made = window.state.study
    assert window.close()

    later = make_window()
    later.document.open(tmp_path / "office.h5")
    settle()
    assert_same(later.state.study, made)
    assert later.build_tab("country").areas.scale.isChecked() and not later.isWindowModified()
    assert report(later, "second.pdf") == text


def test_the_files_can_be_opened_together_and_again(window, state, dialogs, settle):
    tab = window.show_tab("country")
    dialogs.will_click("Yes")
    for names in (("censuses", "life-table", "provinces"), ("provinces",)):
        dialogs.will_choose(*(OFFICE / f"{name}.csv" for name in names))
        tab.open_button.click()
        settle()
        next(d for d in tab.findChildren(ImportDialog) if d.isVisible()).use_button.click()
        nation, *areas = state.own_series
        assert nation.rates and [area.within for area in areas] == [nation.location] * 8
        assert all(area.size for area in areas) and len(dialogs.questions) == 1

import numpy as np
import pytest
from PySide6.QtWidgets import QDialog

from engine.analysis.adjustments import ADJUSTED
from engine.bayes.project.projecting import UNCONVERGED_CAUTION
from tests.support.charts import (
    AWKWARD_NAMES,
    awkward_run,
    choose,
    layer,
    pdf_pages,
    read_rows,
    screen_column,
    text_of,
    trigger,
)


@pytest.fixture
def adjusted(tab, settle):
    """Japan's females, shifted by a year. Gives the medians on screen."""
    before = screen_column(tab.fan.table, "median")
    tab.fan.adjustments.apply_button.click()
    settle()
    after = screen_column(tab.fan.table, "median")
    assert float(after[-1]) == pytest.approx(float(before[-1]) + 1, abs=0.011)
    return after


@pytest.fixture
def export(tab, dialogs, settle, tmp_path):
    def export_projections(table, name, place="All locations"):
        trigger(tab.export_button.menu(), "Export projections")
        (dialog,) = (child for child in tab.findChildren(QDialog) if child.isVisible())
        choose(dialog.table, table)
        choose(dialog.place, place)
        dialogs.will_choose(tmp_path / name)
        dialog.save_button.click()
        settle()
        return read_rows(tmp_path / name)

    return export_projections


@pytest.mark.parametrize("name", ["table.csv", "table.xlsx"])
def test_an_exported_table_equals_the_screen(tab, adjusted, dialogs, settle, tmp_path, name):
    dialogs.will_choose(tmp_path / name)
    tab.fan.table.export_button.click()
    settle()
    rows = read_rows(tmp_path / name)
    for column in ("median", "lower80", "upper80", "lower95", "upper95", "mean"):
        assert [f"{float(row[column]):.2f}" for row in rows] == screen_column(tab.fan.table, column)
    drawn = layer(tab.fan.chart.figure, "95% interval").upper[1:]
    np.testing.assert_allclose([float(row["upper95"]) for row in rows], drawn, atol=1e-5)
    assert {(row["location"], row["sex"]) for row in rows} == {("Japan", "female")}


def test_the_summary_of_all_locations_equals_the_screen_and_says_so(adjusted, export):
    rows = export("Summary", "all.csv")
    own = [row for row in rows if (row["location"], row["sex"]) == ("Japan", "female")]
    assert [f"{float(row['median']):.2f}" for row in own] == adjusted
    assert UNCONVERGED_CAUTION in rows[0]["notes"] and ADJUSTED in rows[0]["notes"]


def test_names_stay_text_in_a_workbook(export):
    assert set(AWKWARD_NAMES) <= {row["location"] for row in export("Summary", "all.xlsx")}


def test_exported_trajectories_give_the_medians_on_screen(adjusted, export, tmp_path):
    rows = export("Trajectories", "paths.csv", "Japan")
    last = [float(r["value"]) for r in rows if (r["sex"], r["period"]) == ("female", "2095-2100")]
    assert f"{np.median(last):.2f}" == adjusted[-1]
    rows = export("Trajectories for bayesPop", "ascii_trajectories.csv")
    assert list(rows[0]) == ["LocID", "Period", "Year", "Trajectory", "e0"]
    last = [float(row["e0"]) for row in rows if (row["LocID"], row["Year"]) == ("392", "2098")]
    assert f"{np.median(last):.2f}" == adjusted[-1]
    notes = (tmp_path / "ascii_trajectories.notes.txt").read_text(encoding="utf-8")
    assert UNCONVERGED_CAUTION in notes and ADJUSTED in notes and "=1+1" in notes


def test_the_bayeslife_summary_equals_the_screen(adjusted, export):
    rows = export("Summary in bayesLife's layout", "friendly.csv")
    (row,) = (row for row in rows if (row["country_name"], row["variant"]) == ("Japan", "median"))
    assert [f"{float(value):.2f}" for value in list(row.values())[4:]] == adjusted


def test_the_report_holds_the_numbers_on_screen(tab, adjusted, dialogs, settle, tmp_path):
    lower, upper = (screen_column(tab.fan.table, name) for name in ("lower80", "upper80"))
    trigger(tab.export_button.menu(), "Export report")
    dialogs.will_choose(tmp_path / "report.pdf")
    tab.findChild(QDialog).save_button.click()
    settle()
    text = text_of(tmp_path / "report.pdf")
    for row in zip(screen_column(tab.fan.table, "period"), adjusted, lower, upper, strict=True):
        assert "{} {} {} to {}".format(*row) in text
    assert "Japan (females): shifted by +1 years" in text


def test_a_chart_is_saved_for_all_locations_as_it_is_set_up(tab, dialogs, settle, tmp_path):
    choose(tab.fan.sex_choice, "Males")
    trigger(tab.fan.lines.menu(), "Typical")
    dialogs.will_choose(tmp_path / "all.pdf")
    trigger(tab.fan.chart.menu, "Save for all", "As one PDF")
    settle()
    pages = pdf_pages(tmp_path / "all.pdf")
    names = {place.name for place in awkward_run().projection.locations}
    assert sorted(page.split(", males")[0] for page in pages) == sorted(names)
    assert all("Typical trajectory" in page for page in pages)


def test_files_in_a_folder_are_replaced_only_after_asking(tab, dialogs, settle, tmp_path):
    (tmp_path / "Chile.svg").write_text("mine")
    for answer in ("Cancel", "Replace"):
        assert (tmp_path / "Chile.svg").read_text() == "mine"
        dialogs.will_choose(tmp_path)
        dialogs.will_click(answer)
        trigger(tab.fan.chart.menu, "Save for all", "As a folder of SVG")
        settle()
    assert len(list(tmp_path.iterdir())) == 18
    assert "<b>x</b>, females" in text_of(tmp_path / "_b_x__b_.svg")


def test_bayespop_is_offered_only_the_steps_that_it_reads(tab, dialogs, settle, tmp_path):
    trigger(tab.export_button.menu(), "Export projections")
    (dialog,) = (child for child in tab.findChildren(QDialog) if child.isVisible())
    choose(dialog.table, "Trajectories for bayesPop")
    offered = [dialog.step.itemText(index) for index in range(dialog.step.count())]
    assert offered == ["Five-year periods (the UN's)", "Single years"]
    choose(dialog.step, "Single years")
    choose(dialog.place, "Japan")
    dialogs.will_choose(tmp_path / "paths.csv")
    dialog.save_button.click()
    settle()
    assert {int(row["Year"]) for row in read_rows(tmp_path / "paths.csv")} == {*range(2017, 2101)}
    notes = (tmp_path / "paths.notes.txt").read_text(encoding="utf-8")
    assert "annual = TRUE, present.year = 2017, end.year = 2100" in notes

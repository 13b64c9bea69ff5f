import numpy as np
import pytest
from PySide6.QtWidgets import QPushButton

from engine.storage.study import Study
from lifegui.charts.scales import whole_view
from lifegui.tabs.data.importing import ImportDialog
from lifegui.tabs.regions.tab import RegionsTab
from lifegui.work.reprojection import Reprojector
from tests.support.bayes import small_run
from tests.support.driving import choose, in_next_dialog, layer, open_page

HEADER = "country_code,reg_code,name,sex,2010-2015,2015-2020\n"
AREAS = (
    "356,1,Kerala,female,76,77\n356,1,Kerala,male,71,72\n"
    "356,2,=1+1,female,66,67\n356,2,=1+1,male,63,64\n"
)
ELSEWHERE = "124,1,Yukon,female,78,79\n124,1,Yukon,male,74,75\n"


@pytest.fixture
def page(state, show):
    state.set_study(Study(small_run()))
    Reprojector.of(state)
    tab = show(RegionsTab(state))
    open_page(tab.pages, "Subnational areas")
    yield tab.areas


@pytest.fixture
def open_areas(page, qtbot, settle, dialogs, tmp_path):
    def open_rows(rows, header=HEADER, in_further_dialog=None):
        def use(dialog):
            qtbot.waitUntil(dialog.use_button.isEnabled, timeout=20_000)
            if in_further_dialog:
                in_next_dialog(in_further_dialog)
            dialog.use_button.click()

        (tmp_path / "areas.csv").write_text(header + rows)
        dialogs.will_choose(tmp_path / "areas.csv")
        in_next_dialog(use)
        (page.empty.findChild(QPushButton) if page.empty.isVisible() else page.open_button).click()
        settle()

    return open_rows


def test_areas_are_projected_by_each_method_for_each_sex(page, open_areas, state, qtbot, settle):
    open_areas(AREAS + ELSEWHERE)
    assert "Canada" in page.notice.text()
    assert page.views.chart.figure.title == "=1+1, females"
    assert page.views.chart.figure.source == "Data: Simulated data. Areas: areas.csv."
    assert 1985 < whole_view(page.views.chart.figure)[0][0] < 1995  # no empty decades before
    qtbot.keyClicks(page.list.search, "ker\r")
    choose(page.sex, "Males")
    india = small_run().projection.find("356", "male")
    fading = layer(page.views.chart, "Median").y[1:]
    choose(page.method, "Constant difference")
    settle()
    constant = layer(page.views.chart, "Median").y[1:]
    assert np.allclose(constant, india.median + 72 - india.history[-1])
    assert abs(fading[-1] - india.median[-1]) < abs(constant[-1] - india.median[-1])
    choose(page.method, "Constant ratio")
    settle()
    saved = state.projection.find("area:356:Kerala", "male")
    assert np.allclose(saved.median, india.median * 72 / india.history[-1])
    open_page(page.views, "Table")
    table = page.views.table.shown_frame().query("location == 'Kerala'")
    assert np.array_equal(table["median"].dropna(), saved.median)
    open_page(page.views, "All areas")
    assert sorted(layer(page.views.overview, "Each area, males").names) == ["=1+1", "Kerala"]
    rule, areas = page.views.overview.figure.layers[:2]
    assert rule.label.startswith("Projected after") and areas.x[0] < rule.value < areas.x[-1]


def test_areas_are_replaced_and_removed_only_after_a_question(
    page, open_areas, state, dialogs, settle
):
    open_areas(AREAS)
    dialogs.will_click("Replace")
    open_areas(AREAS.replace("Kerala", "Goa"))
    assert "Goa" in [area.location.name for area in state.run.own]
    dialogs.will_click("Remove")
    page.remove_button.click()
    settle()
    assert not state.own_series and page.empty.isVisible()


def test_areas_of_a_country_outside_the_run_are_refused(open_areas, state, dialogs):
    open_areas(ELSEWHERE)
    assert "Canada, which this run does not project" in dialogs.take_message()
    assert not state.own_series


def test_the_user_is_asked_for_a_country_that_the_file_does_not_name(
    open_areas, state, qtbot, settle
):
    def answer(dialog):
        qtbot.keyClicks(dialog.list.search, "india\r")
        dialog.accept()

    open_areas("Kerala,female,76\nGoa,female,75\n", "area,sex,2015-2020\n", answer)
    assert state.projection.find("area:356:Goa", "female").history[-1] == pytest.approx(75)


@pytest.mark.parametrize("has_run", [True, False])
def test_areas_opened_in_the_data_tab_reach_regions(
    window, state, dialogs, settle, tmp_path, has_run
):
    run = small_run()
    state.set_study(Study(run if has_run else None, panel=run.panel))
    data = window.show_tab("data")
    (tmp_path / "areas.csv").write_text(HEADER + AREAS)
    dialogs.will_choose(tmp_path / "areas.csv")
    data.toolbar.open_button.click()
    settle()
    data.findChild(ImportDialog).use_button.click()
    settle()
    data.advice.regions_button.click()
    settle()
    regions = window.build_tab("regions")
    assert state.panel is run.panel and regions.isVisible()
    if not has_run:
        assert "areas.csv wait here" in regions.empty.text.text()
        state.set_run(run)
        settle()
    assert regions.areas.views.isVisible() and state.waiting_areas is None
    assert state.projection.find("area:356:Kerala", "male").history[-1] == 72

from types import SimpleNamespace

import numpy as np
import pytest

from engine.loading import load_areas
from lifegui.tabs.regions import RegionsTab, areas_page
from tests.support.analysis import choose, layer, open_page
from tests.support.bayes import small_run

HEADER = "country_code,reg_code,name,sex,2010-2015,2015-2020\n"
AREAS = (
    "356,1,Kerala,female,76,77\n356,1,Kerala,male,71,72\n"
    "356,2,=1+1,female,66,67\n356,2,=1+1,male,63,64\n"
)
ELSEWHERE = "124,1,Yukon,female,78,79\n124,1,Yukon,male,74,75\n"


@pytest.fixture
def page(state, show):
    state.set_run(small_run())
    tab = show(RegionsTab(state))
    open_page(tab.pages, "Subnational areas")
    yield tab.areas


@pytest.fixture
def open_areas(page, settle, monkeypatch, tmp_path):
    def open_rows(rows):
        (tmp_path / "areas.csv").write_text(HEADER + rows)
        loaded = SimpleNamespace(panel=load_areas([tmp_path / "areas.csv"]))
        monkeypatch.setattr(areas_page, "import_data", lambda *_: loaded)
        (page.first_button if page.empty.isVisible() else page.open_button).click()
        settle()

    return open_rows


def test_areas_are_projected_by_each_method_for_each_sex(page, open_areas, state, settle, qtbot):
    open_areas(AREAS + ELSEWHERE)
    assert "Canada" in page.notice.text()
    assert page.views.chart.figure.title == "=1+1, females"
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
    assert sorted(layer(page.views.overview, "Males").names) == ["=1+1", "Kerala"]


def test_areas_are_replaced_and_removed_only_after_a_question(page, open_areas, state, dialogs):
    open_areas(AREAS)
    dialogs.will_click("Replace")
    open_areas(AREAS.replace("Kerala", "Goa"))
    assert "Goa" in [area.name for area in state.analyses.subdivisions[0].areas.locations]
    dialogs.will_click("Remove")
    page.remove_button.click()
    assert state.analyses.is_empty and page.empty.isVisible()


def test_areas_of_a_country_outside_the_run_are_refused(open_areas, state, dialogs):
    open_areas(ELSEWHERE)
    assert "Canada, which this run does not project" in dialogs.take_message()
    assert state.analyses.is_empty

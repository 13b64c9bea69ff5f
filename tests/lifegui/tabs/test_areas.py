import numpy as np
import pytest
from PySide6.QtWidgets import QPushButton

from engine.analysis.editing import with_every_area
from engine.data.location import Location
from engine.loading.typed_areas import with_rows
from engine.storage.study import Study
from lifegui.charts.scales import whole_view
from lifegui.tabs.regions.tab import RegionsTab
from lifegui.work.reprojection import Reprojector
from tests.support.bayes import small_run
from tests.support.driving import choose, in_next_dialog, layer, open_page

INDIA = Location("India", 356)


def add_areas(state):
    rows = [
        [name, year, str(e0 + gain), "", str(e0 + gain - 5), "", "", "", people]
        for name, e0, people in (("Kerala", 76, "3000"), ("=1+1", 66, "1000"))
        for year, gain in (("2012", 0), ("2017", 1))
    ]
    state.set_populations("adding areas", with_rows((), INDIA, rows)[0])


@pytest.fixture
def page(state, show):
    state.set_study(Study(small_run()))
    Reprojector.of(state)
    tab = show(RegionsTab(state))
    open_page(tab.pages, "Subnational areas")
    yield tab.areas


def test_areas_are_shown_by_each_method_for_each_sex(page, state, qtbot, settle):
    def follow(how):
        state.set_populations("changing", with_every_area(state.own_series, INDIA, follows=how))
        settle()
        return layer(page.views.chart, "Median").y[-1]

    add_areas(state)
    settle()
    assert page.views.chart.figure.title == "=1+1, females"
    assert page.views.chart.figure.source == "Data: Simulated data. Areas: Own figures."
    assert 1985 < whole_view(page.views.chart.figure)[0][0] < 1995  # no empty decades before
    qtbot.keyClicks(page.list.search, "ker\r")
    choose(page.sex, "Males")
    india = small_run().projection.find("356", "male").median[-1]
    assert abs(follow("ar1") - india) < abs(follow("difference") - india)
    saved = state.projection.find("area:356:Kerala", "male")
    open_page(page.views, "Table")
    table = page.views.table.shown_frame().query("location == 'Kerala'")
    assert np.array_equal(table["median"].dropna(), saved.median)
    open_page(page.views, "All areas")
    assert sorted(layer(page.views.overview, "Each area, males").names) == ["=1+1", "Kerala"]
    rule, areas = page.views.overview.figure.layers[:2]
    assert rule.label.startswith("Projected after") and areas.x[0] < rule.value < areas.x[-1]


def test_the_empty_page_leads_to_my_country_and_that_leads_back(window, state, settle):
    state.set_study(Study(small_run()))
    regions = window.show_tab("regions")
    open_page(regions.pages, "Subnational areas")
    regions.areas.empty.findChild(QPushButton).click()
    assert window.tab.name == "country"
    add_areas(state)
    settle()
    country = window.build_tab("country")
    open_page(country.pages, "Areas")
    country.areas.show_button.click()
    assert regions.areas.views.isVisible()
    open_page(country.pages, "By age")
    regions.areas.edit_button.click()
    assert country.areas.isVisible()


def test_areas_can_be_members_of_a_region_in_every_view(state, show, settle, qtbot):
    def answer(dialog):
        qtbot.keyClicks(dialog.list.search, "ker\r")
        dialog.typed.setText("=1+1")
        dialog.add_button.click()
        dialog.accept()

    state.set_study(Study(small_run()))
    Reprojector.of(state)
    add_areas(state)
    settle()
    tab = show(RegionsTab(state))
    page = tab.regions
    settle()
    in_next_dialog(answer)
    page.new_button.click()
    settle()
    members = [state.projection.find(f"area:356:{name}", "female") for name in ("Kerala", "=1+1")]
    mean = np.average([member.mean[-1] for member in members], weights=(3, 1))
    assert state.projection.find("name:My region", "female").mean[-1] == pytest.approx(
        mean, abs=0.1
    )
    for index in range(page.views.count()):
        page.views.setCurrentIndex(index)
    open_page(page.views, "Members")
    assert list(page.views.members.shown_frame().iloc[:, -1]) == pytest.approx([75, 25])

"""The page in front is saved and found again by its key."""

import pytest
from PySide6.QtWidgets import QTabBar

from engine.storage.study import Study
from lifegui.shell.tab_pages import TABS
from lifegui.widgets.layouts import page_keys
from tests.support.driving import open_page
from tests.support.everything import add_areas, tiny_run


@pytest.fixture
def saved_and_opened(window, dialogs, settle, make_window, tmp_path):
    window.document.replace(Study(tiny_run()))

    def reopen(prepare=lambda _: None):
        dialogs.will_choose(tmp_path / "run.h5")
        window.document.save()
        settle()
        window.close()
        later = make_window()
        prepare(later)
        later.document.open(tmp_path / "run.h5")
        settle()
        return later

    return reopen


def test_every_page_has_a_key_of_its_own(window):
    bars = [bar for tab in TABS for bar in window.build_tab(tab.name).findChildren(QTabBar)]
    assert len(bars) >= 8
    for keys in map(page_keys, bars):
        assert all(key and key.isidentifier() for key in keys) and len(set(keys)) == len(keys)


def test_a_page_is_found_under_another_title(window, saved_and_opened):
    def translate(later):
        views = later.build_tab("projections").views
        for index in range(views.count()):
            views.setTabText(index, f"Seite {index}")

    open_page(window.show_tab("projections").views, "Questions")
    assert saved_and_opened(translate).build_tab("projections").questions.isVisible()


def test_a_page_within_a_page_is_found_again(window, state, settle, saved_and_opened):
    add_areas(state)
    tab = window.show_tab("regions")
    open_page(tab.pages, "Subnational areas")
    settle()  # the areas are projected before their pages show
    open_page(tab.areas.views, "All areas")
    settle()
    assert state.viewpoint.pages == ("subnational_areas", "all_areas")
    assert saved_and_opened().build_tab("regions").areas.views.overview.isVisible()

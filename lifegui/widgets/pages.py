"""The pages within a tab. Run files name the one in front by its key, so a key never changes."""

from PySide6.QtWidgets import QTabBar, QTabWidget, QWidget


def add_page(pages: QTabWidget, key: str, title: str, tooltip: str, page: QWidget) -> None:
    name_page(pages.tabBar(), pages.addTab(page, title), key, tooltip)


def name_page(bar: QTabBar, index: int, key: str, tooltip: str) -> None:
    bar.setTabData(index, key)
    bar.setTabToolTip(index, tooltip)


def page_keys(bar: QTabBar) -> list[str]:
    return [bar.tabData(index) for index in range(bar.count())]

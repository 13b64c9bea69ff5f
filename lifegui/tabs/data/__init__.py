"""The Data tab, and the dialog through which every tab opens data files."""

from lifegui.tabs.data.tab import DataTab

__all__ = ["DataTab"]

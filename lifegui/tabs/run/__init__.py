"""The Run tab."""

from lifegui.tabs.run.tab import RunTab

__all__ = ["RunTab"]

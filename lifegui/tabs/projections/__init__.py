"""The Projections tab."""

from lifegui.tabs.projections.tab import ProjectionsTab

__all__ = ["ProjectionsTab"]

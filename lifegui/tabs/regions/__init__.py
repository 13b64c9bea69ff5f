"""The Regions tab: groups of countries, and areas within a country."""

from lifegui.tabs.regions.tab import RegionsTab

__all__ = ["RegionsTab"]

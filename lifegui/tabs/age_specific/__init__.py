"""Fit and compare the models of death rates by age."""

from lifegui.tabs.age_specific.tab import AgeSpecificTab

__all__ = ["AgeSpecificTab"]

"""The Settings tab."""

from lifegui.tabs.settings.tab import SettingsTab

__all__ = ["SettingsTab"]

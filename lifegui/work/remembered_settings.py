"""The settings of the last start, kept among the preferences."""

from engine.bayes.settings import Settings
from engine.errors import LifeGUIError
from engine.storage.settings_file import settings_from_toml, settings_to_toml
from lifegui.work.preferences import recall, remember


def remember_settings(settings: Settings) -> None:
    remember("settings", settings_to_toml(settings))


def recall_settings() -> Settings:
    try:
        return settings_from_toml(text) if (text := recall("settings", "")) else Settings()
    except LifeGUIError:
        return Settings()

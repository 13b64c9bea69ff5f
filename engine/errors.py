"""The errors meant for users. Their text says what is wrong, where, and what to do."""


class LifeGUIError(Exception):
    """A refusal that is shown as it is, never as a traceback."""

    def __str__(self) -> str:
        """The very text that it was given, so that a `Message` stays one."""
        text = self.args[0] if len(self.args) == 1 else None
        return text if isinstance(text, str) else super().__str__()


class DataError(LifeGUIError):
    """A file or a table cannot be used."""


class SettingsError(LifeGUIError):
    """A setting is out of range, or does not suit the data."""


class ModelError(LifeGUIError):
    """A model cannot be fitted or projected."""


class StorageError(LifeGUIError):
    """A file cannot be saved or reopened."""

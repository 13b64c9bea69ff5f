"""Where the program keeps what belongs to its user."""

import os
from pathlib import Path

from platformdirs import user_data_path


def user_folder() -> Path:
    """Holds the data library, preferences, checkpoints and the log. It may not exist yet."""
    return Path(os.environ.get("LIFEGUI_HOME") or user_data_path("LifeGUI", appauthor=False))

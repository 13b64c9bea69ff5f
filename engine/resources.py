"""Where the shipped data lies."""

from pathlib import Path

_ENGINE = Path(__file__).resolve().parent


def resource_path(*parts: str) -> Path:
    """A file under `resources/`, which an installed program keeps inside this package."""
    installed = _ENGINE / "_resources"
    return (installed if installed.is_dir() else _ENGINE.parent / "resources").joinpath(*parts)

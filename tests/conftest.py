import os
from pathlib import Path

import pytest
from hypothesis import settings

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("seeded")

ROOT = Path(__file__).resolve().parent.parent


@pytest.fixture(scope="session")
def shared():
    """The folder of real data and reference results, which is not part of the project."""
    folder = (ROOT / os.environ.get("LIFEGUI_REFERENCE_DATA", "../shared")).resolve()
    if not (folder / "data").is_dir():
        reason = f"no reference data in {folder}: set LIFEGUI_REFERENCE_DATA"
        if os.environ.get("LIFEGUI_REQUIRE_REFERENCE_DATA"):
            pytest.fail(reason)
        pytest.skip(reason)
    return folder


@pytest.fixture(autouse=True)
def private_home(tmp_path_factory, monkeypatch):
    """Keeps tests away from the user's own library, preferences and recovered runs."""
    home = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("LIFEGUI_HOME", str(home))
    return home

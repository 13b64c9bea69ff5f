import pytest

from engine.bayes.fitting import run_to_end
from engine.bayes.settings import Settings
from engine.loading import load_panel


@pytest.fixture(scope="session")
def wpp2008_run(shared):
    """The run behind the case studies of Raftery et al. (2013): males through 2005-2010."""
    panel = load_panel([shared / "data/wpp2008/e0M.txt"])
    return run_to_end(panel, Settings(preset="raftery2013", last_year=2010), workers=1)

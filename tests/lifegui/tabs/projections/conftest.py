import pytest

from lifegui.tabs.projections.tab import ProjectionsTab
from tests.support.charts import awkward_run


@pytest.fixture
def tab(state, show):
    """On Japan, of an unconverged run of both sexes."""
    state.set_run(awkward_run())
    state.set_location("392")
    return show(ProjectionsTab(state))

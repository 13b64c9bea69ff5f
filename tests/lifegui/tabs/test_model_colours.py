from engine.rates.fitting import fit_model
from engine.rates.settings import RatesSettings
from lifegui.tabs.age_specific.figures import models_figure
from tests.support.charts import layer
from tests.support.rates import simulated


def test_a_model_keeps_its_colour_when_another_is_unticked():
    data = simulated()
    first, second = (
        fit_model([data], [data.sex], RatesSettings(model, end_year=2030, trajectories=100))[0]
        for model in ("lee-carter", "lee-miller")
    )
    both, alone = (models_figure(r, None, 0, intervals=False) for r in ([first, second], [second]))
    assert layer(alone, second.title).colour == layer(both, second.title).colour
    assert layer(both, first.title).colour != layer(both, second.title).colour

from dataclasses import replace

from engine.bayes.project.projecting import reproject
from engine.data.extended_ages import extension_caution
from engine.data.location import series_name
from engine.data.text import listing
from tests.support.bayes import small_run


def test_only_the_series_that_came_from_extended_rates_say_so():
    run, warning = small_run(), extension_caution(75, "")
    first, second = (place.name for place in run.panel.locations[:2])
    names = [
        series_name(f"Old {second}", "male"),
        *(series_name(n, "female") for n in (first, second)),
    ]
    notes = (warning.about(listing(names)),)
    again = reproject(replace(run, panel=replace(run.panel, notes=notes)), run.settings)
    warned = {(f.location.name, f.sex) for f in again.projection.forecasts if warning in f.cautions}
    assert warned == {(first, "female"), (second, "female")}

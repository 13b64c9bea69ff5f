"""Own series for tests, and quick runs of worlds with each step."""

from functools import cache
from pathlib import Path

from engine.bayes.fitting import run_to_end
from engine.bayes.project.projecting import reproject
from engine.data.calendar import Period, Timeline
from engine.data.examples import load_example
from engine.data.location import Location
from engine.data.population import Population
from tests.support.bayes import quick_settings, small_panel, small_run

CASES = Path(__file__).resolve().parents[1] / "cases" / "own-series"
ATLANTIS, JAPAN = Location("Atlantis"), Location("Japan", 392)
CENSUSES = {1978: 51.2, 1988: 55.0, 2002: 58.9, 2012: 64.3, 2022: 68.4}
_LESS = {"female": 0, "male": 4, "both": 2}


def own_series(values=CENSUSES, location=ATLANTIS, sexes=("female", "male")):
    """`values` are those of females, by year or by (first, last) year."""
    periods = [Period(*when) if isinstance(when, tuple) else Period(when, when) for when in values]
    by_sex = {
        sex: {p: value - _LESS[sex] for p, value in zip(periods, values.values(), strict=True)}
        for sex in sexes
    }
    return Population.of(location, by_sex, "census.csv")


@cache
def world_run(step, method="classic"):
    """Ten years: the example. Five and one: simulated worlds."""
    if method != "classic":
        return reproject(world_run(step), quick_settings(method=method))
    if step == 5:
        return small_run()
    panel = load_example() if step == 10 else small_panel(timeline=Timeline(1970, 1, 54))
    return run_to_end(panel, quick_settings(), workers=1)

"""The case studies of Raftery et al. (2013)."""

import pytest


@pytest.mark.parametrize(
    ("code", "period", "median", "interval"),
    [
        ("450", "2045-2050", 71.4, (65.5, 77.8)),
        ("450", "2095-2100", 80.4, (72.6, 88.5)),
        ("840", "2045-2050", 84.5, (82.2, 86.4)),
    ],
)
def test_median_and_80_percent_interval(wpp2008_run, code, period, median, interval):
    forecast = wpp2008_run.projection.find(code, "male")
    found = forecast.quantiles([0.5, 0.1, 0.9])[:, forecast.future.labels.index(period)]
    assert found[0] == pytest.approx(median, abs=1)
    assert found[1:] == pytest.approx(interval, abs=1.5)


def test_the_papers_158_countries_inform_a_converged_fit(wpp2008_run):
    assert len(wpp2008_run.fits[0].locations) == 158
    assert wpp2008_run.converged

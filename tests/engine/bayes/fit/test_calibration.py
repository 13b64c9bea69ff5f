"""On data simulated from the model, intervals must cover the truth at their nominal rate."""

from dataclasses import replace

import numpy as np
import pytest

from engine.bayes.fit.sampler.given_world import draw_given_world
from engine.bayes.fit.target.likelihood import Gains
from engine.bayes.fit.target.model import Model
from engine.bayes.fitting import sample, start_run
from engine.bayes.model.priors import PRESET_PRIORS
from engine.bayes.model.variance_curve import VarianceCurve
from engine.bayes.settings import Settings
from engine.data.calendar import Timeline
from engine.data.location import Location
from engine.data.panel import Inclusion, Panel
from engine.progress import ignore_progress
from tests.support.model_simulation import paper_gain, prior_draws, truncated_normal

WORLDS, COUNTRIES, PERIODS = 40, 12, 10
CURVE = VarianceCurve((40.0, 80.0), (1.0, 0.4))
# Narrower than the preset, so that simulated life expectancy stays human.
PRIORS = replace(
    PRESET_PRIORS["un"],
    spread=(7, 7, 5, 7, 1.2, 0.2),
    upper=(100, 100, 50, 100, 6, 0.653),
    omega_upper=2.0,
)


def simulated_panel(rng, world, countries):
    values = np.empty((COUNTRIES, PERIODS))
    values[:, 0] = rng.uniform(30, 65, COUNTRIES)
    for t in range(1, PERIODS):
        level = values[:, t - 1]
        values[:, t] = (
            level + paper_gain(level, countries) + rng.normal(0, world[12] * CURVE(level))
        )
    values[:3, :4] = np.nan  # series of unequal length
    locations = tuple(Location(f"Country {number}") for number in range(COUNTRIES))
    inclusions = (Inclusion.INFORM,) * COUNTRIES
    return Panel(locations, Timeline(1950, 5, PERIODS, 5), {"female": values}, inclusions, "")


def test_intervals_cover_the_true_parameters():
    rng = np.random.default_rng(3)
    bounds = [(PRIORS.lower, PRIORS.upper)] * COUNTRIES
    settings = Settings(
        priors=PRIORS, variance=CURVE, outliers="keep", chains=2, warm_up=150, max_scans=200
    )
    world_ranks, country_ranks = [], []
    for world, countries in zip(*prior_draws(rng, PRIORS, bounds, WORLDS), strict=True):
        *_, last = sample(start_run(simulated_panel(rng, world, countries), settings), workers=1)
        world_ranks.append((last.fit.world_draws < world).mean(axis=(0, 1)))
        country_ranks.append((last.fit.country_draws < countries).mean(axis=(0, 1)))
    for nominal in (0.5, 0.8, 0.95):
        # Three standard errors, counting half of the world's and a quarter of the countries'.
        for ranks, share in ((world_ranks, 2), (country_ranks, 4)):
            covered = np.abs(np.array(ranks) - 0.5) <= nominal / 2
            error = np.sqrt(nominal * (1 - nominal) * share / covered.size)
            assert covered.mean() == pytest.approx(nominal, abs=3 * error)
    for_each = (np.abs(np.array(world_ranks) - 0.5) <= 0.4).mean(axis=0)
    assert for_each.min() >= 0.6


@pytest.mark.parametrize(("gain", "copies"), [(2.5, 1), (-1.5, 1), (2.5, 16)])
def test_a_projected_only_country_agrees_with_importance_sampling(gain, copies):
    rng, priors = np.random.default_rng(4), PRESET_PRIORS["un"]
    low = [1.7, 47.8, 1.3, 18.3, 3.7, 0.64, 6.5, 5.2, 5.1, 5.7, 1.2, 0.1, 1.85]
    high = [19.8, 31.7, 1.4, 19.4, 3.9, 0.64, 5.5, 5.5, 5.6, 6.1, 1.2, 0.1, 1.84]
    world = rng.permutation(np.repeat([low, high], 1000, axis=0))
    levels = np.linspace(45, 62, 7)[None]
    gains = gain + rng.normal(0, 0.5, levels.shape)
    model = Model(Gains(*np.repeat([levels, gains, CURVE(levels)], copies, axis=1)), priors)
    drawn = draw_given_world(model, world, rng, ignore_progress)[0]
    for mode in np.array([low, high]):
        tried = truncated_normal(rng, np.tile(mode[:6], (300_000, 1)), mode[6:12], 0, priors.upper)
        errors = (gains - paper_gain(levels, tried[:, None])) / (mode[12] * CURVE(levels))
        weights = np.exp(-0.5 * (errors**2).sum(axis=1)) * (tried[:, :4].sum(axis=1) <= 86)
        mean = np.average(tried, axis=0, weights=weights)
        sd = np.sqrt(np.average((tried - mean) ** 2, axis=0, weights=weights))
        ours = drawn[world[:, 0] == mode[0]]
        assert (np.abs(ours.mean(axis=0) - mean) < 0.15 * sd).all()
        assert ours.std(axis=0) == pytest.approx(sd, rel=0.15)

"""A finished fit apart from any run, as the user's folder or a library file keeps it."""

import hashlib
from dataclasses import dataclass
from typing import ClassVar

from engine.bayes.fit.sampler import SAMPLER_VERSION
from engine.bayes.run import Fit, Run
from engine.bayes.selection import select
from engine.data.digest import digest
from engine.storage.layouts import Layout
from engine.storage.settings_file import settings_to_toml


@dataclass(frozen=True, eq=False)
class KeptFit:
    """`key` is the `key_of` its run, and `data` the `digest` of that run's whole panel."""

    key: str
    data: str
    sampler_version: int
    seconds: float
    fits: tuple[Fit, ...]
    layout: ClassVar = Layout(inline="fits")

    @classmethod
    def of(cls, run: Run) -> "KeptFit":
        return cls(key_of(run), digest(run.panel), SAMPLER_VERSION, run.seconds, run.fits)


def key_of(run: Run) -> str:
    """Of all that the sampler is given.

    The priors and the choice of countries are spelled out, as a later version may ship others.
    """
    settings = run.settings.fit_key
    selection = select(run.panel, settings)
    parts = (
        SAMPLER_VERSION,
        digest(selection.panel),
        selection.informs.tolist(),
        settings_to_toml(settings, version=2),  # no later field is of the fit, so no key changes
        settings.active_priors,
        settings.gain_range(selection.panel.timeline.step),
    )
    return hashlib.sha256(ascii(parts).encode()).hexdigest()

"""A finished fit apart from any run, as a group of a kept fit's file or of a library file."""

import hashlib
from dataclasses import dataclass

import h5py

from engine.bayes.fit.sampler import SAMPLER_VERSION
from engine.bayes.run import Fit, Run
from engine.bayes.selection import select
from engine.data.digest import digest
from engine.data.location import SEXES
from engine.storage import hdf5
from engine.storage.bayes_section import read_fit, write_fit
from engine.storage.settings_file import settings_to_toml


@dataclass(frozen=True, eq=False)
class KeptFit:
    """`key` is the `key_of` its run, and `data` the `digest` of that run's whole panel."""

    key: str
    data: str
    sampler_version: int
    seconds: float
    fits: tuple[Fit, ...]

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
        settings_to_toml(settings),
        settings.active_priors,
        settings.gain_range(selection.panel.timeline.step),
    )
    return hashlib.sha256(ascii(parts).encode()).hexdigest()


def write_kept_fit(group: h5py.Group, kept: KeptFit) -> None:
    hdf5.write_text(group, "key", kept.key)
    hdf5.write_text(group, "data", kept.data)
    group.attrs.update(sampler_version=kept.sampler_version, seconds=kept.seconds)
    for fit in kept.fits:
        write_fit(group.create_group(fit.sex), fit)


def read_key(group: h5py.Group) -> str:
    return hdf5.read_text(group, "key")


def read_kept_fit(group: h5py.Group) -> KeptFit:
    return KeptFit(
        read_key(group),
        hdf5.read_text(group, "data"),
        int(group.attrs["sampler_version"]),
        float(group.attrs["seconds"]),
        tuple(read_fit(group[sex], sex) for sex in SEXES if sex in group),
    )

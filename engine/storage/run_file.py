"""The run file: one HDF5 file that holds a study, and needs nothing else."""

from dataclasses import fields
from functools import cache
from pathlib import Path
from typing import Any, get_type_hints

from engine.analysis.validation.kept import KeptValidation
from engine.progress import Progress, ignore_progress
from engine.rates.backtest import Backtest
from engine.rates.results import RatesResult
from engine.storage import hdf5
from engine.storage.analyses_section import read_analyses, write_analyses
from engine.storage.bayes_section import read_run, write_run
from engine.storage.older.own_places import with_areas
from engine.storage.rates_section import read_rates, write_rates
from engine.storage.sealed_file import FileFormat
from engine.storage.settings_file import settings_from_toml, settings_to_toml
from engine.storage.study import Study
from engine.storage.values import read_value, write_value

__all__ = ["RUN_FORMAT", "Study", "load_study", "save_study"]

RUN_FORMAT = FileFormat("run", version=4)
_WITH_OWN_LAYOUT = ("run", "analyses", "rates", "panel", "settings")


def save_study(path: Path, study: Study, progress: Progress = ignore_progress) -> None:
    """Replaces `path` in one step: a failed, cancelled or killed save leaves it as it was."""
    message = f"Saving {path.name}…"
    with RUN_FORMAT.create(path) as file:
        if study.run is not None:
            write_run(file.create_group("run"), study.run)
        progress(0.4, message)
        write_analyses(file.create_group("analyses"), study.analyses)
        write_rates(file.create_group("rates"), study.rates)
        if study.panel is not None:
            hdf5.write_panel(file, "next_data", study.panel)
        if study.settings is not None:
            hdf5.write_text(file, "next_settings", settings_to_toml(study.settings))
        blank = Study()
        for name, kind in _further_parts().items():
            if (part := getattr(study, name)) != getattr(blank, name):
                write_value(file, name, part, kind)
        progress(0.6, message)


def load_study(path: Path) -> Study:
    with RUN_FORMAT.open(path) as file:
        toml = hdf5.read_text(file, "next_settings") if "next_settings" in file else None
        study = Study(
            run=read_run(file["run"]) if "run" in file else None,
            analyses=read_analyses(file["analyses"]),
            rates=tuple(read_rates(file["rates"])),
            panel=hdf5.read_panel(file, "next_data") if "next_data" in file else None,
            settings=None if toml is None else settings_from_toml(toml),
            **{n: read_value(file, n, kind) for n, kind in _further_parts().items() if n in file},
        )
        return with_areas(study, file) if file.attrs["format_version"] < 4 else study


@cache
def _further_parts() -> dict[str, Any]:
    """The fields of a study that are laid out by their type, with that type."""
    slow_imports = (Backtest, KeptValidation, RatesResult)
    kinds = get_type_hints(Study, localns={kind.__name__: kind for kind in slow_imports})
    return {f.name: kinds[f.name] for f in fields(Study) if f.name not in _WITH_OWN_LAYOUT}

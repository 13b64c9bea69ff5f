"""The run file: one HDF5 file that holds a study, and needs nothing else."""

from pathlib import Path

from engine.progress import Progress, ignore_progress
from engine.storage.sealed_file import FileFormat
from engine.storage.study import Study

__all__ = ["RUN_FORMAT", "Study", "load_study", "save_study"]

RUN_FORMAT = FileFormat("run", 4, Study)


def save_study(path: Path, study: Study, progress: Progress = ignore_progress) -> None:
    RUN_FORMAT.save(path, study, progress)


def load_study(path: Path) -> Study:
    """The members that are `for_readers` are left unread."""
    return RUN_FORMAT.load(path, without=r"rates/\d+/(central_rates|life_expectancy)")

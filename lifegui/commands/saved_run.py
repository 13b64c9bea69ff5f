"""What the commands share that start from a run file."""

from pathlib import Path

from engine.bayes.run import Run
from engine.errors import StorageError
from engine.storage.run_file import Study, load_study


def load_run(path: Path) -> tuple[Run, Study]:
    """The file's Bayesian run, and the whole study."""
    study = load_study(path)
    if study.run is None:
        raise StorageError(f"“{path}” holds no run of the Bayesian model.")
    return study.run, study

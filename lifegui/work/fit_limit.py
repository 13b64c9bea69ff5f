"""The room that the user gives to kept fits."""

from typing import TYPE_CHECKING

from lifegui.work.preferences import recall, remember

if TYPE_CHECKING:
    from engine.storage.kept_fits import KeptFits

_KEY = "kept_fits_bytes"


def kept_fits() -> "KeptFits":
    from engine.storage.kept_fits import USUAL_LIMIT, KeptFits  # h5py is slow to import

    return KeptFits(max(recall(_KEY, USUAL_LIMIT), 0))


def set_fit_limit(size: int) -> None:
    """In bytes. Fits beyond it are removed at once."""
    remember(_KEY, size)
    kept_fits().trim()

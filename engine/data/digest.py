"""A short name for exactly these data, by which they are known again after saving."""

import hashlib

import numpy as np

from engine.data.panel import Panel


def digest(panel: Panel) -> str:
    """Of the locations, periods, values and uses. The source and the notes decide no number."""
    places = [(place.name, place.code, place.kind, place.parent) for place in panel.locations]
    timeline = panel.timeline
    periods = [int(n) for n in (timeline.start, timeline.step, len(timeline), timeline.width)]
    uses = [int(inclusion) for inclusion in panel.inclusions]
    # `str`, as a NumPy integer has another repr than the Python one that it is read back as.
    words = [[str(part) for part in place] for place in places]
    hashed = hashlib.sha256(ascii((words, periods, uses, panel.sexes)).encode())
    for sex in panel.sexes:
        hashed.update(np.nan_to_num(panel.values[sex], nan=-1).astype("<f8").tobytes())
    return hashed.hexdigest()

from pathlib import Path

import numpy as np

from engine.bayes.variance_curve import VarianceCurve


def load_variance_curve(path: Path) -> VarianceCurve:
    levels, values = np.loadtxt(path, delimiter=",", skiprows=1).T
    return VarianceCurve(tuple(levels.tolist()), tuple(values.tolist()))

"""How far a run can be trusted, as a sentence and as tables."""

from typing import TYPE_CHECKING

import numpy as np

from engine.arrays import Floats
from engine.bayes.fit.convergence import LEAST_ESS, MOST_GAIN_RHAT, MOST_RHAT, rhat_and_ess
from engine.bayes.fit.raftery_lewis import draws_needed
from engine.bayes.model.curve import WORLD_PARAMETERS
from engine.bayes.run import Fit, Run
from engine.data.location import SEX_LABELS
from engine.errors import ModelError

if TYPE_CHECKING:
    import pandas as pd

_DENSITY_BINS = 200


def verdict(run: Run) -> str:
    """Whether the run converged, with the figures that say so, and the next step if it did not."""
    checked = [fit.diagnostics for fit in run.fits if fit.diagnostics is not None]
    if run.converged:
        rhat = max(found.rhat.max() for found in checked)
        ess = min(min(found.ess_bulk.min(), found.ess_tail.min()) for found in checked)
        return (
            f"Converged: the chains agree (R-hat at most {rhat:.3f}) and hold enough independent "
            f"draws (at least {int(ess):,}), so the projection is ready to use."
        )
    fit = next(fit for fit in run.fits if not fit.converged)
    whose = f" for {SEX_LABELS[fit.sex].lower()}" if len(run.fits) > 1 else ""
    if fit.stage == "done":
        return (
            f"Not converged{whose} at the limit of {fit.scans:,} scans: {_shortfall(fit)}. "
            "Continue with a higher limit before you publish."
        )
    return f"Not converged{whose} yet: {_shortfall(fit)}. Continue the run."


def _shortfall(fit: Fit) -> str:
    found = fit.diagnostics
    if found is None:
        return "the chains have too few draws to tell"
    ess = np.nan_to_num(np.minimum(found.ess_bulk, found.ess_tail))
    if not (found.rhat <= MOST_RHAT).all():
        worst = int(np.argmax(found.rhat))
        return (
            f"the chains disagree about {WORLD_PARAMETERS[worst]} (R-hat {found.rhat[worst]:.4f}, "
            f"where {MOST_RHAT} is the most allowed)"
        )
    if ess.min() < LEAST_ESS or found.gain_rhat is None:
        return (
            f"{WORLD_PARAMETERS[int(ess.argmin())]} has {int(ess.min())} independent draws of the "
            f"{LEAST_ESS} needed"
        )
    worst = int(np.argmax(found.gain_rhat))
    return (
        f"the chains disagree about the next gain of {fit.locations[worst].name} (R-hat "
        f"{found.gain_rhat[worst]:.3f}, where {MOST_GAIN_RHAT} is the most allowed)"
    )


def parameter_table(fit: Fit) -> "pd.DataFrame":
    """A row for each world parameter: `parameter`, `mean`, `sd`, `rhat`, `ess_bulk`, `ess_tail`,
    and `raftery_lewis`, the scans a chain that that method asks for.
    """
    import pandas as pd

    if fit.stage not in ("sampling", "done"):
        raise ModelError("The run is still in its warm-up, so it has no estimates. Continue it.")
    draws = np.ascontiguousarray(fit.world_draws.transpose(2, 0, 1))
    rhat, ess_bulk, ess_tail = rhat_and_ess(draws)
    needed = np.array([draws_needed(parameter) for parameter in draws])
    return pd.DataFrame(
        {
            "parameter": WORLD_PARAMETERS,
            "mean": draws.mean(axis=(1, 2)),
            "sd": draws.std(axis=(1, 2), ddof=1),
            "rhat": rhat,
            "ess_bulk": ess_bulk,
            "ess_tail": ess_tail,
            "raftery_lewis": np.ceil(needed * fit.thinning / draws.shape[1]),
        }
    )


def density(draws: Floats) -> tuple[Floats, Floats]:
    """Values and their kernel density, reflected at the extremes so that a bound shows as one."""
    values = np.ravel(draws).astype(float)
    heights, edges = np.histogram(values, _DENSITY_BINS, density=True)
    bandwidth = 0.7 * values.std() * len(values) ** -0.2 / (edges[1] - edges[0])
    offsets = np.arange(-_DENSITY_BINS // 2, _DENSITY_BINS // 2 + 1)
    kernel = np.exp(-0.5 * (offsets / max(bandwidth, 1.0)) ** 2)
    mirrored = np.pad(heights, _DENSITY_BINS // 2, mode="symmetric")
    return (edges[:-1] + edges[1:]) / 2, np.convolve(mirrored, kernel / kernel.sum(), mode="valid")

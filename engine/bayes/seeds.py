"""A separate stream of random numbers for each purpose, all from the one seed of a run.

No stream depends on how much another has used. So results are the same whatever the number of
workers, wherever a run was stopped, and whichever other locations are projected.
"""

import hashlib


def stream(seed: int, *purpose: str | int) -> tuple[int, ...]:
    """What to hand to `numpy.random.default_rng`."""
    digest = hashlib.sha256("\0".join(map(str, purpose)).encode("utf-8", "replace")).digest()
    return (seed, int.from_bytes(digest[:16], "little"))

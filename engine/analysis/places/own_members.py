"""Regions whose members are the user's own populations or areas."""

from collections.abc import Sequence

import numpy as np

from engine.analysis.places.regions import Region
from engine.analysis.places.weights import Weights
from engine.data.population import Population
from engine.errors import DataError
from engine.messages import Message, join


def own_weights(region: Region, own: Sequence[Population]) -> Weights | None:
    """Its built-in weights, with the sizes of the members in `own`. None if they stay."""
    keys = {member.key for member in region.members}
    for each in own:
        if each.within and each.within.key in keys:
            text = "{region} has {area} twice: by itself, and as a part of {nation}. Remove one."
            names = {"area": each.location.name, "nation": each.within.name}
            raise DataError(Message(text, region=region.name, **names))
    sized, weights = [each for each in own if each.size], region.weights
    if not sized or weights is None or not weights.is_built_in:
        return None
    taken = {each.location.key for each in sized}
    rows = [row for row, place in enumerate(weights.locations) if place.key not in taken]
    values = {
        sex: np.vstack([known[rows], *(each.people(sex, weights.years) for each in sized)])
        for sex, known in weights.values.items()
    }
    places = (*(weights.locations[row] for row in rows), *(each.location for each in sized))
    sources = [weights.source] * bool(rows) + [each.source for each in sized]
    source = join(dict.fromkeys(sources), "; ")
    return Weights(places, weights.years, values, source)

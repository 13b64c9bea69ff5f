"""From extracts to `Observations`: every number accounted for, and sense made of the whole."""

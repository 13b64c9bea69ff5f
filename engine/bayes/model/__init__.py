"""The model itself: the curve of gains, its priors, the variance curve and the gap."""

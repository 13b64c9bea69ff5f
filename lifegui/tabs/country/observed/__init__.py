"""A population's observed life tables, and its nation's areas in order. They need no run."""

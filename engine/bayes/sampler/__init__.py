"""The Markov chain of the hierarchical model."""

SAMPLER_VERSION = 1
"""Raise it with every change that gives a seed other draws: kept fits are keyed by it."""

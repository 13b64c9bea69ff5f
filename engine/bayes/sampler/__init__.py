"""The Markov chain: a model, the state of a group of chains, and the moves between states."""

SAMPLER_VERSION = 5
"""Raise it with every change that gives a seed other draws: kept fits are keyed by it."""

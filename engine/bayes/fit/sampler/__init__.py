"""The Markov chain: its start, its scans, and the processes that run them."""

SAMPLER_VERSION = 5
"""Raise it with every change that gives a seed other draws: kept fits are keyed by it."""

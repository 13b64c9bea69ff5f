"""Reusable plots. Each takes arrays and labels, and can export itself."""

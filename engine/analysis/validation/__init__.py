"""Forecasts from the past, scored against what came."""

"""Fit and compare the models of death rates by age."""

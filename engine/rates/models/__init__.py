"""The age-specific models."""

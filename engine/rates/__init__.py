"""Age-specific models and the life table."""

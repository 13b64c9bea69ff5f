"""The Projections tab."""

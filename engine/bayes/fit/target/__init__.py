"""The posterior that the chains explore, and their state."""

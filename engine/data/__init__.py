"""The values that all else shares, and the calendar."""

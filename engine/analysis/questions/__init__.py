"""What can be asked of a projection."""

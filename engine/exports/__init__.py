"""Every table that leaves the program."""

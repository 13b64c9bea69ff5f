"""What the program knows without a file: places, populations and death rates."""

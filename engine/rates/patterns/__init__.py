"""From a life expectancy to death rates."""

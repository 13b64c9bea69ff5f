"""The moves between states of the chains, and what they learn in the warm-up."""

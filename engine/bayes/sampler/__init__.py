"""The Markov chain: a model, the state of a group of chains, and the moves between states."""

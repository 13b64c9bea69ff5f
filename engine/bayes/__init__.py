"""The Bayesian hierarchical model of life expectancy (Raftery et al. 2013)."""

"""From data to a posterior: the sampler, its convergence and its diagnostics."""

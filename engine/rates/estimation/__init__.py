"""The statistical steps from which the models are built."""

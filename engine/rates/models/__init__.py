"""A file for each model or family. `engine.rates.catalogue.MODELS` lists them."""

"""Runs a search on a surrogate, where the model is costly."""

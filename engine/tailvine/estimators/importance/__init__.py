"""Sampling under an importance density, for the estimators and the searches alike."""

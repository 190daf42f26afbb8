"""Searches for the dependence that makes an output quantile worst."""

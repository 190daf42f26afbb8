"""Pair copulas on normal scores."""

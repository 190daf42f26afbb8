"""Finds the failure modes of a model by where it fails, for the searches and the rearrangement."""

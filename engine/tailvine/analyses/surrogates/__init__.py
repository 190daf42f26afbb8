"""Cheap stand-ins for a model, and what they tell of it."""

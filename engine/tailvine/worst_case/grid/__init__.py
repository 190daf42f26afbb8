"""Tries every open pair at once, at points fixed in advance."""

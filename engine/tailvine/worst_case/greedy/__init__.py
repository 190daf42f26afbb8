"""Adds one dependent pair at a time."""

"""The Inputs step."""

"""Tunes every free pair of a vine together."""

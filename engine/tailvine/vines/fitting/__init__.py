"""Fits a vine to ranked data: its trees, its pair copulas, and all parameters together."""

"""Counts that share a fixed total, after chapter 7 of Lebrun (2013)."""

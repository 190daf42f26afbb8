"""Inputs that must stay in order, after chapter 6 of Lebrun (2013)."""

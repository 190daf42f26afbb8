"""The vine canvas and the tau matrix."""

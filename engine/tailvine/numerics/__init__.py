"""Building blocks that keep full precision in both tails."""

"""The Tailvine window. Nothing in this package is public."""

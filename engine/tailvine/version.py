"""The version of Tailvine."""

__version__ = "0.1.0"

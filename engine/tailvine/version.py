"""The version of Tailvine."""

__version__ = "0.2.1"

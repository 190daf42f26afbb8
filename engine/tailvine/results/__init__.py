"""The types of results, and the one function that judges a figure against a requirement."""

from lazy_loader import attach_stub

__getattr__, __dir__, __all__ = attach_stub(__name__, __file__)

"""The frozen, validated description of a problem, and the one call that runs it."""

from lazy_loader import attach_stub

__getattr__, __dir__, __all__ = attach_stub(__name__, __file__)

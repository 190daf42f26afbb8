"""Marginals plus dependence: what the engineer states, and the joint law that follows."""

from lazy_loader import attach_stub

__getattr__, __dir__, __all__ = attach_stub(__name__, __file__)

"""A figure under one joint law: design points, plain sampling and importance sampling."""

from lazy_loader import attach_stub

__getattr__, __dir__, __all__ = attach_stub(__name__, __file__)

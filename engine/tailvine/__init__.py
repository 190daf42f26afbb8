"""Worst-case dependence and reliability analysis with vine copulas.

The names in `__init__.pyi` are the library's whole public surface, and later releases keep them.
Each is imported on first use, so that a worker process need not load the whole library.
"""

from lazy_loader import attach_stub

__getattr__, __dir__, __all__ = attach_stub(__name__, __file__)

"""What every method is given: the problem to solve, and the context of its run."""

from lazy_loader import attach_stub

__getattr__, __dir__, __all__ = attach_stub(__name__, __file__)

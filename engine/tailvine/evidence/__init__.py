"""What shows an auditor that the numbers are right: replaying a project, and the reference cases."""

from lazy_loader import attach_stub

__getattr__, __dir__, __all__ = attach_stub(__name__, __file__)

"""The registry of methods, in the order that menus show them. Each is the file of that name."""

from importlib import import_module

from tailvine.analyses.method import Method
from tailvine.results.result import Result, as_typed

_NAMES = (
    "ladder",
    "worst_case",
    "bearable_tau",
    "synthesis",
    "tau_sweep",
    "auto",
    "monte_carlo",
    "form",
    "sorm",
    "importance_sampling",
    "subset",
    "cross_entropy",
    "pce",
    "comparison",
    "rectangle",
)
METHODS: dict[str, Method] = {
    name: import_module(f"tailvine.analyses.{name}").METHOD for name in _NAMES
}
DEFAULT_METHOD = "auto"


def typed(result: Result) -> Result:
    """A result that has only `details`, as one from a file has, in the type of its method."""
    method = METHODS.get(result.method)
    return as_typed(result, method.results if method else ()) if type(result) is Result else result

"""The root of a monotone function of one variable."""

from collections.abc import Callable


def solve_between(
    function: Callable[[float], float], low: float, high: float, within: float = 1e-300
) -> float | None:
    """Where `function` is zero, by default to full precision; None if it keeps its sign on the interval."""
    # Imported here because scipy.optimize adds half a second to every start.
    from scipy.optimize import brentq

    if not function(low) * function(high) <= 0:
        return None
    return float(brentq(function, low, high, xtol=within, rtol=1e-15, maxiter=500))

"""A copula's CDF as the integral of its h-function.

Closed forms cancel in the tails once they are rotated, and the elliptical families have none.
"""

from collections.abc import Callable

import numpy as np
from scipy import special

from tailvine.numerics.arrays import Floats
from tailvine.numerics.scores import normal_log_density

# Below min(end, 0) - _REACH the normal density adds nothing to the sum.
_REACH = 10.0


def integrate_conditional(
    h: Callable[[Floats, Floats], Floats], end: Floats, other: Floats, steepest: Floats
) -> Floats:
    """The integral of Phi(h(t, other)) phi(t) up to t = end, where h falls fastest at `steepest`."""
    from scipy.integrate import tanhsinh

    def integrand(t: Floats, z: Floats) -> Floats:
        return np.exp(special.log_ndtr(h(t, z)) + normal_log_density(t))

    if not end.size:
        return end
    end = np.minimum(end, _REACH)
    start = np.minimum(end, 0.0) - _REACH
    # The rule crowds its nodes at the ends of a piece, so cut wherever the integrand may jump.
    cuts = np.sort(
        np.clip([start, steepest, -np.abs(other), np.abs(other), end], start, end), axis=0
    )
    pieces = tanhsinh(
        integrand,
        cuts[:-1],
        cuts[1:],
        args=(other,),
        rtol=1e-13,
        atol=1e-305,
        minlevel=4,
        maxlevel=7,
    )
    return np.sum(np.where(cuts[1:] - cuts[:-1] > 1e-14, pieces.integral, 0.0), axis=0)

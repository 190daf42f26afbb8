"""The distribution of one input, as users see it."""

import math
from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from tailvine.errors import InputError
from tailvine.marginals.distribution import Law
from tailvine.marginals.families.discrete import Atoms, Discrete
from tailvine.marginals.forms import build_distribution
from tailvine.marginals.truncation import Truncated
from tailvine.numerics.arrays import Floats, floats
from tailvine.numerics.scores import normal_log_density


class Marginal:
    """A distribution by name, such as `Marginal("gumbel", mean=50, cov=0.15, truncate=(0, 90))`.

    The parameters are those before truncation.
    """

    def __init__(
        self, distribution: str, /, *, truncate: Sequence[float] | None = None, **parameters: object
    ) -> None:
        with np.errstate(all="ignore"):
            self._untruncated = build_distribution(distribution, parameters)
            self._law = self._truncated(truncate)
        written = {**parameters, **({} if truncate is None else {"truncate": tuple(truncate)})}
        listed = {k: v.tolist() if isinstance(v, np.ndarray) else v for k, v in written.items()}
        self._text = ", ".join([repr(distribution), *(f"{k}={v!r}" for k, v in listed.items())])
        if not np.all(np.isfinite(self.from_score([-6.5, 0.0, 6.5]))):
            raise InputError(
                "With these parameters the values overflow. Check them, or truncate the input.",
                next(iter(parameters)),
            )

    def __repr__(self) -> str:
        return f"Marginal({self._text})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Marginal) and self._text == other._text

    def __hash__(self) -> int:
        return hash(self._text)

    @property
    def support(self) -> tuple[float, float]:
        return self._law.support

    @property
    def is_constant(self) -> bool:
        return self.support[0] == self.support[1]

    @property
    def is_discrete(self) -> bool:
        """If so, `pdf` gives the probability of each value."""
        return isinstance(self._untruncated, Discrete)

    def from_score(self, z: ArrayLike) -> Floats:
        """The value whose probability of not being exceeded is Phi(z)."""
        scores = floats(z)
        with np.errstate(all="ignore"):
            return self._law.from_score(scores.reshape(-1)).reshape(scores.shape)

    def to_score(self, x: ArrayLike) -> Floats:
        """The inverse of `from_score`; infinite outside the support."""
        return self._on_support(self._law.to_score, x, below=-np.inf, above=np.inf)

    def pdf(self, x: ArrayLike) -> Floats:
        def log_density(inside: Floats) -> Floats:
            # At an end of the support a formula may meet inf - inf where the density vanishes.
            values = self._law.log_density(inside)
            return np.where(np.isnan(values), -np.inf, values)

        return np.exp(self._on_support(log_density, x, below=-np.inf, above=-np.inf))

    def cdf(self, x: ArrayLike) -> Floats:
        return special.ndtr(self.to_score(x))

    def sf(self, x: ArrayLike) -> Floats:
        """The probability of exceeding x."""
        return special.ndtr(-self.to_score(x))

    def quantile(self, probability: ArrayLike) -> Floats:
        return self.from_score(special.ndtri(floats(probability)))

    def moments(self) -> tuple[float, float]:
        """Mean and standard deviation, after truncation; not finite where they do not exist."""
        with np.errstate(all="ignore"):
            mean, std = self._untruncated.moments()
            if self._law is self._untruncated:
                return mean, std
            if isinstance(self._law, Atoms):
                return self._law.moments()
            z = np.linspace(-30, 30, 24001)
            weights = np.exp(normal_log_density(z)) * (z[1] - z[0])
            x = self.from_score(z)
            low, high = self.support
            open_ended = math.isinf(high - low)
            if open_ended and not math.isfinite(mean):
                return (math.inf if math.isinf(high) else -math.inf), math.inf
            cut_mean = float(weights @ x)
            if open_ended and math.isinf(std):
                return cut_mean, math.inf
            return cut_mean, float(np.sqrt(weights @ (x - cut_mean) ** 2))

    def _truncated(self, bounds: Sequence[float] | None) -> Law:
        if bounds is None:
            return self._untruncated
        if len(bounds) != 2 or not bounds[0] < bounds[1]:
            raise InputError(
                "truncate must be [low, high] with low below high; -inf or inf leaves a side open.",
                "truncate",
            )
        first, last = self._untruncated.support
        if bounds[0] <= first and last <= bounds[1]:
            return self._untruncated
        if isinstance(self._untruncated, Discrete):
            return self._untruncated.atoms.within(*bounds)
        return Truncated(self._untruncated, float(bounds[0]), float(bounds[1]))

    def _on_support(
        self, function: Callable[[Floats], Floats], x: ArrayLike, below: float, above: float
    ) -> Floats:
        values = floats(x)
        low, high = self.support
        result = np.where(values <= low, below, np.where(values >= high, above, np.nan))
        inside = (values >= low) & (values <= high) & np.isfinite(values)
        with np.errstate(all="ignore"):
            result[inside] = function(values[inside])
        return result

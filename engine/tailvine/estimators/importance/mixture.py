"""Gaussian mixtures in standard space: the densities that importance sampling draws from."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from tailvine.numerics.arrays import Floats


class Component(NamedTuple):
    """Its variance is `bulk` in every direction but `axes` (rows), where it is `variances`."""

    share: float
    mean: Floats
    bulk: float
    axes: Floats
    variances: Floats

    @classmethod
    def round(cls, share: float, mean: Floats, variance: float = 1.0) -> "Component":
        return cls(share, mean, variance, np.zeros((0, len(mean))), np.zeros(0))

    def widened(self) -> "Component":
        """At least as wide as the standard law, which keeps the weights bounded in the tails."""
        # In many dimensions a little more variance already moves every point off the mass.
        bulk = max(self.bulk, 1.0) * (1 + min(0.6, 3 / len(self.mean)))
        return self._replace(bulk=bulk, variances=1.6 * np.maximum(self.variances, 0.65))

    def log_density(self, points: Floats) -> Floats:
        """Times its share, and without the constant that the standard law has too."""
        offsets = points - self.mean
        along = (offsets @ self.axes.T) ** 2
        distance = np.einsum("ij,ij->i", offsets, offsets) / self.bulk + along @ (
            1 / self.variances - 1 / self.bulk
        )
        log_volume = len(self.mean) * np.log(self.bulk) + np.log(self.variances / self.bulk).sum()
        return np.log(self.share) - (distance + log_volume) / 2

    def shaped(self, noise: Floats) -> Floats:
        """Its own points, from standard normal ones."""
        stretch = np.sqrt(self.variances) - np.sqrt(self.bulk)
        return self.mean + np.sqrt(self.bulk) * noise + (noise @ self.axes.T * stretch) @ self.axes


class Mixture:
    """An importance density h. A point drawn from it counts with the weight phi(u) / h(u)."""

    def __init__(self, *parts: tuple[float, Sequence[Component]]) -> None:
        """Each part is a share and the components that divide it. Empty parts are left out."""
        total = sum(share for share, components in parts if components)
        self.components = [
            component._replace(
                share=share / total * component.share / sum(c.share for c in components)
            )
            for share, components in parts
            for component in components
        ]

    def draw(self, size: int, rng: np.random.Generator) -> Floats:
        """Independent points, in rows."""
        counts = rng.multinomial(size, [component.share for component in self.components])
        noise = rng.standard_normal((size, len(self.components[0].mean)))
        return self.placed(noise, np.cumsum(counts))

    def placed(self, noise: Floats, ends: Floats | None = None) -> Floats:
        """From standard points in rows. The components take runs of them that stop at `ends`, by
        default in proportion to their shares, which keeps a Sobol sample even."""
        if ends is None:
            ends = np.round(np.cumsum([c.share for c in self.components]) * len(noise))
        parts = np.split(noise, ends[:-1].astype(int))
        return np.vstack([c.shaped(part) for c, part in zip(self.components, parts, strict=True)])

    def log_weights(self, points: Floats) -> Floats:
        """The standard density over the mixture's."""
        each = np.array([component.log_density(points) for component in self.components])
        own = (largest := each.max(axis=0)) + np.log(np.exp(each - largest).sum(axis=0))
        return -np.einsum("ij,ij->i", points, points) / 2 - own


# Every centre gets at least this part of an equal share of the points.
_EVEN_SHARE = 0.5


def around(centres: list[Floats]) -> list[Component]:
    """Unit normals, with more of the points for the nearer centres."""
    if not centres:
        return []
    tails = special.log_ndtr(-np.linalg.norm(centres, axis=1))
    shares = (1 - _EVEN_SHARE) * special.softmax(tails) + _EVEN_SHARE / len(tails)
    return list(map(Component.round, shares, centres))

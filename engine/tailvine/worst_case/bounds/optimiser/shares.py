"""Chooses how each collapsed group shares its level among the tails of its inputs.

The failure probability is estimated by directional simulation (Ditlevsen, Melchers and Gluver 1990) on
a few directions that matter, and lowered by a pattern search on the logarithms of the shares.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from tailvine.marginals.marginal import Marginal
from tailvine.numerics.arrays import Floats

BoxTest = Callable[[dict[int, Floats], dict[int, Floats]], np.ndarray]

_TABLE, _BISECTIONS, _ELITE, _LOWEST = 4097, 15, 24, -30.0
_STRIDES = (9.0, 3.0, 9.0, 1.0, 3.0, 1.0, 0.35, 0.12, 0.04, 0.012)
_MOST_ROUNDS = 60


class Shares(NamedTuple):
    """For each group a row of low and one of high shares. The rest is by variable: groups, then single inputs.

    `centre` has the scores at which failure is likeliest, and `leanings` how much a low and a high one matter.
    """

    of_groups: list[Floats]
    centre: Floats
    leanings: Floats


class ShareSearch:
    def __init__(
        self,
        safe: BoxTest,
        marginals: Mapping[int, Marginal],
        groups: Sequence[Sequence[int]],
        singles: Sequence[int],
        reach: float,
        rng: np.random.Generator,
    ) -> None:
        self._safe, self._groups, self._singles, self._reach, self._rng = (
            safe,
            groups,
            singles,
            reach,
            rng,
        )
        self._scores = np.linspace(-reach, reach, _TABLE)
        self._tables = {i: own.from_score(self._scores) for i, own in marginals.items()}
        self._size = len(groups) + len(singles)
        self._starts = np.cumsum([0, *(2 * len(own) for own in groups)])
        # Rays leave from the median of each single input. Alone, a group has one ray, over all its levels.
        self._origin = np.r_[
            np.full(len(groups), -3.0 if self._size == 1 else -1.0), np.zeros(len(singles))
        ]

    def run(self, tests: float) -> Shares:
        """Within about this many tests of a box."""
        logs, rounds = np.zeros(self._starts[-1]), 0
        rays = self._rays(logs)
        most = min(_MOST_ROUNDS, tests / (_BISECTIONS * len(rays) * (2 * len(logs) + 5)))
        for number, stride in enumerate(_STRIDES if len(logs) else ()):
            if number in (2, 5) and self._size > 1:
                rays = self._rays(logs)
            while rounds < most * (number + 1) / len(_STRIDES):
                better, rounds = self._improved(logs, stride, rays), rounds + 1
                if better is None:
                    break
                logs = better
        return self._described(logs)

    def _shares(self, logs: Floats) -> list[Floats]:
        return [
            special.softmax(own, axis=-1) for own in np.split(logs, self._starts[1:], axis=-1)[:-1]
        ]

    def _ends(self, logs: Floats, rays: Floats) -> Floats:
        """For each row of `logs` and each ray, the point at which its box stops being safe."""
        ways = np.tile(rays, (len(logs), 1)).T
        # A test of few boxes costs no less than one of many, so then each step tries seven points.
        halvings = 3 if ways.shape[1] < 500 else 1
        steps = np.arange(1, 2**halvings) / 2**halvings
        shares = [np.repeat(own, len(rays) * len(steps), axis=0).T for own in self._shares(logs)]
        near, width = np.zeros(ways.shape[1]), 1.5 * self._reach + 3
        for _ in range(_BISECTIONS // halvings):
            points = self._origin[:, None, None] + (near[:, None] + width * steps) * ways[..., None]
            safe = self._safe(*self._boxes(points.reshape(self._size, -1), shares)).reshape(
                len(near), -1
            )
            width /= 2**halvings
            near += width * np.cumprod(safe, axis=1).sum(axis=1)
        return (self._origin[:, None] + (near + width) * ways).T.reshape(len(logs), len(rays), -1)

    def _boxes(
        self, points: Floats, shares: Sequence[Floats]
    ) -> tuple[dict[int, Floats], dict[int, Floats]]:
        lows, highs = dict[int, Floats](), dict[int, Floats]()
        for members, own, score in zip(self._groups, shares, points, strict=False):
            low, high = special.ndtri(own * special.ndtr(-score)).reshape(2, len(members), -1)
            lows |= {i: self._values(i, z) for i, z in zip(members, low, strict=True)}
            highs |= {
                i: np.maximum(self._values(i, -z), lows[i])
                for i, z in zip(members, high, strict=True)
            }
        for i, score in zip(self._singles, points[len(self._groups) :], strict=True):
            # With few inputs a box spans the way from the median, so that it cannot step over a band.
            ends = (
                (score, score)
                if len(self._singles) > 2
                else (np.minimum(score, 0), np.maximum(score, 0))
            )
            lows[i], highs[i] = (self._values(i, end) for end in ends)
        return lows, highs

    def _values(self, index: int, scores: Floats) -> Floats:
        place = (np.clip(scores, -self._reach, self._reach) / self._reach + 1) * (
            (_TABLE - 1) / 2 - 1e-9
        )
        cell, table = place.astype(np.intp), self._tables[index]
        return np.minimum(
            table[cell] + (place - cell) * (table[cell + 1] - table[cell]), table[cell + 1]
        )

    def _log_chances(self, ends: Floats) -> Floats:
        """Of a point beyond each end, up to a constant."""
        own = ends[..., : len(self._groups)]
        return (
            special.log_ndtr(-own).sum(axis=-1)
            - np.sum(ends[..., len(self._groups) :] ** 2, axis=-1) / 2
        )

    def _rays(self, logs: Floats) -> Floats:
        """Those along which failure is likeliest, by a few rounds of the cross-entropy method, and some axes."""
        if self._size == 1:
            return np.array([[1.0], [-1.0]])[: 1 + len(self._singles)]
        rays, spread = np.vstack([self._axes(), self._rng.standard_normal((256, self._size))]), 1.0
        for _ in range(4 + self._size // 4):
            rays[:, : len(self._groups)] = np.abs(rays[:, : len(self._groups)])
            rays /= np.linalg.norm(rays, axis=1, keepdims=True)
            elite = rays[
                np.argsort(-self._log_chances(self._ends(logs[None], rays)[0]), kind="stable")[
                    :_ELITE
                ]
            ]
            noise = (
                spread
                * self._rng.standard_normal((12 * len(elite), self._size))
                / np.sqrt(self._size)
            )
            parents = np.vstack(
                [np.tile(elite, (8, 1)), np.tile(elite.mean(axis=0) + 1e-9, (4 * len(elite), 1))]
            )
            rays, spread = np.vstack([elite, parents + noise]), max(0.6 * spread, 0.3)
        return np.vstack([elite[::2], np.eye(self._size)[: min(len(self._groups), 12)]])

    def _axes(self) -> Floats:
        return np.vstack([np.eye(self._size), -np.eye(self._size)[len(self._groups) :]])

    def _improved(self, logs: Floats, stride: float, rays: Floats) -> Floats | None:
        def costs(rows: Floats) -> Floats:
            return special.logsumexp(
                self._log_chances(self._ends(np.maximum(rows, _LOWEST), rays)), axis=1
            )

        steps = stride * np.vstack([np.eye(len(logs)), -np.eye(len(logs))])
        base, *each = costs(np.vstack([logs, logs + steps]))
        gains = np.maximum(base - np.array(each), 0)
        if gains.max() < 2e-4:
            return None
        together = (gains > 0.02 * gains.max()) @ steps
        tried = logs + np.array(
            [steps[gains.argmax()], together, together / 3, gains / gains.max() @ steps]
        )
        return np.maximum(tried[np.argmin(costs(tried))], _LOWEST)

    def _described(self, logs: Floats) -> Shares:
        axes, rays = self._axes(), self._rays(logs)
        ends = self._ends(logs[None], np.vstack([rays, axes]))[0]
        weights = special.softmax(self._log_chances(ends))
        ways = ends - self._origin * 0.5
        leanings = np.sqrt(
            np.array([weights @ np.minimum(ways, 0) ** 2, weights @ np.maximum(ways, 0) ** 2])
        ).T
        # A variable that can fail the design by itself must be cut, however unlikely that is.
        alone = np.abs(ends[len(rays) :]).max(axis=1) < self._reach
        floors = np.array([np.minimum(axes, 0).T @ alone, np.maximum(axes, 0).T @ alone]).T
        leanings = np.maximum(leanings / (leanings.max() or 1.0), 0.3 * np.abs(floors))
        leanings = np.maximum(leanings, 0.02 * leanings.max(axis=1, keepdims=True).clip(0.1))
        leanings[: len(self._groups), 0] = 0
        return Shares([own.reshape(2, -1) for own in self._shares(logs)], weights @ ends, leanings)

"""The path through all variables with the greatest sum of weights: an open travelling salesman."""

from itertools import combinations

import numpy as np

from tailvine.numerics.arrays import Floats

MOST_EXACT = 15


def best_path(weights: Floats) -> list[int]:
    path = _exact(weights) if len(weights) <= MOST_EXACT else _improved(weights)
    return path if path[0] < path[-1] else path[::-1]


def _exact(weights: Floats) -> list[int]:
    """Held and Karp's table: the best path through each subset that ends in each variable."""
    size = len(weights)
    subsets, bits = np.arange(1 << size), 1 << np.arange(size)
    best = np.full((1 << size, size), -np.inf)
    best[bits, np.arange(size)] = 0.0
    for count in range(2, size + 1):
        layer = subsets[np.bitwise_count(subsets) == count]
        for end in range(size):
            own = layer[layer & bits[end] > 0]
            best[own, end] = np.max(best[own ^ bits[end]] + weights[end], axis=1)
    left, path = subsets[-1], [int(best[-1].argmax())]
    while left := left ^ bits[path[-1]]:
        path.append(int(np.argmax(best[left] + weights[path[-1]])))
    return path


def _improved(weights: Floats) -> list[int]:
    """Nearest neighbours from every start, each then shortened by reversing stretches (2-opt)."""
    size = len(weights)
    # One more node, linked to all for nothing, closes the path into a tour.
    closed, (a, b) = np.pad(weights, (0, 1)), np.array(list(combinations(range(size + 1), 2))).T
    tours = []
    for start in range(size):
        visited = [start]
        while len(visited) < size:
            open_weights = weights[visited[-1]].copy()
            open_weights[visited] = -np.inf
            visited.append(int(open_weights.argmax()))
        tour = np.array([size, *visited, size])
        while True:
            links = closed[tour[:-1], tour[1:]]
            gains = (
                closed[tour[a], tour[b]] + closed[tour[a + 1], tour[b + 1]] - links[a] - links[b]
            )
            if gains[move := gains.argmax()] < 1e-12:
                break
            tour[a[move] + 1 : b[move] + 1] = tour[b[move] : a[move] : -1]
        tours.append((float(links.sum()), tour[1:-1].tolist()))
    return max(tours)[1]

"""A dome of 120 bars, by the direct stiffness method. Lengths are in m and forces in N."""

import numpy as np

MODULUS = 210e9
# The apex, two free rings and the supports: nodes, radius and height.
RINGS = ((1, 0.0, 7.0), (12, 6.94, 5.85), (24, 12.5, 3.0), (12, 15.89, 0.0))
INNER, MIDDLE, SUPPORTS = 1, 13, 37
# The sector of each free node, and its service load in kN.
SECTORS = "A" + "".join(3 * name for name in "BCDE") + "".join(6 * name for name in "FGHI")
SERVICE = np.array([60.0] + 12 * [30.0] + 24 * [10.0])

NODES = np.array(
    [
        (radius * np.cos(angle), radius * np.sin(angle), height)
        for count, radius, height in RINGS
        for angle in 2 * np.pi * np.arange(count) / count
    ]
)
# The two nodes of each bar, in the seven groups that share a cross-section.
GROUPS = (
    [(0, INNER + k) for k in range(12)],
    [(INNER + k, INNER + (k + 1) % 12) for k in range(12)],
    [(INNER + k, MIDDLE + 2 * k) for k in range(12)],
    [(INNER + k, MIDDLE + (2 * k + side) % 24) for k in range(12) for side in (-1, 1)],
    [(MIDDLE + k, MIDDLE + (k + 1) % 24) for k in range(24)],
    [(SUPPORTS + k, MIDDLE + 2 * k) for k in range(12)],
    [(SUPPORTS + k, MIDDLE + (2 * k + side) % 24) for k in range(12) for side in (-1, 1)],
)


def stiffness_per_area(bars: list[tuple[int, int]]) -> np.ndarray:
    """Of the free nodes' three directions each."""
    matrix = np.zeros((3 * len(NODES), 3 * len(NODES)))
    for start, end in bars:
        along = NODES[end] - NODES[start]
        length = np.linalg.norm(along)
        stretch = np.zeros(NODES.shape)
        stretch[start], stretch[end] = -along / length, along / length
        matrix += MODULUS / length * np.outer(stretch, stretch)
    return matrix[: 3 * SUPPORTS, : 3 * SUPPORTS]


STIFFNESSES = np.array([stiffness_per_area(bars) for bars in GROUPS])


def displacements(**inputs: float) -> dict[str, float]:
    """In mm, from the areas A1 to A7 in cm2 and the snow on a node of each sector in kN."""
    areas = 1e-4 * np.array([inputs[f"A{group}"] for group in range(1, 8)])
    forces = np.zeros((SUPPORTS, 3))
    forces[:, 2] = -1e3 * (SERVICE + [inputs[f"L{sector}"] for sector in SECTORS])
    moves = np.linalg.solve(np.tensordot(areas, STIFFNESSES, 1), forces.ravel())
    vertical = 1e3 * moves[2::3]
    return {"node 2": vertical[1], "lowest": vertical.min()}

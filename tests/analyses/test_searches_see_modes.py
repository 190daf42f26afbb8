"""A search finds the same worst case whatever the units of the modes, and the order of the inputs."""

import numpy as np
import pytest
from scipy.special import ndtr as N
from support.studies import known, normals, reference_study, study_data

from tailvine import Study, run


def test_a_quantile_search_ties_three_anchors_at_once():
    result = run(reference_study("three-anchors-quantile"), "a0")
    assert result.estimate == pytest.approx(-0.91, abs=0.02)
    assert result.verdict == "crossed"


@pytest.mark.parametrize(
    ("name", "crossing"),
    [
        ("two-modes-bearable", 0.107),
        pytest.param("three-anchors-bearable", 0.166, marks=pytest.mark.long),
    ],
)
def test_the_bearable_tau_is_not_above_a_known_crossing(name, crossing):
    result = run(reference_study(name))
    assert 0 < result.interval[0] <= result.estimate <= crossing


def system(seed, rescaled, pairs=()):
    """A lone part in series with three in parallel. With those tied, it has the second figure."""
    rng = np.random.default_rng(seed)
    lone, *parts = rng.uniform(4, 4.6), *rng.uniform(2.7, 3.1, 3)
    scales, units = 10 ** rng.uniform(-6, 6, (2, 4)) if rescaled else np.ones((2, 4))
    inputs = [own | {"std": float(unit)} for own, unit in zip(normals(4), units, strict=True)]
    margins = [
        f"{scale}*({beta} - x{i}/{unit})"
        for i, (scale, beta, unit) in enumerate(zip(scales, [lone, *parts], units, strict=True), 1)
    ]
    data = study_data(
        f"min({margins[0]}, max({', '.join(margins[1:])}))",
        [inputs[i] for i in (rng.permutation(4) if rescaled else range(4))],
        pairs,
        ("<=", 0),
        method="worst_case",
        measure="failure_probability",
        allowed_probability=2e-4,
        families=["gaussian"],
    )
    return Study(data), N(-lone) + N(-max(parts))


@pytest.mark.parametrize("rescaled", [False, True])
@pytest.mark.parametrize(
    "seed", [0, *(pytest.param(own, marks=pytest.mark.long) for own in range(1, 6))]
)
def test_units_and_order_change_neither_figure_nor_verdict(seed, rescaled):
    study, worst = system(seed, rescaled)
    result = run(study, seed=seed)
    assert result.estimate == pytest.approx(worst, rel=0.02)
    assert result.verdict == "crossed"


@pytest.mark.long
def test_a_statement_does_not_make_the_worst_case_found_worse():
    free, stated = (run(system(0, True, pairs)[0]) for pairs in ([], [known(2, 3, tau=0.6)]))
    assert stated.interval[0] <= free.interval[1]

import numpy as np
import pytest
from scipy import special
from support.studies import bounded, known, search, study_of, with_analysis

from tailvine import load_example, run


def grid(example, level, **options):
    return run(
        with_analysis(example, method="worst_case", quantile=level, strategy="grid", **options)
    )


def test_a_regular_grid_finds_the_interior_minimum():
    result = grid("non-monotone", 0.05, grid="regular", grid_size=21)
    assert sorted(result.arrays["grid_taus"][:, 0]) == pytest.approx(np.linspace(-1, 1, 21))
    assert result.details["pairs"][0]["tau"] == 0.5
    assert result.estimate == pytest.approx(-8.21, abs=0.006)


def test_the_vertices_find_the_ties_and_miss_the_interior():
    assert grid("additive", 0.1, grid="vertices").estimate == pytest.approx(-56, abs=0.002)
    assert grid("non-monotone", 0.05, grid="vertices").estimate == pytest.approx(-7.86, abs=0.006)


def test_a_latin_hypercube_on_random_structures():
    result = grid("portfolio-3", 0.5, grid_size=200, random_structures=2)
    assert result.details["grid_points"] == len(result.arrays["grid_values"]) == 600
    # Between the best single pair and the best of all Gaussian vines.
    assert -269 < result.estimate < -262.6


def test_a_grid_that_finds_nothing_worse_returns_the_stated_dependence():
    result = search("x1 + x2", 2, [bounded(1, 2, -0.9, 0)], strategy="grid", grid_size=10)
    assert result.details["pairs"] == ()
    assert result.estimate == result.details["baseline"]


@pytest.mark.parametrize(("size", "warned"), [(20, True), (100, False)])
def test_a_grid_with_fewer_points_than_corners_says_so(size, warned):
    result = search("x1 + x2 + x3 + x4", 4, strategy="grid", grid_size=size, budget=400_000)
    assert any("wide gaps among 6 pairs" in warning for warning in result.warnings) == warned


def test_a_regular_grid_over_too_many_pairs_names_the_mend():
    result = grid("portfolio-10", 0.5, grid="regular")
    assert result.status == "failed" and "latin_hypercube" in result.summary


def sweep(pairs=(), **options):
    options = {"families": ["gaussian"], "between": ["x1", "x2"], "points": 5, **options}
    return run(study_of("x1 + x2 + 0*x3", 3, pairs, method="tau_sweep", quantile=0.05, **options))


def test_the_gaussian_curve_is_the_closed_form():
    (curve,) = sweep().details["curves"]
    exact = special.ndtri(0.05) * np.sqrt(2 + 2 * np.sin(np.pi / 2 * np.linspace(-1, 1, 5)))
    assert curve["estimates"] == pytest.approx(exact, abs=0.01)


def test_all_families_meet_at_independence_and_at_the_bounds():
    result = run(load_example("portfolio-2"), "sweep")
    curves = {(c["family"], c["rotations"][0]): c["estimates"] for c in result.details["curves"]}
    assert len(curves) == 7
    for estimates in curves.values():
        assert [estimates[0], estimates[10]] == pytest.approx([-3.33, -3.11], abs=0.01)
        assert estimates[20] == pytest.approx(-2, abs=0.01)
    assert min(curves["gaussian", 0]) == pytest.approx(-3.61, abs=0.01)
    assert result.estimate < -3.6


def test_a_sweep_keeps_to_bounds_and_to_what_other_pairs_allow():
    assert sweep([bounded(1, 2, 0, 0.4)]).details["curves"][0]["taus"] == (0, 0.1, 0.2, 0.3, 0.4)
    result = sweep([known(1, 3, tau=0.7), known(2, 3, tau=0.7)])
    assert result.details["curves"][0]["taus"] == (0.5, 1)
    assert "rule out" in result.warnings[0]


def test_sweeping_a_known_pair_says_that_it_sets_the_statement_aside():
    result = sweep([known(1, 2, tau=0.2)])
    assert result.details["pairs"][0]["tau"] == 1
    assert "sets that statement aside" in result.warnings[0]

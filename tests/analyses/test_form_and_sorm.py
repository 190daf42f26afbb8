import numpy as np
import openturns as ot
import pytest
from scipy import special, stats
from support.studies import (
    by,
    known,
    normals,
    reference_study,
    reliability_problems,
    study_data,
    study_of,
)

from tailvine import InputError, Study, run

FAILS_LOW = ("<=", 0)


@pytest.mark.parametrize(
    ("loads", "beta", "probability", "papers_runs"),
    [
        ("independent", 4.4815, 3.706e-6, 219),
        ("gaussian", 4.2823, 9.249e-6, 219),
        ("gumbel", 3.2971, 4.884e-4, 108),
    ],
)
def test_form_on_the_trusses(loads, beta, probability, papers_runs):
    result = run(reference_study(f"truss-{loads}"), "form")
    assert result.details["beta"] == pytest.approx(beta, abs=5e-5)
    assert result.estimate == pytest.approx(probability, rel=2e-4)
    assert result.model_runs <= papers_runs and result.interval is None
    assert sum(result.details["design_points"][0]["importance"].values()) == pytest.approx(1)


@pytest.mark.parametrize(
    ("family", "betas"), [("gaussian", (1.2955, 1.2955)), ("frank", (1.2428, 1.1657))]
)
def test_the_conditioning_order_matters_unless_the_copula_is_gaussian(family, betas):
    study = reference_study(f"exponentials-{family}")
    results = [run(study, name) for name in ("form", "form-reversed")]
    assert [result.details["beta"] for result in results] == pytest.approx(betas, abs=5e-5)
    assert results[0].details["beta_range"] == pytest.approx(sorted(betas), abs=5e-5)
    assert bool(results[0].warnings) == (family == "frank")


def test_nataf_equals_rosenblatt_in_every_order_for_a_gaussian_copula():
    study = reference_study("truss-gaussian")
    results = [
        by(study, "form", **options)
        for options in ({"transform": "nataf"}, {"order": ["P4", "P3", "P6"]})
    ]
    assert [result.details["beta"] for result in results] == pytest.approx([4.2823] * 2, abs=5e-5)
    assert results[1].details["order"][:3] == ("P4", "P3", "P6")
    with pytest.raises(InputError, match="does not allow this order"):
        by(reference_study("truss-gumbel"), "form", order=["P4", "P3"])
    with pytest.raises(InputError, match="one Student copula"):
        by(reference_study("truss-gumbel"), "form", transform="nataf")


def test_generalised_nataf_is_exact_for_a_plane_in_student_space():
    inputs = [
        {"name": f"x{i}", "distribution": "student", "degrees_of_freedom": 4} for i in (1, 2, 3)
    ]
    matrix = [[1, 0.5, 0.2], [0.5, 1, -0.3], [0.2, -0.3, 1]]
    block = {
        "inputs": ["x1", "x2", "x3"],
        "kind": "copula",
        "matrix": matrix,
        "family": "student",
        "degrees_of_freedom": 4,
    }
    study = Study(study_data("x1 + x2 + x3", inputs, (), (">=", 30)) | {"correlations": [block]})
    exact = stats.t.sf(30 / np.sqrt(np.sum(matrix)), 4)
    assert by(study, "form", transform="nataf").estimate == pytest.approx(exact, rel=1e-5)
    second = by(study, "sorm", transform="nataf")
    assert second.estimate == pytest.approx(exact, rel=1e-4) and "Breitung" in second.summary
    assert by(study, "auto").estimate == pytest.approx(exact, rel=0.15)


def test_sorm_agrees_with_openturns():
    formula = "3 - x1 + 0.1*x2^2 - 0.04*x3^2 + 0.05*x2*x3"
    names = ["x1", "x2", "x3"]
    output = ot.CompositeRandomVector(
        ot.SymbolicFunction(names, [formula]), ot.RandomVector(ot.Normal(3))
    )
    solver = ot.AbdoRackwitz()
    solver.setStartingPoint([0.0] * 3)
    algorithm = ot.SORM(solver, ot.ThresholdEvent(output, ot.LessOrEqual(), 0.0))
    algorithm.run()
    ours = by(study_of(formula, 3, (), FAILS_LOW), "sorm").details
    for name in ("Breitung", "Hohenbichler", "Tvedt"):
        expected = getattr(algorithm.getResult(), f"getEventProbability{name}")()
        assert ours["approximations"][name.lower()] == pytest.approx(expected, rel=1e-4)
    assert ours["curvatures"][0] == pytest.approx(
        np.linalg.eigvalsh([[0.2, 0.05], [0.05, -0.08]]), abs=1e-5
    )


@pytest.mark.parametrize(
    ("name", "count"), [("four-branch", 4), ("rp75", 2), ("rp28", 2), ("rp35", 3), ("rp110", 2)]
)
def test_every_design_point_is_found_and_counted(name, count):
    result = by(reference_study(f"reliability/{name}"), "sorm")
    assert len(result.details["design_points"]) == count
    assert result.estimate == pytest.approx(reliability_problems()[name], rel=0.1)


def test_two_opposite_design_points_in_many_dimensions():
    result = by(study_of("3 - abs(x1 + x2 + x3 + x4 + x5)/sqrt(5)", 5, (), FAILS_LOW), "form")
    assert result.estimate == pytest.approx(2 * special.ndtr(-3), rel=1e-4)


@pytest.mark.parametrize("scale", [1, 3e7, 1e-9])
def test_unused_inputs_and_sizes_change_nothing(scale):
    used = [
        {"name": n, "distribution": "normal", "mean": m * scale, "std": scale}
        for n, m in (("R", 7), ("S", 2))
    ]
    alone, among = (
        by(study_of("R - S", inputs, (), FAILS_LOW), "form") for inputs in (used, normals(6) + used)
    )
    assert alone.details["beta"] == pytest.approx(5 / np.sqrt(2), abs=1e-6)
    assert (among.estimate, among.model_runs) == (alone.estimate, alone.model_runs)


def test_tied_inputs_reduce_the_dimension():
    result = by(study_of("6 - x1 + x2", 2, [known(1, 2, tau=-1)], FAILS_LOW), "sorm")
    assert (result.details["beta"], result.details["curvatures"]) == (pytest.approx(3), ((),))


def test_no_number_comes_from_a_search_that_found_or_reached_nothing():
    boxes = [
        {"name": n, "distribution": "uniform", "lower": low, "upper": low + 1}
        for n, low in (("a", 2), ("b", 0))
    ]
    for study, reason in (
        (study_of("a - b", boxes, (), FAILS_LOW), "No failure region was found"),
        (study_of("floor(x1 + x2) + 5", 2, (), FAILS_LOW), "did not converge"),
        (reference_study("reliability/rp63"), "does not suit this model"),
    ):
        result = by(study, "form")
        assert (result.status, result.estimate, result.details["beta"]) == ("failed", None, None)
        assert reason in result.summary


def test_form_steps_back_from_runs_without_a_value():
    result = by(study_of("sqrt(x1 + 2) - 0.1", 1, (), FAILS_LOW), "form")
    assert result.details["beta"] == pytest.approx(1.99, abs=1e-4) and result.failed_runs


def test_a_failing_median_gives_a_negative_beta_and_certain_failure_gives_one():
    result = by(study_of("x1 + x2 - 1", 2, (), FAILS_LOW), "form")
    assert (result.details["beta"], result.estimate) == pytest.approx(
        (-(0.5**0.5), special.ndtr(0.5**0.5))
    )
    assert by(study_of("-1 - x1^2 - x2^2", 2, (), FAILS_LOW), "form").estimate == 1

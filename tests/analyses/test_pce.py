import numpy as np
import pytest
from scipy import special
from support.studies import by, known, reference_study, study_of

from tailvine import run


@pytest.mark.parametrize(
    ("loads", "std"), [("independent", 0.00528), ("gaussian", 0.00564), ("gumbel", 0.00581)]
)
def test_the_moments_of_the_trusses(loads, std):
    result = run(reference_study(f"truss-{loads}"), "pce")
    assert result.model_runs == 1000
    assert result.details["mean"] == pytest.approx(0.07784, rel=1e-3)
    assert result.details["std"] == pytest.approx(std, rel=1e-2)


def test_ishigami_has_its_closed_form_indices():
    inputs = [
        {"name": f"x{i}", "distribution": "uniform", "lower": -np.pi, "upper": np.pi}
        for i in (1, 2, 3)
    ]
    details = by(
        study_of("sin(x1) + 7*sin(x2)^2 + 0.1*x3^4*sin(x1)", inputs), "pce", samples=300
    ).details
    first, second, joint = (1 + 0.1 * np.pi**4 / 5) ** 2 / 2, 49 / 8, 0.08 * np.pi**8 / 225
    total = first + second + joint
    assert details["std"] ** 2 == pytest.approx(total, rel=1e-3)
    expected = {
        "sobol_first": [first, second, 0],
        "sobol_total": [first + joint, second, joint],
        "shapley": [first + joint / 2, second, joint / 2],
    }
    for key, parts in expected.items():
        assert list(details[key].values()) == pytest.approx(np.array(parts) / total, abs=1e-3)


@pytest.mark.parametrize("order", [["x1"], ["x2"]])
def test_shapley_effects_hold_under_dependence_and_sobol_indices_are_explained(order):
    result = by(
        study_of("x1 + 2*x2", 2, [known(1, 2, parameters=[0.6])]), "pce", samples=50, order=order
    )
    # Var E[y | x1] = (1 + 1.2)^2 and Var E[y | x2] = (2 + 0.6)^2, of a total of 7.4.
    assert result.details["shapley"]["x1"] == pytest.approx(
        (2.2**2 + 7.4 - 2.6**2) / 2 / 7.4, abs=2e-3
    )
    assert result.details["sobol_first"][order[0]] == pytest.approx(
        {"x1": 2.2, "x2": 2.6}[order[0]] ** 2 / 7.4
    )
    assert "given those before it" in result.warnings[0]


def test_tied_inputs_share_their_effect_equally():
    details = by(study_of("x1 + 3*x2 + 4*x3", 3, [known(1, 2, tau=1)]), "pce", samples=50).details
    assert list(details["shapley"].values()) == pytest.approx([0.25, 0.25, 0.5], abs=2e-3)


def test_a_sparse_model_of_many_inputs_needs_few_runs():
    formula = "x1*x2 + x30^2 + 0*(" + " + ".join(f"x{i}" for i in range(3, 30)) + ")"
    details = by(study_of(formula, 30), "pce", samples=100).details
    assert (details["mean"], details["std"]) == pytest.approx((1, np.sqrt(3)))


def test_the_distribution_and_its_limits():
    result = by(study_of("2*x1", 1, (), (">=", 2)), "pce", samples=100, quantiles=[0.9])
    assert result.estimate == pytest.approx(special.ndtr(-1), abs=1e-4)
    assert result.details["quantiles"][0]["estimate"] == pytest.approx(
        2 * special.ndtri(0.9), abs=1e-3
    )
    assert "misses about" in by(study_of("sin(50*x1*x2)", 2), "pce", samples=100).warnings[0]
    assert by(study_of("3 + 0*x1", 1), "pce", samples=10).details["std"] == 0

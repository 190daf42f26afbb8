"""A balanced formula fails exactly where the formula does, whatever the units of its modes."""

import numpy as np
import pytest
from support.formulas import random_formula
from support.studies import study_of

from tailvine.problem.balancing import balanced, failure_modes
from tailvine.study.study import problem_of

POINTS = list(3 * np.random.default_rng(0).standard_normal((3, 4000)))


def problem(formula, limit=("<=", 0)):
    return problem_of(study_of(formula, 3, limit=limit))


def fails(own):
    outputs = own.model.evaluate(POINTS)
    return np.isfinite(outputs) & own.limit.fails(outputs)


@pytest.mark.parametrize("seed", range(200))
def test_the_failure_set_and_the_runs_without_a_value_are_kept(seed):
    rng = np.random.default_rng(seed)
    own = problem(random_formula(rng, ["x1", "x2", "x3"]), (rng.choice(["<=", ">="]), 0.37))
    assert np.array_equal(fails(balanced(own)), fails(own))
    valued = [np.isfinite(one.model.evaluate(POINTS)) for one in (own, balanced(own))]
    assert np.array_equal(*valued)
    if modes := failure_modes(own):
        assert np.array_equal(np.any([fails(mode) for mode in modes], axis=0), fails(own))


@pytest.mark.parametrize(
    ("formula", "expected", "modes"),
    [
        ("min(1e-6*(3 - x1), 1e6*max(2 - x2, 9*(1 - x3)))", "min(3 - x1, max(2 - x2, 1 - x3))", 2),
        ("where(x1 > 3.8, -1, 50 - 10*x2)", "min(3.8 - x1, 5 - x2)", 2),
        ("where(min(x1 > 2, x2 > 1), -1, 1)", "max(2 - x1, 1 - x2)", 0),
        ("1 - 2*(abs(x1 - 3) < 0.01)", "abs(x1 - 3) - 0.01", 0),
    ],
)
def test_each_margin_is_in_its_own_standard_deviations(formula, expected, modes):
    found, wanted = (
        own.model.evaluate(POINTS) for own in (balanced(problem(formula)), problem(expected))
    )
    assert found == pytest.approx(wanted, rel=0.02)
    assert len(failure_modes(problem(formula))) == modes


@pytest.mark.parametrize(
    "formula", ["3 - x1*x2", "9 - " + " - ".join(f"(x1 + {k}*x2 > 1)" for k in range(20))]
)
def test_a_single_margin_or_a_vast_tree_is_left_as_it_is(formula):
    own = problem(formula)
    assert balanced(own) is own

"""The checker takes nothing on trust, and a stored proof is checked again."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.special import ndtr as N
from support.proofs import grouped, proof_of
from support.studies import DATA, study_data

from tailvine import Project, Run, Study, load_project, replay, run, save_project
from tailvine.study.study import problem_of
from tailvine.worst_case.bounds.checker.check import checked, claim_of
from tailvine.worst_case.bounds.checker.claim import InvalidCertificate
from tailvine.worst_case.bounds.proposals import Proposals

FAILS = ("<=", 0)


def claim(data):
    return claim_of(problem_of(Study(data)), 1.0, 0.0, None, lambda: None)


def proposals(data):
    return Proposals(claim(data), 6.0, 1e6, 0, 0.001)


def scrambled(numbers, rng):
    return tuple(np.array(numbers) * rng.uniform(0, 1.2, len(numbers)))


def test_no_dual_functions_prove_less_than_the_truth():
    data, rng = study_data("7 - abs(x1 - x2)", 2, limit=FAILS), np.random.default_rng(0)
    genuine = checked(claim(data), proposals(data)._by_cells((0, 1)))
    assert genuine.bound <= 1.01 * 4 * N(-3.5)
    for _ in range(10):
        duals = {name: scrambled(own, rng) for name, own in genuine.cells.duals.items()}
        forged = replace(genuine, bound=0.0, cells=replace(genuine.cells, duals=duals))
        assert checked(claim(data), forged).bound >= 4 * N(-3.5)


def test_no_convex_function_proves_less_than_the_truth():
    data, rng = study_data("7 - x1 - x2", 2, limit=FAILS), np.random.default_rng(0)
    genuine = checked(claim(data), proposals(data)._by_sum([(0, 1)]))
    assert genuine.bound <= 1.05 * 2 * N(-3.5)
    for constant in np.linspace(-1e-3, 0, 10):
        plan = replace(genuine.sum, constant=constant, slopes=scrambled(genuine.sum.slopes, rng))
        assert checked(claim(data), replace(genuine, sum=plan)).bound >= 2 * N(-3.5)


@pytest.mark.parametrize("formula", ["7 - x1 - x2", "7 - x1*x2", "max(3 - x1, 3 - x2)"])
def test_a_certificate_for_independent_inputs_proves_nothing_without_the_group(formula):
    data = study_data(formula, 2, limit=FAILS)
    certificate = proof_of(grouped(data, [1]), 1e-9).certificate
    try:
        bound = checked(claim(data), certificate).bound
    except InvalidCertificate:
        bound = 1.0
    assert certificate.bound < 2 * N(-3.5) <= bound


@pytest.fixture(
    scope="module",
    params=[{}, {"quantile": 0.01}, {"quantile": 0.01, "measure": "shortfall"}],
    ids=["probability", "quantile", "shortfall"],
)
def stored(request, tmp_path_factory):
    data = study_data("9 - x1 - x2", 2, method="worst_case", strategy="any", **request.param)
    data["limit"] = {"failure": "<=", "threshold": 0, "allowed_probability": 0.01}
    path = tmp_path_factory.mktemp("proof") / "own.tailvine"
    save_project(Project(data, (Run(analysis="a", study=data, result=run(Study(data))),)), path)
    return load_project(path).runs[0]


def test_a_replay_confirms_the_stored_proof(stored):
    assert stored.result.details["conclusion"] == "passes"
    found = replay(stored)
    assert found.verdict == "identical"
    assert "The checker confirmed the proof" in found.summary


def test_a_replay_refutes_a_figure_that_the_certificate_does_not_prove(stored):
    genuine = stored.result
    proven = genuine.proven + 0.5 if genuine.quantile else genuine.proven / 2
    found = replay(replace(stored, result=replace(genuine, proven=proven)))
    assert found.verdict == "differs"
    assert found.summary.startswith("The stored proof does not stand")


def test_new_wording_of_the_same_figures_is_no_difference_between_releases(stored):
    earlier = replace(stored, result=replace(stored.result, summary="In other words."))
    assert replay(earlier).verdict == "differs"
    found = replay(replace(earlier, versions={**stored.versions, "tailvine": "0.2.0"}))
    assert found.verdict == "identical"
    assert "words it differently" in found.summary


def test_a_proof_that_an_earlier_release_stored_still_stands():
    (stored,) = load_project(DATA / "format-3-proof.tailvine").runs
    assert stored.result.details["conclusion"] == "passes"
    assert "The checker confirmed the proof" in replay(stored).summary

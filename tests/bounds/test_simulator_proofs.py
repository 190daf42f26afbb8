"""A simulator has a proof only where it is stated to be monotone, and no run says otherwise."""

import pytest
from scipy.special import ndtr as N
from support.proofs import grouped, proof_of
from support.simulators import python_study, trusted

WORST = 2 * N(-2)
UNSOUND = pytest.mark.parametrize(
    ("body", "worse", "reason"),
    [
        ("4 - x1 - x2", ("high", None), "state for x2 whether a high or a low value is worse"),
        ("4 - x1 + x2", ("high", "high"), "contradict"),
        ("5 - x1 - abs(x2)", ("high", "high"), "contradict"),
    ],
    ids=["not stated", "wrong side", "two sides"],
)


def simulator(body, worse, vectorized, **analysis):
    source = f"def f(x1, x2):\n    return {body}\n"
    data = python_study(source, 2, ("<=", 0), {"vectorized": vectorized}, **analysis).to_dict()
    for entry, side in zip(data["inputs"], worse, strict=True):
        entry.update({"worse": side} if side else {})
    return data


def costly_result(body, worse):
    options = {"strategy": "any", "measure": "failure_probability", "allowed_probability": 0.1}
    return trusted(simulator(body, worse, False, method="worst_case", budget=300, **options))


@pytest.mark.parametrize(("groups", "worst"), [([], WORST), ([[1]], N(-(8**0.5)))])
def test_a_vectorised_simulator_is_proved_closely(groups, worst):
    data = grouped(simulator("4 - x1 + x2", ("high", "low"), True), *groups)
    assert worst <= proof_of(data, worst).figure <= 1.05 * worst


def test_a_quantile_of_a_costly_simulator_is_proved():
    proven = proof_of(simulator("4 - x1 + x2", ("high", "low"), False), 0.0, WORST).figure
    assert -0.3 <= proven <= 0


def test_a_costly_simulator_passes_within_its_budget():
    result = costly_result("4 - x1 - x2", ("high", "high"))
    assert result.model_runs <= 300
    assert WORST <= result.details["proven"] <= 1.25 * WORST
    assert result.details["conclusion"] == "passes"
    assert "monotone in each input as stated" in result.details["proof"]


@UNSOUND
def test_the_proof_of_a_vectorised_simulator_tests_the_statement(body, worse, reason):
    proof = proof_of(simulator(body, worse, True), WORST)
    assert proof.figure is None
    assert reason in proof.obstacle


@UNSOUND
def test_without_a_sound_statement_the_question_stays_open(body, worse, reason):
    found = costly_result(body, worse).details
    assert (found["proven"], found["conclusion"]) == (None, "open")
    assert reason in found["proof"]

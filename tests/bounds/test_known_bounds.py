"""Proven figures against worst cases that are known in closed form."""

import math

import pytest
from scipy import optimize, stats
from scipy.special import ndtr as N
from support.proofs import grouped, proof_of
from support.studies import known, normals, reference_study, study_data

from tailvine import load_example

FAILS = ("<=", 0)


def system(formula, inputs, *groups, **keys):
    return grouped(study_data(formula, inputs, limit=FAILS, **keys), *groups)


def inputs_like(count, **marginal):
    return [{"name": f"x{i}", **marginal} for i in range(1, count + 1)]


MAKAROV_AND_FRECHET = {
    "a sum": (system("7 - x1 - x2", 2), 2 * N(-3.5)),
    "two sides": (system("7 - abs(x1 - x2)", 2), 4 * N(-3.5)),
    "series in three units": (
        system("min(3 - x1, 1000*(3.5 - x2), 1e-3*(4 + x3))", 3),
        N(-3) + N(-3.5) + N(-4),
    ),
    "parallel in three units": (system("max(3 - x1, 1000*(3.5 - x2), 1e-3*(2 + x3))", 3), N(-3.5)),
    "series across groups": (
        system("min(1 - x1, 1000*(1.5 - x2), 1.2 - x3, 2 - x4)", 4, [1, 2]),
        1 - (1 - N(-1) - N(-1.5)) * (1 - N(-1.2) - N(-2)),
    ),
    "parallel across groups": (
        system("max(2 - x1, 1000*(2.5 - x2), 1.2 - x3, 2 - x4)", 4, [1, 2]),
        N(-2.5) * N(-2),
    ),
    "redundant series": (
        system("max(min(2 - x1, 1000*(2.5 - x2)), min(2.2 - x3, 2 - x4))", 4, [1, 2]),
        (N(-2) + N(-2.5)) * (N(-2) + N(-2.2)),
    ),
    "independent inputs": (system("8 - x1 - x2 - x3 - x4", 4, [1], [2], [3]), N(-4)),
}


@pytest.mark.parametrize("case", MAKAROV_AND_FRECHET)
def test_a_sharp_bound_is_met(case):
    data, worst = MAKAROV_AND_FRECHET[case]
    assert worst <= proof_of(data, worst).figure <= 1.05 * worst


@pytest.mark.parametrize(
    ("data", "worst", "ratio"),
    [
        (reference_study("beam-groups").to_dict(), 4.1e-5, 1.25),
        (load_example("truss-unknown").to_dict(), 0.0435, 1.05),
        (reference_study("column-groups").to_dict(), 2.18e-3, 5.92 / 2.18),
    ],
    ids=["beam", "truss", "column"],
)
def test_the_reference_studies_are_proved_closely(data, worst, ratio):
    assert worst <= proof_of(data, worst).figure <= ratio * worst


@pytest.mark.parametrize(
    ("formula", "worst"),
    [
        ("min(abs(x1 - 0.3) - 1e-4, 9 - x2)", N(0.3001) - N(0.2999)),
        ("5 - x2 - 1e3*exp(-((x1 - 1)/1e-4)^2)", 4e-4 * stats.norm.pdf(1)),
        ("where(abs(x1 + x2 - 0.5) < 1e-6, -1, 1)", 2 * N(-0.25)),
        ("sqrt(x1 + 3) + 20 - x2", N(-3)),
        ("1/(x1 - 1)^2 - 0*x2 + log(4 - x2)^2", N(-4)),
    ],
    ids=["band", "spike", "thin diagonal", "no value", "no value at a logarithm"],
)
def test_nothing_narrow_or_without_a_value_slips_through(formula, worst):
    assert proof_of(system(formula, 2), 1e-9).figure >= worst


def test_a_value_on_the_threshold_is_a_failure():
    flags = inputs_like(3, distribution="bernoulli", probability=0.01)
    assert 0.015 <= proof_of(system("2 - x1 - x2 - x3", flags), 0.015).figure <= 0.0158


def test_a_group_as_stated_keeps_its_own_law():
    data = system("6 - x1 - x2 - x3", 3, [1, 2], pairs=[known(1, 2, tau=1 / 3)])
    data["groups"][0]["dependence"] = "as_stated"
    assert N(-3) <= proof_of(data, N(-3)).figure <= 1.2 * N(-3)


def test_counts_keep_their_law():
    block = {"name": "n", "distribution": "multinomial", "total": 20, "probabilities": [0.5, 0.5]}
    inputs = [*normals(1), {"name": "n1", "distribution": "count"}]
    data = system("16 + 0.1*x1 - n1", inputs) | {"counts": [block | {"inputs": ["n1"]}]}
    exact = sum(stats.binom.pmf(k, 20, 0.5) * N(10 * (k - 16)) for k in range(21))
    assert exact <= proof_of(data, exact).figure <= 1.2 * exact


@pytest.mark.parametrize(("level", "sign"), [(0.01, -1), (0.999, 1)])
def test_a_quantile_meets_makarov(level, sign):
    worst = sign * 2 * stats.norm.isf(min(level, 1 - level) / 2)
    proven = proof_of(study_data("x1 + x2", 2), worst, level).figure
    assert 1 <= proven / worst <= 1.005


def test_a_quantile_across_groups_is_that_of_its_probability():
    def beyond(value):
        return 1 - (1 - 2 * N(-value)) * (1 - N(-value))

    worst = optimize.brentq(lambda value: beyond(value) - 0.01, 0, 9)
    proven = proof_of(grouped(study_data("max(x1, x2, x3)", 3), [3]), worst, 0.99).figure
    assert 1 <= proven / worst <= 1.01


@pytest.mark.parametrize(("groups", "std"), [([], 6), ([[3]], math.sqrt(18))])
def test_a_shortfall_is_that_of_tied_groups(groups, std):
    worst = std * stats.norm.pdf(stats.norm.isf(0.01)) / 0.01
    data = grouped(study_data("x1 - 2*x2 + 3*x3", 3), *groups)
    assert 1 <= proof_of(data, worst, 0.99, "shortfall").figure / worst <= 1.005
    assert 1 <= proof_of(data, -worst, 0.01, "shortfall").figure / -worst <= 1.005


@pytest.mark.parametrize(
    "data",
    [
        study_data("x1*x2 + sin(x1)", 2),
        study_data(
            "x1 + x2",
            [
                *normals(1),
                {
                    "name": "x2",
                    "distribution": "student",
                    "location": 0,
                    "scale": 1,
                    "degrees_of_freedom": 1.5,
                },
            ],
        ),
    ],
    ids=["no sum", "no variance"],
)
def test_a_shortfall_without_a_proof_says_what_has_one(data):
    proof = proof_of(data, 5, 0.99, "shortfall")
    assert proof.figure is None
    assert "sum of inputs of finite variance" in proof.obstacle


@pytest.mark.parametrize("formula", ["min(9 - x1, 9 - x2, 0)", "min(9 - x1 - x2, -1)"])
def test_a_mode_that_fails_whatever_the_inputs_counts_in_full(formula):
    assert proof_of(system(formula, 2, [1]), 0.5).figure == 1

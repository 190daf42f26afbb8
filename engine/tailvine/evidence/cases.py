"""The reference cases: an analysis, and figures that are known without Tailvine."""

import math
from collections.abc import Callable
from statistics import NormalDist
from typing import Any, NamedTuple

from tailvine.analyses.result import Result
from tailvine.measurements.fitting import fit
from tailvine.measurements.measurements import Measurements
from tailvine.storage.examples import load_example

Data = dict[str, Any]

_CLOSED = "closed form"
_INDEPENDENT = "computed independently with SciPy, pyvinecopulib or mpmath"
_SEARCHED = "the best of an independent search; a worse case also passes"
_TORRE = "Torre, Marelli, Embrechts and Sudret, table 10"
_SAMPLED = "an independent Monte Carlo run of 1e7 points"
_Z = NormalDist()


class Check(NamedTuple):
    """It passes within `tolerance` of `expected`, or with `or_lower` anywhere below that."""

    quantity: str
    read: Callable[[Result], float | None]
    expected: float
    tolerance: float
    source: str
    or_lower: bool = False


class Case(NamedTuple):
    title: str
    study: Callable[[], Data]
    analysis: Data
    checks: list[Check]


def _example(name: str, **changes: Any) -> Callable[[], Data]:
    return lambda: load_example(name).to_dict() | changes


def _small(formula: str, laws: list[Data], **more: Any) -> Callable[[], Data]:
    inputs = [{"name": f"x{i}", **law} for i, law in enumerate(laws, start=1)]
    return lambda: {"format": 1, "model": {"formula": formula}, "inputs": inputs, **more}


def _fitted_to_its_sample(name: str) -> Data:
    model = load_example(name)
    sample = Measurements(dict(zip(model.marginals, model.sample(5000).T, strict=True)))
    return fit(sample).study(model).to_dict()


def _uniform(low: float) -> Data:
    return {"distribution": "uniform", "lower": low, "upper": low + 1}


def _estimate(result: Result) -> float | None:
    return result.estimate


def _key(name: str) -> Callable[[Result], float | None]:
    return lambda result: result.details[name]


def _rung(index: int) -> Callable[[Result], float | None]:
    return lambda result: result.details["rungs"][index]["estimate"]


def _probability(expected: float, share: float, source: str) -> Check:
    return Check("failure probability", _estimate, expected, share * expected, source)


def _form(example: str, beta: float) -> Case:
    return Case(
        f"{example}, FORM",
        _example(example),
        {"method": "form"},
        [Check("beta", _key("beta"), beta, 2e-4, _INDEPENDENT)],
    )


def _greedy(example: str, stated: float, worst: float, tolerance: float) -> Case:
    checks = [
        Check("quantile as stated", _key("baseline"), stated, tolerance, _INDEPENDENT),
        Check("worst quantile", _estimate, worst, tolerance, _INDEPENDENT),
    ]
    return Case(f"{example}, greedy search", _example(example), {}, checks)


_NORMAL = {"distribution": "normal", "mean": 0, "std": 1}
_PRECISE = {"method": "auto", "target_cov": 0.02}
_GAUSSIAN = {"families": ["gaussian"]}

# A sampled figure may miss by four of its standard errors, and by the rounding of the expected one.
CASES = (
    _form("truss-independent", 4.4815),
    _form("truss-gaussian", 4.2823),
    _form("truss-gumbel", 3.2971),
    _form("exponentials-gaussian", 1.2955),
    _form("exponentials-frank", 1.2428),
    Case(
        "truss-gumbel, auto",
        _example("truss-gumbel"),
        _PRECISE,
        [_probability(5.1e-4, 0.1, _SAMPLED)],
    ),
    Case(
        "truss-gumbel, polynomial chaos",
        _example("truss-gumbel"),
        {"method": "pce"},
        [
            Check("mean", _key("mean"), 0.07784, 3e-5, _INDEPENDENT),
            Check("std", _key("std"), 0.00581, 6e-5, _INDEPENDENT),
        ],
    ),
    Case(
        "exponentials-frank, Monte Carlo",
        _example("exponentials-frank"),
        {"method": "monte_carlo"},
        [_probability(0.10384, 0.012, _INDEPENDENT)],
    ),
    Case(
        "d-vine, Monte Carlo",
        _example("d-vine"),
        {"method": "monte_carlo"},
        [_probability(0.0499, 0.02, _INDEPENDENT)],
    ),
    Case(
        "d-vine, fitted to 5,000 of its points",
        lambda: _fitted_to_its_sample("d-vine"),
        {"method": "monte_carlo"},
        [_probability(0.0499, 0.2, _INDEPENDENT)],
    ),
    Case(
        "a sum of two normals, eight stds out, auto",
        _small("(x1 + x2)/sqrt(2)", [_NORMAL] * 2, limit={"failure": ">=", "threshold": 8}),
        _PRECISE,
        [_probability(math.erfc(8 / math.sqrt(2)) / 2, 0.08, _CLOSED)],
    ),
    _greedy("additive", -40.7, -56.0, 0.1),
    _greedy("non-monotone", -7.34, -8.21, 0.03),
    _greedy("portfolio-2", -3.11, -3.61, 0.015),
    _greedy("known-pairs", -4.03, -5.62, 0.02),
    Case(
        "flood, greedy search",
        _example("flood"),
        {"method": "worst_case", "quantile": 0.05, **_GAUSSIAN},
        [
            Check("quantile as stated", _key("baseline"), 9.08, 0.01, _INDEPENDENT),
            Check("worst quantile", _estimate, 6.21, 0.04, _SEARCHED, or_lower=True),
        ],
    ),
    Case(
        "portfolio-3, ladder",
        _example("portfolio-3"),
        {"method": "ladder", "quantile": 0.5, "worst": "lowest", **_GAUSSIAN},
        [
            Check("median as stated", _rung(0), -242.8, 0.5, _INDEPENDENT),
            Check("median with every free pair", _rung(2), -268, 1.3, _SEARCHED, or_lower=True),
            Check(
                "median under any dependence",
                _rung(3),
                -518.9,
                2.6,
                "an independent rearrangement of 16,384 rows",
            ),
        ],
    ),
    Case(
        "four uniforms, any dependence",
        _small("x1 + x2 + x3 + x4", [_uniform(0)] * 4),
        {"method": "worst_case", "strategy": "any", "quantile": 0.9},
        [Check("highest quantile of the sum", _estimate, 4 * (1 + 0.9) / 2, 0.002, _CLOSED)],
    ),
    Case(
        "two normals with tau up to 0.3, shortfall",
        _small("x1 + x2", [_NORMAL] * 2, pairs=[{"between": ["x1", "x2"], "tau_bounds": [0, 0.3]}]),
        {"method": "worst_case", "measure": "shortfall", "quantile": 0.95, **_GAUSSIAN},
        [
            Check(
                "worst shortfall",
                _estimate,
                _Z.pdf(_Z.inv_cdf(0.95)) / 0.05 * math.sqrt(2 + 2 * math.sin(0.15 * math.pi)),
                0.01,
                _CLOSED,
            )
        ],
    ),
    Case(
        "only-rho, synthesis",
        _example("only-rho"),
        {"method": "synthesis"},
        [
            _probability(6.29e-3, 0.02, _INDEPENDENT),
            Check("ratio", _key("ratio"), 6.29e-3 / 6.5e-4, 0.3, _INDEPENDENT),
        ],
    ),
    Case(
        "two ordered uniforms, Monte Carlo",
        _small(
            "x2 - x1",
            [_uniform(0), _uniform(1 / 32)],
            pairs=[{"between": ["x1", "x2"], "ordered": True}],
            limit={"failure": "<=", "threshold": 0},
        ),
        {"method": "monte_carlo"},
        [
            Check("share out of order", _estimate, 0, 0, "by definition"),
            Check("mean difference", _key("mean"), 1 / 32, 1.3e-4, _CLOSED),
        ],
    ),
    Case(
        "500 items in 50 cells, none above 19",
        lambda: {"format": 1, "counts": [{"name": "items", "total": 500, "cells": 50}]},
        {"method": "rectangle", "at_most": 19},
        [
            Check(
                "probability",
                _estimate,
                0.85272698525816941,
                1e-11,
                "Lebrun (2013), table 7.3, in exact arithmetic",
            )
        ],
    ),
    Case(
        "dome, a Python model, FORM",
        _example("dome"),
        {"method": "form"},
        [_probability(2.53e-5, 0.05, _TORRE)],
    ),
)

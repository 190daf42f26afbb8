"""The reference cases: an analysis, and figures that are known without Tailvine."""

import math
from collections.abc import Callable
from statistics import NormalDist
from typing import Any, NamedTuple

from tailvine.evidence import sources
from tailvine.evidence.reference_simulators import bar_study, tank_study
from tailvine.measurements.fitting import fit
from tailvine.measurements.measurements import Measurements
from tailvine.results.result import Result
from tailvine.storage.examples import load_example

Data = dict[str, Any]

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
    # Of a simulator's case: what a pass shows, and what it does not.
    covers: str = ""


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


def _form(example: str, beta: float, copula: str) -> Case:
    return Case(
        f"{example}, FORM",
        _example(example),
        {"method": "form"},
        [Check("beta", _key("beta"), beta, 2e-4, sources.design_point(copula))],
    )


def _greedy(
    example: str, stated: tuple[float, str], worst: tuple[float, str], tolerance: float
) -> Case:
    checks = [
        Check("quantile as stated", _key("baseline"), stated[0], tolerance, stated[1]),
        Check("worst quantile", _estimate, worst[0], tolerance, worst[1]),
    ]
    return Case(f"{example}, greedy search", _example(example), {}, checks)


def _tank(title: str, is_co_simulation: bool, decay: float, source: str, covers: str) -> Case:
    return Case(
        f"a tank, {title}, FORM",
        lambda: tank_study(is_co_simulation),
        {"method": "form"},
        [Check("beta", _key("beta"), -(1 + 0.7 + decay) / math.hypot(0.08, 0.06), 2e-4, source)],
        f"It covers reading and unpacking the archive, setting a state and a parameter through FMPy, {covers} "
        "and reading the output, in worker processes. Tailvine supplies the FMI functions itself, so it does "
        "not cover loading an FMU's own compiled library, or any FMU of yours.",
    )


_NORMAL = {"distribution": "normal", "mean": 0, "std": 1}
_PRECISE = {"method": "auto", "target_cov": 0.02}
_GAUSSIAN = {"families": ["gaussian"]}

# A sampled figure may miss by four of its standard errors, and by the rounding of the expected one.
CASES = (
    _form("truss-independent", 4.4815, "indep"),
    _form("truss-gaussian", 4.2823, "gaussian, 0.141"),
    _form("truss-gumbel", 3.2971, "gumbel, 1.1"),
    _form("exponentials-gaussian", 1.2955, "gaussian, 0.5"),
    _form("exponentials-frank", 1.2428, "frank, 10"),
    Case(
        "truss-gumbel, auto",
        _example("truss-gumbel"),
        _PRECISE,
        [_probability(5.1e-4, 0.1, sources.TRUSS_LAW)],
    ),
    Case(
        "truss-gumbel, polynomial chaos",
        _example("truss-gumbel"),
        {"method": "pce"},
        [
            Check("mean", _key("mean"), 0.07784, 3e-5, sources.TRUSS_MEAN),
            Check("std", _key("std"), 0.00581, 6e-5, sources.TRUSS_LAW),
        ],
    ),
    Case(
        "exponentials-frank, Monte Carlo",
        _example("exponentials-frank"),
        {"method": "monte_carlo"},
        [_probability(0.10384, 0.012, sources.FRANK)],
    ),
    Case(
        "d-vine, Monte Carlo",
        _example("d-vine"),
        {"method": "monte_carlo"},
        [_probability(0.0499, 0.02, sources.D_VINE)],
    ),
    Case(
        "d-vine, fitted to 5,000 of its points",
        lambda: _fitted_to_its_sample("d-vine"),
        {"method": "monte_carlo"},
        [_probability(0.0499, 0.2, sources.D_VINE)],
    ),
    Case(
        "a sum of two normals, eight stds out, auto",
        _small("(x1 + x2)/sqrt(2)", [_NORMAL] * 2, limit={"failure": ">=", "threshold": 8}),
        _PRECISE,
        [_probability(math.erfc(8 / math.sqrt(2)) / 2, 0.08, sources.FAR_TAIL)],
    ),
    _greedy("additive", (-40.7, sources.ADDITIVE), (-56.0, sources.ADDITIVE_TIED), 0.1),
    _greedy(
        "non-monotone", (-7.34, sources.quantile(0.05, 2)), (-8.21, sources.lowest(0.05)), 0.03
    ),
    _greedy("portfolio-2", (-3.11, sources.quantile(0.5, 2)), (-3.61, sources.lowest(0.5)), 0.015),
    _greedy("known-pairs", (-4.03, sources.KNOWN_PAIRS), (-5.62, sources.KNOWN_PAIRS_WORST), 0.02),
    Case(
        "flood, greedy search",
        _example("flood"),
        {"method": "worst_case", "quantile": 0.05, **_GAUSSIAN},
        [
            Check("quantile as stated", _key("baseline"), 9.08, 0.01, sources.quantile(0.05, 8)),
            Check("worst quantile", _estimate, 6.21, 0.04, sources.FLOOD_TIED, or_lower=True),
        ],
    ),
    Case(
        "portfolio-3, ladder",
        _example("portfolio-3"),
        {"method": "ladder", "quantile": 0.5, "worst": "lowest", **_GAUSSIAN},
        [
            Check("median as stated", _rung(0), -242.9, 0.5, sources.quantile(0.5, 3)),
            Check(
                "median with every free pair", _rung(2), -268.7, 1.3, sources.DENSE, or_lower=True
            ),
            Check("median under any dependence", _rung(3), -518.9, 2.6, sources.REARRANGED),
        ],
    ),
    Case(
        "four uniforms, any dependence",
        _small("x1 + x2 + x3 + x4", [_uniform(0)] * 4),
        {"method": "worst_case", "strategy": "any", "quantile": 0.9},
        [Check("highest quantile of the sum", _estimate, 4 * (1 + 0.9) / 2, 0.002, sources.MIXED)],
    ),
    Case(
        "two normals, a proof",
        _small("x1 + x2", [_NORMAL] * 2, limit={"failure": ">=", "threshold": 7}),
        {"method": "worst_case", "strategy": "any", "measure": "failure_probability"},
        [
            Check(f"{key} probability", _key(key), 2 * _Z.cdf(-3.5), 5e-6, sources.MAKAROV)
            for key in ("attained", "proven")
        ],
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
                sources.SHORTFALL,
            )
        ],
    ),
    Case(
        "only-rho, synthesis",
        _example("only-rho"),
        {"method": "synthesis"},
        [
            _probability(6.28e-3, 0.02, sources.CLAYTON),
            Check("ratio", _key("ratio"), 9.68, 0.3, sources.CLAYTON_RATIO),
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
            Check("share out of order", _estimate, 0, 0, sources.IN_ORDER),
            Check("mean difference", _key("mean"), 1 / 32, 1.3e-4, sources.ORDERED_MEAN),
        ],
    ),
    Case(
        "500 items in 50 cells, none above 19",
        lambda: {"format": 1, "counts": [{"name": "items", "total": 500, "cells": 50}]},
        {"method": "rectangle", "at_most": 19},
        [Check("probability", _estimate, 0.85272698525816941, 1e-11, sources.RECTANGLE)],
    ),
    Case(
        "dome, a Python model, FORM",
        _example("dome"),
        {"method": "form"},
        [_probability(2.53e-5, 0.05, sources.DOME)],
        "It covers a Python function with several outputs, in worker processes. The paper shows the dome's "
        "geometry only as a figure, so the example's is a reconstruction.",
    ),
    Case(
        "a bar, an external solver, FORM",
        bar_study,
        {"method": "form"},
        [
            Check(
                "beta",
                _key("beta"),
                (math.log(200) - 7 + 2) / math.hypot(0.08, 0.06),
                2e-4,
                sources.BAR,
            )
        ],
        "It covers filling a template in fixed columns, starting a program in a fresh folder and reading its "
        "output file. The program is Tailvine itself, so it does not cover any solver of yours.",
    ),
    _tank(
        "an FMU for FMI 2 co-simulation",
        True,
        2000 * math.log(1 - 2 * 0.0005),
        sources.TANK_STEPPED,
        "taking each of its own 2,000 steps",
    ),
    _tank(
        "an FMU for FMI 3 model exchange",
        False,
        -2,
        sources.TANK_INTEGRATED,
        "integrating its equation, which has no events,",
    ),
)

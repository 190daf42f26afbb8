"""The reference cases of `verify`: their sources, and those that run a solver or an FMU."""

import math
from decimal import Decimal

import numpy as np
import pytest
from scipy import stats
from support import sources as s

from tailvine import verify
from tailvine.evidence import qualification
from tailvine.evidence.cases import CASES

Z = stats.norm()
# For each case, its figures in the order of its checks.
WORKED_OUT = {
    "truss-independent, FORM": lambda: [s.truss_beta("indep")],
    "truss-gaussian, FORM": lambda: [s.truss_beta("gaussian", 0.141)],
    "truss-gumbel, FORM": lambda: [s.truss_beta("gumbel", 1.1)],
    "exponentials-gaussian, FORM": lambda: [s.exponentials_beta("gaussian", 0.5)],
    "exponentials-frank, FORM": lambda: [s.exponentials_beta("frank", 10)],
    "truss-gumbel, auto": lambda: [s.truss_law()[0]],
    "truss-gumbel, polynomial chaos": lambda: [50000 * s.WEIGHTS.sum(), s.truss_law()[1]],
    "exponentials-frank, Monte Carlo": lambda: [s.frank_probability()],
    "d-vine, Monte Carlo": lambda: [s.d_vine_probability()],
    "d-vine, fitted to 5,000 of its points": lambda: [s.d_vine_probability()],
    "a sum of two normals, eight stds out, auto": lambda: [Z.cdf(-8)],
    "additive, greedy search": lambda: [s.additive_quantile(), 140 * (0.1 - 0.5)],
    "non-monotone, greedy search": lambda: [
        s.non_monotone(s.sobol(2)),
        s.lowest_of_one_pair(s.non_monotone),
    ],
    "portfolio-2, greedy search": lambda: [
        s.portfolio_2(s.sobol(2)),
        s.lowest_of_one_pair(s.portfolio_2),
    ],
    "known-pairs, greedy search": lambda: [3**0.5 * Z.ppf(0.01), (1 + 2**0.5) * Z.ppf(0.01)],
    "flood, greedy search": lambda: [
        np.quantile(s.freeboard(s.sobol(8)), 0.05),
        s.freeboard([0.95, 0.05, 0.95, 0.05, 0.05, 0.05, 0.95, 0.05]),
    ],
    "portfolio-3, ladder": lambda: [
        s.portfolio_3(s.sobol(3)),
        s.portfolio_3_gaussian(),
        s.portfolio_3_rearranged(),
    ],
    "four uniforms, any dependence": lambda: [4 * stats.uniform(0.9, 0.1).mean()],
    "two normals, a proof": lambda: [2 * Z.sf(3.5)] * 2,
    "two normals with tau up to 0.3, shortfall": lambda: [
        (2 + 2 * math.sin(0.3 * math.pi / 2)) ** 0.5 * stats.truncnorm(Z.ppf(0.95), np.inf).mean()
    ],
    "only-rho, synthesis": lambda: [
        highest := s.clayton_probability(180),
        highest / s.clayton_probability(0),
    ],
    "two ordered uniforms, Monte Carlo": lambda: [0, stats.uniform(1 / 32).mean() - 0.5],
    "500 items in 50 cells, none above 19": lambda: [s.no_cell_above(500, 50, 19)],
    "a bar, an external solver, FORM": lambda: [Z.isf(stats.lognorm(0.1, 0, math.e**5).sf(200))],
    "a tank, an FMU for FMI 2 co-simulation, FORM": lambda: [
        Z.isf(stats.lognorm(0.1, 0, math.exp(1.7) * 0.999**2000).sf(1))
    ],
    "a tank, an FMU for FMI 3 model exchange, FORM": lambda: [
        Z.isf(stats.lognorm(0.1, 0, math.exp(1.7) * math.exp(-2)).sf(1))
    ],
}


# The dome's figure is a paper's, and cannot be worked out.
@pytest.mark.parametrize(
    "case", [case for case in CASES if not case.title.startswith("dome")], ids=lambda c: c.title
)
def test_each_expected_figure_is_what_its_source_gives_to_the_last_digit_shown(case):
    for check, figure in zip(case.checks, WORKED_OUT[case.title](), strict=True):
        digit = 10.0 ** Decimal(repr(float(check.expected))).as_tuple().exponent
        assert check.expected == pytest.approx(figure, rel=1e-11, abs=digit / 2), check.quantity


def test_a_solver_and_both_kinds_of_fmu_are_verified_with_no_program_installed(
    tmp_path, monkeypatch
):
    monkeypatch.setenv("PATH", str(tmp_path))
    record = verify(only=["solver", "FMU"])
    assert [check["passed"] for check in record.checks] == [True] * 3
    text = record.save(tmp_path / "record.html").read_text("utf-8")
    assert "does not cover any solver of yours" in text
    assert text.count("own compiled library") == 2


def test_the_fmu_case_fails_if_the_step_is_doubled(monkeypatch):
    case = next(case for case in CASES if "co-simulation" in case.title)
    data = case.study()
    data["model"]["time_step"] = 0.001
    monkeypatch.setattr(qualification, "CASES", [case._replace(study=lambda: data)])
    (check,) = verify().checks
    assert not check["passed"] and check["obtained"] == pytest.approx(3.02, abs=1e-3)

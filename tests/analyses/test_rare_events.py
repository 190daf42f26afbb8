import threading

import numpy as np
import pytest
from scipy import integrate, special, stats
from support.studies import by, reference_study, reliability_problems, study_of

from tailvine import InputError, load_example, run

PROBLEMS = reliability_problems()
SAMPLERS = ["auto", "importance_sampling", "subset", "cross_entropy"]
FAILS_LOW = ("<=", 0)


def assert_agrees(result, truth):
    """Within twice the 95 % interval, on the log scale."""
    low, high = result.interval
    assert low**2 / result.estimate <= truth <= high**2 / result.estimate


def test_auto_on_the_reliability_problems():
    results = {name: run(reference_study(f"reliability/{name}")) for name in PROBLEMS}
    assert {name: result.estimate for name, result in results.items()} == pytest.approx(
        PROBLEMS, rel=0.15
    )
    runs = [result.model_runs for result in results.values()]
    assert np.median(runs) <= 5000 and max(runs) <= 100_000
    for result in results.values():
        assert sum(stage["runs"] for stage in result.details["stages"]) == result.model_runs


@pytest.mark.parametrize(
    ("method", "name"),
    [("auto", "rp35"), ("auto", "rp25"), ("subset", "rp107"), ("importance_sampling", "rp8")],
)
@pytest.mark.long
def test_the_intervals_cover(method, name):
    """A short form of the benchmark. At a true 95 %, fewer than 25 of 30 has a chance of 0.3 %."""
    study = reference_study(f"reliability/{name}")
    intervals = [by(study, method, seed).interval for seed in range(30)]
    assert sum(low <= PROBLEMS[name] <= high for low, high in intervals) >= 25


@pytest.mark.parametrize(
    ("formula", "inputs", "truth"),
    [
        # A region that the output does not lead to.
        ("where(x3 > 3.7, -1, 4.5 - x1 + 0*x2)", 3, special.ndtr(-3.7) + special.ndtr(-4.5)),
        ("where(x1 + x2 > 5, -1, 1)", 2, special.ndtr(-5 / np.sqrt(2))),
        ("20 - x1^2 - x2^2 - x3^2", 3, stats.chi2.sf(20, 3)),
        ("12.5 - abs(x1*x2)", 2, 2 * integrate.quad(special.k0, 12.5, 60, epsabs=0)[0] / np.pi),
        (
            "4 - max(" + ", ".join(f"x{i}" for i in range(1, 11)) + ")",
            10,
            1 - special.ndtr(4) ** 10,
        ),
        ("max(2 - x1, 2 - x2, 2 - x3)", 3, special.ndtr(-2) ** 3),
    ],
    ids=["hidden", "flat", "shell", "four lobes", "ten planes", "corner"],
)
def test_auto_on_other_kinds_of_failure_region(formula, inputs, truth):
    result = by(study_of(formula, inputs, (), FAILS_LOW), "auto")
    assert result.estimate == pytest.approx(truth, rel=0.15) and result.model_runs <= 100_000


@pytest.mark.parametrize("method", SAMPLERS)
@pytest.mark.parametrize(
    ("name", "truth"),
    [
        ("far-tail", 3.109e-15),
        ("exponentials-frank", 0.10384),
        ("exponentials-gaussian", 0.08718),
        ("truss-gumbel", 5.1e-4),
        ("reliability/four-branch", 0.002223),
    ],
)
def test_every_sampler_on_the_reference_values(method, name, truth):
    assert_agrees(by(reference_study(name), method), truth)


@pytest.mark.parametrize("method", SAMPLERS[:3])
def test_runs_without_a_value_give_a_range_from_all_safe_to_all_failed(method):
    result = by(study_of("where(x2 > 2, sqrt(-1), 2.5 - x1)", 2, (), FAILS_LOW), method)
    safe = special.ndtr(-2.5) * special.ndtr(2)
    assert result.details["failure_range"] == pytest.approx(
        (safe, safe + special.ndtr(-2)), rel=0.25
    )
    assert result.failed_runs and "range" in result.summary


@pytest.mark.parametrize("method", ["auto", "subset"])
def test_a_flat_output_ends_with_an_upper_bound_and_says_what_it_saw(method):
    result = by(study_of("1 + 0*x1", 1, (), FAILS_LOW), method)
    assert result.estimate == 0 < result.interval[1] < 1e-3
    assert "is below" in result.summary and len(result.warnings) == 2


def test_subset_passes_over_steps():
    assert_agrees(
        by(study_of("floor(x1 + x2) + 5", 2, (), FAILS_LOW), "subset"),
        special.ndtr(-4 / np.sqrt(2)),
    )


@pytest.mark.parametrize("method", SAMPLERS)
@pytest.mark.parametrize("budget", [1, 150, 1500, 7000])
def test_the_budget_is_kept(method, budget):
    result = by(reference_study("reliability/rp28"), method, budget=budget)
    assert result.model_runs <= budget
    assert (
        result.details.get("stop_reason") == "target_cov"
        or result.status == "failed"
        or result.warnings
    )


def test_a_stopped_run_keeps_its_estimate_so_far():
    cancel = threading.Event()
    study = study_of("3 - x1", 1, (), FAILS_LOW, target_cov=1e-4)
    result = run(
        study,
        None,
        lambda progress: progress.partial and progress.partial.estimate and cancel.set(),
        cancel,
    )
    assert (result.method, result.status) == ("auto", "stopped")
    assert_agrees(result, special.ndtr(-3))


def test_these_methods_need_a_limit():
    with pytest.raises(InputError, match="needs a limit"):
        study_of("x1", 1, method="auto")


def test_the_comparison_of_the_trusses():
    result = run(load_example("truss-gumbel"), "comparison")
    found = {case["dependence"]: case["estimate"] for case in result.details["cases"]}
    assert found == pytest.approx(
        {"independent": 1.6e-5, "gaussian": 3.6e-5, "stated": 5.1e-4}, rel=0.2
    )
    assert result.estimate == found["stated"]
    assert result.model_runs == sum(case["model_runs"] for case in result.details["cases"])


def test_a_comparison_with_the_worst_found():
    result = by(study_of("x1 + x2", 2, (), (">=", 6)), "comparison", of="form", worst_quantile=0.99)
    assert [case["beta"] for case in result.details["cases"]] == pytest.approx([6 / np.sqrt(2), 3])
    assert result.details["cases"][1]["pairs"][0]["tau"] == 1


def test_a_comparison_keeps_the_warnings_of_its_search():
    stepped = study_of("floor(x1) + floor(x2)", 2, (), (">=", 2))
    result = by(stepped, "comparison", of="monte_carlo", samples=1000, worst_quantile=0.9)
    assert any(w.startswith("Worst found: The output is flat") for w in result.warnings)

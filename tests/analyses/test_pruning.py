"""The greedy search's other way to a vine: screen all pairs, tune many, and drop the weakest."""

import threading
from itertools import combinations

import numpy as np
import pytest
from scipy import special
from support.studies import by, known, pair_names, search, study_of

from tailvine import Study, load_example, run
from tailvine.problem.context import Context
from tailvine.study.study import problem_of
from tailvine.worst_case.objective import Objective
from tailvine.worst_case.sampling.screening import TAUS, screens

MEDIAN = {"quantile": 0.5, "worst": "lowest", "families": ["gaussian"]}


@pytest.mark.parametrize(("level", "worst"), [(0.1, "lowest"), (0.9, "highest")])
def test_one_sample_gives_the_bad_share_under_every_pair_and_tau(level, worst):
    weights, pairs = np.array([1, -2, 1.5, 1]), list(combinations(range(4), 2))
    problem = problem_of(study_of("x1 - 2*x2 + 1.5*x3 + x4", 4))
    context = Context(problem, 0, None, 1, lambda _: None, threading.Event())
    *_, screen = screens(context, Objective(level, worst), range(4), pairs, 8192)
    products = [weights[i] * weights[j] for i, j in pairs]
    variances = 1 + 2 * np.outer(products, np.sin(np.pi / 2 * TAUS)) / (weights @ weights)
    exact = special.ndtr(special.ndtri(0.1) / np.sqrt(variances)) - 0.1
    # Cells of a sixteenth blur a copula by a little.
    assert np.all(np.abs(screen.gains - exact) <= 4 * screen.errors + 0.1 * np.abs(exact))
    assert context.model_runs == 32 * 8192


def test_where_ties_do_the_harm_the_steps_are_those_of_the_plain_order():
    formula = "x1 + 2*x2 + 3*x3 + 4*x4"
    usual, plain = (search(formula, 4, max_pairs=2, prune=own) for own in (True, False))
    assert usual.details["steps"] == plain.details["steps"]
    assert usual.model_runs - plain.model_runs < 100_000


def test_a_pruned_vine_keeps_the_statements_and_the_budget():
    statements = [known(1, 2, tau=0.3), known(3, 6, "independent")]
    study = Study(load_example("portfolio-6").to_dict() | {"pairs": statements})
    result = by(study, "worst_case", max_pairs=2, budget=9_000_000, **MEDIAN)
    taus = study.with_dependence(result.details["pairs"]).vine.tau_matrix()
    assert (taus[0, 1], taus[2, 5]) == pytest.approx((0.3, 0), abs=1e-6)
    assert {"x5", "x6"} in pair_names(result)
    assert result.model_runs <= 9_000_000


def test_pruning_gives_the_same_numbers_on_one_and_four_threads():
    analysis = {"name": "a", "method": "worst_case", "max_pairs": 4, "budget": 9_000_000, **MEDIAN}
    study = Study(load_example("portfolio-6").to_dict() | {"analyses": [analysis]})
    stages = set()
    result = run(study, None, lambda progress: stages.add(progress.stage), workers=1)
    assert "Testing the pruned vine" in stages and not any("Step" in stage for stage in stages)
    assert result == run(study, workers=4)


def test_with_several_families_the_steps_run_too_and_the_ladder_climbs_on():
    options = {**MEDIAN, "families": ["gaussian", "clayton"], "max_pairs": 5, "budget": 30_000_000}
    result = by(load_example("portfolio-6"), "ladder", **options)
    _, few, every, _ = result.details["rungs"]
    # In the plain order, five Gaussian pairs reach -537; all fifteen reach -549.
    assert every["estimate"] <= min(few["estimate"], -548) and few["estimate"] < -544
    assert len(few["pairs"]) <= 5 and result.model_runs <= 30_000_000

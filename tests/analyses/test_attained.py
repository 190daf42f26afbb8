"""The worst law found that keeps the groups and the statements: its figure, and the law itself."""

import threading
from concurrent.futures import ThreadPoolExecutor
from itertools import combinations

import numpy as np
import pytest
from scipy import special, stats
from support.studies import bounded, known, reference_study, study_data

from tailvine import Study
from tailvine.problem.context import Context
from tailvine.study.study import problem_of
from tailvine.worst_case.modes.frame import frames
from tailvine.worst_case.objective import Objective
from tailvine.worst_case.rearrangement.across_groups import worst_law
from tailvine.worst_case.rearrangement.attained import keeping_statements
from tailvine.worst_case.rearrangement.search import any_dependence
from tailvine.worst_case.rearrangement.tail_law import TailLaw
from tailvine.worst_case.search import Search
from tailvine.worst_case.space import SearchSpace

sf, isf = stats.norm.sf, stats.norm.isf
POINTS = 200_000
ROOF = [
    {"name": "x1", "distribution": "lognormal", "mean": 34, "cov": 0.05},
    {"name": "x2", "distribution": "gumbel", "mean": 10, "std": 3},
    {"name": "x3", "distribution": "gumbel", "mean": 5, "std": 3},
]
ROOF_PAIRS = [known(1, 2, "independent"), known(1, 3, "independent"), bounded(2, 3, 0, 0.4)]


def margin(formula, inputs, groups=(), pairs=(), as_stated=()):
    listed = [
        {"inputs": [f"x{i}" for i in group], "dependence": dependence}
        for dependence, own in (("unknown", groups), ("as_stated", as_stated))
        for group in own
    ]
    return Study(study_data(formula, inputs, pairs, ("<=", 0)) | {"groups": listed})


def search_of(study, level=None, shortfall=False, best=False, budget=None, seed=0, executor=None):
    problem = problem_of(study)
    workers = 2 if executor else 1
    context = Context(problem, seed, executor, workers, lambda _: None, threading.Event())
    objective = Objective.of_probability(problem.limit)
    if level:
        objective = Objective.of_quantile(problem.limit, level, None)
    if shortfall:
        objective = objective._replace(measure="shortfall", weighted=True)
    space = SearchSpace(context, problem.statements, ["gaussian"])
    return Search(context, objective.best_case() if best else objective, space, budget)


def rearranged(search):
    stated = search.live_figure(search.context.problem.stated.edges)
    return any_dependence(search, stated, stated)


def attained(study, **options):
    search = search_of(study, **options)
    return keeping_statements(search, rearranged(search))


def law_and_sample(study, **options):
    """What was found, and the inputs' scores and the outputs in a plain sample of its law."""
    search, problem = search_of(study, budget=600_000, **options), problem_of(study)
    start = search.live_figure(problem.stated.edges).estimate
    ways = frames(problem, problem.statements, search.pilot.order)
    found = worst_law(search, ways, start, search.sizes.runs_left)
    points = np.random.default_rng(0).standard_normal((len(found.law.used), POINTS))
    coordinates, frame = found.law.coordinates(points), found.law.frame
    outputs = problem.model.evaluate(frame.inputs(coordinates))
    return found, np.array(frame.scores(coordinates)), outputs


def assert_standard_normal(scores):
    assert stats.kstest(scores, "norm").pvalue > 1e-5
    for side in (-1, 1):
        count = int(np.sum(side * scores > isf(0.002)))
        assert stats.binomtest(count, len(scores), 0.002).pvalue > 1e-5


def assert_independent(one, other):
    """On cells that resolve both tails."""
    edges = special.ndtri([0, 0.02, 0.1, 0.3, 0.7, 0.9, 0.98, 1])
    counts = np.histogram2d(one, other, [edges, edges])[0]
    assert stats.chi2_contingency(counts).pvalue > 1e-5


def test_the_beam_attains_more_than_its_tied_loads_at_no_further_cost():
    search = search_of(reference_study("beam-groups"))
    found = rearranged(search)
    runs, law = search.context.model_runs, keeping_statements(search, found)
    assert search.context.model_runs == runs
    assert (found.kind, law.estimate, law.interval) == ("attained", found.estimate, found.interval)
    assert 4.05e-5 < law.interval[0] < law.interval[1] < min(4.15e-5, 1.02 * law.interval[0])
    assert (law.law, law.remarks) == ("G, Q and W are high together", ())


def test_the_column_attains_more_than_its_tied_groups():
    law = attained(reference_study("column-groups"))
    assert 2.2e-3 < law.estimate < 5.92e-3
    assert law.law == "P and M are high together, and b and h are low together"


def test_without_groups_it_is_the_end_of_the_bracket_that_is_reached():
    law = attained(Study(reference_study("beam-groups").to_dict() | {"groups": []}))
    assert law.interval == (law.estimate, law.estimate)
    assert law.estimate == pytest.approx(2.53e-3, rel=2e-3)
    assert law.law == "R is low while G, Q and W are high"


def systems(p):
    """Formulas and groups whose worst probability is p, by Makarov's and Fréchet's bounds."""

    def pair(chance):
        return 2 * isf(chance / 2)

    either, both = pair(1 - (1 - p) ** 0.5), pair(p**0.5)
    return {
        "series inside": (f"min({pair(p / 4)} - x1 - x2, 1e3*({pair(0.75 * p)} - x3 + x4))", [[5]]),
        "series across": (f"min({either} - x1 - x2, 1e3*({either} - x3 + x4))", [[1, 2]]),
        "parallel inside": (f"max({pair(p)} - x1 - x2, 1e3*({isf(2 * p)} - x3))", [[5]]),
        "parallel across": (f"max({both} - x1 - x2, 1e3*({both} - x3 - x4))", [[1, 2]]),
    }


@pytest.mark.parametrize("p", [0.2, pytest.param(1e-3, marks=pytest.mark.long), 1e-6])
@pytest.mark.parametrize("name", systems(0.1))
def test_systems_in_mixed_units_meet_their_sharp_bounds(name, p):
    formula, groups = systems(p)[name]
    law = attained(margin(formula, 5, groups))
    assert 0.98 * p < law.estimate < 1.005 * p


def test_beside_a_nearly_constant_resistance_the_tails_are_mixed():
    study = margin("7 + 0.001*x3 - x1 - x2", 3, [[3]])
    assert attained(study).estimate == pytest.approx(2 * sf(3.5), rel=0.025)
    assert attained(study, level=0.01).estimate == pytest.approx(7 - 2 * isf(0.005), abs=0.015)


def test_the_worst_and_the_best_shortfall_of_a_sum_are_those_of_ties():
    study, mean = margin("9 - x1 - x2 - x3", 3, [[3]]), stats.norm.pdf(isf(0.01)) / 0.01
    for best, spread in ((False, 5**0.5), (True, 1)):
        law = attained(study, level=0.01, shortfall=True, best=best)
        assert law.estimate == pytest.approx(9 - spread * mean, abs=0.01)


def test_the_best_case_of_a_series_system_is_its_likeliest_mode():
    law = attained(margin("min(3 - x1, 1e3*(3.2 + x2), 9 - x3)", 3, [[3]]), best=True)
    assert law.estimate == pytest.approx(sf(3), rel=0.01)


@pytest.mark.parametrize("name", ["bounded-tau", "tau-near-zero"])
def test_a_bound_on_tau_does_little_for_a_rare_event(name):
    law = attained(reference_study(name))
    assert law.estimate == pytest.approx(2 * sf(3.5), rel=0.005)
    assert law.law.endswith(
        "of S and W occur together, the higher of one with the lower of the other, and the rest is as stated"
    )
    assert "tail coefficient" in law.remarks[0]


def test_the_roof_fails_within_its_statements():
    law = attained(margin("x1 - x2 - x3", ROOF, pairs=ROOF_PAIRS), level=0.01)
    assert law.interval[1] < -0.10


@pytest.mark.parametrize(
    "pair",
    [
        known(1, 2, "gumbel", tau=0.3),
        known(1, 2, "independent"),
        bounded(1, 2, 0, 0.3, families=["frank"]),
        {"between": ["x1", "x2"], "spearman": 0.5},
        bounded(1, 2, 1, 1),
    ],
)
def test_a_pair_of_which_more_than_tau_is_stated_is_not_rearranged(pair):
    assert attained(margin("3 - x1 - x2", 2, pairs=[pair]), level=0.05) is None


def test_a_known_pair_keeps_its_law_while_a_third_input_follows_it():
    # At tau 1/3 the pair's sum has the variance 3, which gives Makarov's bound for the whole.
    study = margin("6 - x1 - x2 - x3", 3, pairs=[known(1, 2, tau=1 / 3)])
    found, scores, _ = law_and_sample(study)
    splits = np.linspace(0, 6, 601)
    sharp = np.min(sf(splits / 3**0.5) + sf(6 - splits))
    assert found.figure.estimate == pytest.approx(sharp, rel=0.02)
    assert_independent(scores[0], (scores[1] - scores[0] / 2) / 0.75**0.5)


KEPT = {
    "groups": margin("7 - x1 - x2 - x3 + x4", 4, [[1, 2]]),
    "modes": margin("min(4 - x1 - x2, 1e3*(4 - x2 + x3)) + 0.1*x4", 4, [[4]]),
    "roof": margin("x1 - x2 - x3 - 2", ROOF, pairs=ROOF_PAIRS),
    "against its bounds": margin("2 + x1 - x2", 2, pairs=[bounded(1, 2, 0.3, 0.5)]),
    "two-sided": margin("3 - abs(x1 - x2)", 2, pairs=[bounded(1, 2, 0.2, 0.2)]),
    "a loop": margin(
        "3 - x1 - x2 - x3",
        3,
        pairs=[bounded(1, 2, 0.3, 0.4), bounded(1, 3, -0.1, 0.1), bounded(2, 3, 0, 0)],
    ),
    "a bound on a known pair": margin(
        "5 - x1 - x2 - x3", 3, pairs=[known(1, 2, "clayton", tau=0.3), bounded(2, 3, -0.05, 0.05)]
    ),
    "as stated": margin(
        "7 - x1 - x2 - x3 - x4", 4, pairs=[known(3, 4, "joe", tau=0.4)], as_stated=[[3, 4]]
    ),
}


@pytest.mark.parametrize(
    ("name", "best"), [*((name, False) for name in KEPT), ("a loop", True), ("groups", True)]
)
def test_the_law_keeps_all_that_is_stated_and_a_plain_sample_of_it_gives_its_figure(name, best):
    found, scores, outputs = law_and_sample(KEPT[name], best=best)
    problem = problem_of(KEPT[name])
    for own in scores:
        assert_standard_normal(own)
    for pair in combinations(range(problem.dimension), 2):
        if not any(set(pair) <= set(group.members) for group in problem.groups) and any(
            set(pair) & set(group.members) for group in problem.groups
        ):
            assert_independent(*scores[list(pair)])
    for statement in problem.statements:
        # Four standard errors of a sampled tau.
        tau = stats.kendalltau(*scores[list(statement.pair)]).statistic
        assert statement.span.low - 0.007 <= tau <= statement.span.high + 0.007
        if statement.copula and statement.copula.is_independent:
            assert_independent(*scores[list(statement.pair)])
    plain = stats.binomtest(int(np.sum(outputs <= 0)), POINTS).proportion_ci(0.9999)
    assert plain.low <= found.figure.interval[1] and found.figure.interval[0] <= plain.high


def test_the_formula_for_tau_holds_for_any_rows():
    rng = np.random.default_rng(0)
    weights, sides = 0.6 * rng.dirichlet(np.ones(7)), rng.integers(-1, 2, (3, 7)).astype(float)
    correlations = np.array([[1, 0.5, -0.3], [0.5, 1, 0], [-0.3, 0, 1]])
    law = TailLaw.stacked(weights, sides, rng.random((3, 7)))
    law = law._replace(base=np.linalg.cholesky(correlations))
    scores = law.scores(rng.standard_normal(POINTS), rng.standard_normal((3, POINTS)))
    constant, factor = law.tau_terms()
    taus = constant + factor * np.arcsin(correlations) / (np.pi / 2)
    for i, j in combinations(range(3), 2):
        assert stats.kendalltau(scores[i], scores[j]).statistic == pytest.approx(
            taus[i, j], abs=0.007
        )


def test_inside_groups_any_dependence_ignores_the_pairs_and_says_so():
    pairs = [bounded(1, 2, -0.5, -0.4, families=["frank"])]
    found = rearranged(search_of(margin("7 + 0.001*x3 - x1 - x2", 3, [[3]], pairs)))
    assert found.estimate == pytest.approx(2 * sf(3.5), rel=0.025)
    assert any("ignored" in warning for warning in found.warnings)


def test_counts_keep_their_total_while_other_inputs_are_rearranged():
    counts = [{"name": name, "distribution": "count"} for name in "ab"]
    data = study_data("7 + 9*(a + b - 4) - x1 - x2", 2, limit=("<=", 0))
    block = {
        "name": "n",
        "distribution": "multinomial",
        "total": 4,
        "inputs": ["a", "b"],
        "cells": 2,
    }
    study = Study(data | {"inputs": data["inputs"] + counts, "counts": [block]})
    assert attained(study).estimate == pytest.approx(2 * sf(3.5), rel=0.01)


@pytest.mark.long
def test_the_intervals_cover_and_the_budget_holds():
    # Tied inputs are the worst, so every seed measures the same probability.
    study, covered = margin("max(3 - x1, 2 - x2, 1 - x3)", 3, [[3]]), 0
    for seed in range(30):
        search = search_of(study, budget=40_000, seed=seed)
        low, high = keeping_statements(search, rearranged(search)).interval
        covered += low <= sf(3) * sf(1) <= high
        assert search.context.model_runs <= 40_000
    assert covered >= 25


def test_with_no_runs_left_it_falls_back_on_the_stated_law_and_says_so():
    search = search_of(reference_study("bounded-tau"), budget=40_000)
    found = rearranged(search)
    search.sizes.allow(100 - int(search.sizes.runs_left))
    law = keeping_statements(search, found)
    assert (law.estimate, law.interval) == (found.baseline, found.baseline_interval)
    assert "too few runs" in law.remarks[0]


@pytest.mark.parametrize("level", [None, 0.05])
def test_a_small_budget_holds(level):
    search = search_of(KEPT["roof"], level, budget=40_000)
    assert keeping_statements(search, rearranged(search)).law.startswith("the highest")
    assert search.context.model_runs <= 40_000


def test_threads_change_nothing():
    study = reference_study("column-groups")
    with ThreadPoolExecutor(2) as executor:
        assert attained(study, budget=200_000, executor=executor) == attained(study, budget=200_000)


@pytest.mark.long
def test_fifty_inputs_in_ten_groups_meet_the_bound_of_their_series_system():
    groups, most = [range(i, i + 5) for i in range(1, 51, 5)], 5 * stats.norm.pdf(isf(1e-5)) / 1e-5
    modes = [
        f"{10 ** (k % 4)}*({most} - {' - '.join(f'x{i}' for i in group)})"
        for k, group in enumerate(groups)
    ]
    law = attained(margin(f"min({', '.join(modes)})", 50, groups))
    assert law.estimate == pytest.approx(1e-4, rel=0.02)

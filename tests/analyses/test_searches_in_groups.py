"""No search links two groups, and each reaches the worst case inside them."""

import math
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings, strategies as st
from scipy import stats
from support.studies import bounded, by, known, reference_study, study_data

from tailvine import InputError, Study, run
from tailvine.study import problem_of


def grouped_study(formula, count, groups, pairs=(), limit=None, as_stated=(), **analysis):
    """Each group is the numbers of its inputs."""
    entries = [
        {
            "inputs": [f"x{i}" for i in own],
            "dependence": "as_stated" if own in as_stated else "unknown",
        }
        for own in groups
    ]
    return Study(study_data(formula, count, pairs, limit, **analysis) | {"groups": entries})


@st.composite
def cases(draw):
    homes = draw(st.lists(st.integers(0, 2), min_size=4, max_size=6))
    groups = [[i for i, home in enumerate(homes, 1) if home == own] for own in sorted(set(homes))]
    as_stated = groups[: draw(st.integers(0, 1))]
    pairs = [
        known(*own[:2], "clayton", tau=0.3)
        if own in as_stated or draw(st.booleans())
        else bounded(*own[:2], -0.2, 0.4)
        for own in groups
        if len(own) > 1 and draw(st.booleans())
    ]
    terms = [f"{draw(st.sampled_from([1, -1, 0.5]))} * x{i}" for i in range(1, len(homes) + 1)]
    return " + ".join([*terms, "0.5 * x1 * x4"]), len(homes), groups, pairs, as_stated


@pytest.mark.parametrize("strategy", ["greedy", "dense", "grid"])
@settings(max_examples=8)
@given(case=cases())
def test_no_found_vine_links_two_groups_or_moves_one_that_is_as_stated(strategy, case):
    formula, count, groups, pairs, as_stated = case
    options = {"strategy": strategy, "quantile": 0.05, "families": ["gaussian"], "budget": 400_000}
    options |= {"grid_size": 20} if strategy == "grid" else {}
    study = grouped_study(
        formula, count, groups, pairs, as_stated=as_stated, method="worst_case", **options
    )
    result = run(study)
    assert result.status == "ok"
    homes = {f"x{i}": own for own in groups for i in own}
    for pair, role in zip(result.pairs, result.pair_roles, strict=True):
        home, *others = (homes[name] for name in (*pair["between"], *pair.get("given", ())))
        assert all(own is home for own in others)
        assert role == "stated" or home not in as_stated
    for first, second in combinations(range(count), 2):
        if homes[f"x{first + 1}"] is not homes[f"x{second + 1}"]:
            assert result.implied_tau[first][second] == 0
    assert problem_of(study.with_dependence(result.pairs)).groups == problem_of(study).groups


def test_the_beam_reaches_its_tied_value():
    result = by(reference_study("beam-groups"), "worst_case", strategy="dense")
    assert result.estimate == pytest.approx(4.05e-5, rel=0.01)
    assert result.allowed_probability == pytest.approx(stats.norm.sf(3.8))


def test_many_inputs_are_tied_in_their_worse_directions():
    formula = " + ".join(f"{(-1) ** i} * x{i}" for i in range(1, 13))
    groups = [[1, 2, 3, 4], [5, 6, 7, 8]]
    options = {"method": "worst_case", "target_beta": 3, "families": ["gaussian"]}
    result = run(grouped_study(formula, 12, groups, limit=(">=", 24), **options))
    assert result.estimate == pytest.approx(stats.norm.sf(24 / math.sqrt(3 * 16)), rel=0.02)
    assert [abs(step.pair["tau"]) for step in result.steps] == [1] * 9


def test_the_quick_pass_keeps_bounds_and_a_budget():
    groups = [[1, 2, 3], [4, 5, 6], [7, 8, 9], [10, 11, 12]]
    pairs = [bounded(*pair, 0, 0.3) for pair in combinations(groups[0], 2)]
    options = {"quantile": 0.05, "families": ["gaussian"], "budget": 3_000_000}
    formula = " + ".join(f"x{i}" for i in range(1, 13))
    result = run(grouped_study(formula, 12, groups, pairs, method="worst_case", **options))
    spread = math.sqrt(27 + 3 + 6 * math.sin(0.15 * math.pi))
    assert result.estimate == pytest.approx(spread * stats.norm.ppf(0.05), rel=0.02)
    assert np.array(result.implied_tau)[np.triu_indices(3, 1)].max() <= 0.3 + 1e-6
    assert result.model_runs <= 3_000_000


def test_bearable_tau_moves_only_the_pairs_of_unknown_groups():
    options = {"method": "bearable_tau", "target_beta": 2.5, "families": ["gaussian"]}
    study = grouped_study(
        "x1 + x2 + x3 + x4", 4, [[1, 2], [3, 4]], (), (">=", 5.5), [[3, 4]], **options
    )
    result = run(study)
    rho = ((5.5 / 2.5) ** 2 - 4) / 2
    assert result.estimate == pytest.approx(2 / math.pi * math.asin(rho), abs=0.015)
    assert [set(pair["between"]) for pair in result.pairs] == [{"x1", "x2"}]
    assert "(beta 2.50)" in result.summary


@pytest.mark.parametrize(("between", "as_stated"), [(["x1", "x3"], []), (["x1", "x2"], [[1, 2]])])
def test_a_sweep_refuses_a_pair_that_the_groups_settle(between, as_stated):
    options = {"method": "tau_sweep", "between": between, "quantile": 0.05}
    with pytest.raises(InputError, match="The groups settle the dependence"):
        grouped_study("x1 + x2 + x3", 3, [[1, 2]], as_stated=as_stated, **options)


def test_a_comparison_keeps_the_groups_in_its_worst_case():
    options = {"method": "comparison", "of": "form", "worst_quantile": 0.95}
    result = run(grouped_study("x1 + x2 + x3", 3, [[1, 2]], limit=(">=", 6), **options))
    indices = [case["reliability_index"] for case in result.details["cases"]]
    assert indices == pytest.approx([6 / math.sqrt(3), 6 / math.sqrt(5)], abs=1e-3)

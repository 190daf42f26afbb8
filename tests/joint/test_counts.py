"""Discrete inputs, blocks of counts and their rectangular probabilities."""

import math
from itertools import product

import mpmath
import numpy as np
import pytest
from hypothesis import given, settings, strategies as st
from scipy import stats
from support.studies import by, normals, study_data, study_of

from tailvine import InputError, Marginal, Study, run
from tailvine.joint.counts.rectangle import rectangle
from tailvine.study.counts import block_of


@pytest.mark.parametrize(
    ("block", "bounds", "exact"),
    [
        (
            {"total": 200, "probabilities": [0.2, 0.35, 0.15, 0.3]},
            {"at_most": [30, 80, 40, 50]},
            4.7845094658028809e-6,
        ),
        ({"total": 500, "cells": 50}, {"at_most": 19}, 0.85272698525816941),
        ({"total": 500, "cells": 50}, {"at_least": 4, "at_most": 19}, 0.5202664925927609),
        ({"total": 12, "cells": 12}, {"at_most": 2}, 0.31263218876647252),
        (
            {"total": 300, "cells": 300},
            {"at_most": 1},
            float(mpmath.factorial(300) / mpmath.mpf(300) ** 300),
        ),
        (
            {"total": 10**6, "cells": 2},
            {"at_most": [495_000, 10**6]},
            stats.binom.cdf(495_000, 10**6, 0.5),
        ),
    ],
)
def test_the_multinomial_references(block, bounds, exact):
    analysis = {"name": "a", "method": "rectangle", **bounds}
    result = run(Study({"format": 1, "counts": [{"name": "b", **block}], "analyses": [analysis]}))
    assert result.estimate == pytest.approx(exact, rel=1e-11, abs=0)


_WEIGHT = {
    "hypergeometric": lambda size, k: math.comb(int(size), k),
    "polya": lambda shape, k: math.gamma(shape + k) / math.gamma(shape) / math.factorial(k),
}


@settings(max_examples=200)
@given(st.sampled_from(list(_WEIGHT)), st.integers(1, 12), st.booleans(), st.data())
def test_the_other_laws_agree_with_enumeration(law, total, central, data):
    def three(values):
        return data.draw(st.lists(values, min_size=3, max_size=3))

    sizes = three(st.integers(4, 20) if law == "hypergeometric" else st.floats(0.05, 20))
    weights = [1, 1, 1] if central else three(st.floats(0.05, 20))
    least, most = three(st.integers(0, 3)), three(st.integers(0, 12))
    cases = {
        counts: math.prod(
            _WEIGHT[law](s, k) * w**k for s, w, k in zip(sizes, weights, counts, strict=True)
        )
        for counts in product(range(total + 1), repeat=3)
        if sum(counts) == total
    }
    inside = sum(
        w for c, w in cases.items() if all(map(lambda a, k, b: a <= k <= b, least, c, most))
    )
    key = "sizes" if law == "hypergeometric" else "shapes"
    block = block_of(
        {"name": "b", "distribution": law, "total": total, key: sizes, "weights": weights}, ()
    )
    found = math.exp(rectangle(block, least, most).log_probability)
    assert found == pytest.approx(inside / sum(cases.values()), rel=1e-11, abs=0)


@pytest.mark.parametrize(
    ("entry", "peer"),
    [
        (
            {"distribution": "hypergeometric", "sizes": [30_000, 900_000]},
            stats.hypergeom(930_000, 30_000, 20_000),
        ),
        ({"distribution": "polya", "shapes": [0.3, 2]}, stats.betabinom(20_000, 0.3, 2)),
    ],
)
def test_a_large_total_of_two_cells(entry, peer):
    found = rectangle(block_of({"name": "b", "total": 20_000, **entry}, ()), [0, 0], [600, 20_000])
    assert math.exp(found.log_probability) == pytest.approx(peer.cdf(600), rel=1e-8)


@pytest.mark.parametrize(
    ("own", "peer"),
    [
        (Marginal("poisson", mean=3.5), stats.poisson(3.5)),
        (Marginal("poisson", rate=20_000), stats.poisson(20_000)),
        (Marginal("binomial", trials=40, probability=0.1), stats.binom(40, 0.1)),
        (Marginal("bernoulli", probability=1e-7), stats.bernoulli(1e-7)),
        (
            Marginal("discrete", values=[5, -1, 2], probabilities=[0.2, 0.5, 0.3]),
            stats.rv_discrete(values=([-1, 2, 5], [0.5, 0.3, 0.2])),
        ),
    ],
)
def test_a_discrete_marginal_is_scipys(own, peer):
    levels = stats.norm.cdf(np.linspace(-6.1, 6, 41))
    values = peer.ppf(levels)
    assert own.quantile(levels).tolist() == values.tolist()
    assert own.pdf(values) == pytest.approx(peer.pmf(values), rel=1e-9, abs=0)
    assert own.sf(values) == pytest.approx(peer.sf(values), rel=1e-8, abs=1e-15)
    assert own.moments() == pytest.approx((peer.mean(), peer.std()))


def test_truncation_keeps_both_ends():
    own = Marginal("poisson", mean=2, truncate=(1, 2))
    assert own.pdf([0, 1, 2, 3]) == pytest.approx([0, 0.5, 0.5, 0])


def with_block(formula, limit=None, **block):
    inputs = [*({"name": name, "distribution": "count"} for name in "abc"), *normals(2)]
    counts = [{"name": "n", "total": 10, "inputs": list("abc"), **block}]
    return Study(study_data(formula, inputs, limit=limit) | {"counts": counts})


@pytest.mark.parametrize(
    ("block", "peer"),
    [
        ({"probabilities": [0.5, 0.3, 0.2]}, stats.multinomial(10, [0.5, 0.3, 0.2])),
        (
            {"distribution": "hypergeometric", "sizes": [8, 5, 4]},
            stats.multivariate_hypergeom([8, 5, 4], 10),
        ),
        (
            {"distribution": "polya", "shapes": [2, 1, 0.5]},
            stats.dirichlet_multinomial([2, 1, 0.5], 10),
        ),
    ],
)
def test_a_block_is_drawn_from_its_law(block, peer):
    counts = with_block("a", **block).sample(1 << 16, sampling="sobol")[:, :3].astype(int)
    seen, times = np.unique(counts, axis=0, return_counts=True)
    assert (seen.sum(axis=1) == 10).all()
    assert times / len(counts) == pytest.approx([peer.pmf(row) for row in seen], abs=1e-3)


@pytest.mark.parametrize("method", ["auto", "importance_sampling", "cross_entropy", "subset"])
def test_sampling_methods_accept_counts(method):
    exact = stats.binom.pmf(np.arange(11), 10, 1 / 3) @ stats.norm.sf(10.5 - np.arange(11))
    result = by(with_block("c + x1", (">=", 10.5)), method)
    assert result.estimate == pytest.approx(exact, rel=0.25)


@pytest.mark.parametrize("method", ["form", "sorm"])
def test_form_and_sorm_refuse_by_name(method):
    inputs = [{"name": "hits", "distribution": "poisson", "mean": 2}, *normals(1)]
    result = by(study_of("hits + x1", inputs, limit=(">=", 9)), method)
    assert result.status == "failed" and "hits is discrete" in result.summary


def test_a_search_ties_a_discrete_input_and_leaves_a_block_alone():
    options = {"quantile": 0.9, "families": ["gaussian"], "budget": 3_000_000}
    inputs = [{"name": "hits", "distribution": "poisson", "mean": 2}, *normals(1)]
    result = by(study_of("hits + x1", inputs), "worst_case", **options)
    assert result.estimate >= stats.poisson.ppf(0.9, 2) + stats.norm.ppf(0.9) - 0.01
    ladder = by(with_block("a + b + c + x1 + x2"), "ladder", **options)
    assert ladder.estimate == pytest.approx(10 + 2 * stats.norm.ppf(0.9), abs=0.02)
    # Makarov's bound for the two free inputs, beside counts that always add up to 10.
    assert ladder.details["attained"] == pytest.approx(10 + 2 * stats.norm.ppf(0.95), abs=0.03)


@pytest.mark.parametrize(
    ("block", "words"),
    [
        ({"probabilities": [0.5, 0.3, 0.3]}, "add up to 1"),
        ({"distribution": "hypergeometric", "sizes": [3]}, "total of 10 or more"),
        ({"distribution": "polya", "shapes": [1], "weights": [1, 2, 3]}, "non-central"),
        ({"inputs": ["a", "b"]}, "No block of counts lists"),
        ({"inputs": ["a", "b", "x1"]}, "Give x1 distribution"),
    ],
)
def test_a_mistake_in_a_block_is_named(block, words):
    with pytest.raises(InputError, match=words):
        with_block("a", **block)

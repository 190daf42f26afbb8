"""Random studies, and joint laws that keep their groups and try to fail them, built without the engine's searches."""

import numpy as np
from scipy import special

from support.formulas import SMOOTH, random_formula
from support.proofs import grouped
from support.studies import study_data
from tailvine import Edge, PairCopula, Study, Vine
from tailvine.study.study import problem_of

MARGINALS = [
    {"distribution": "normal", "mean": 0, "std": 1},
    {"distribution": "normal", "mean": 5, "std": 1},
    {"distribution": "lognormal", "mean": 2, "std": 1},
    {"distribution": "gumbel", "mean": 3, "std": 1},
    {"distribution": "uniform", "lower": -1, "upper": 2},
    {"distribution": "exponential", "rate": 1},
    {"distribution": "poisson", "mean": 2},
    {"distribution": "bernoulli", "probability": 0.2},
]
ROWS, DRAWS = 512, 40_000


def random_study(rng):
    """Its data without groups, and a grouping. Its threshold is at a quantile of the independent case."""
    count = int(rng.integers(2, 6))
    names = [f"x{i}" for i in range(1, count + 1)]
    inputs = [{"name": name, **MARGINALS[rng.integers(len(MARGINALS))]} for name in names]
    terms = [
        f"{rng.choice([-2, -1, 0.5, 1, 3])}*{random_formula(rng, [name], 1, SMOOTH, False)}"
        for name in names
    ]
    formula = [
        random_formula(rng, names),
        random_formula(rng, names, 3, SMOOTH, False),
        " + ".join(terms),
        f"{rng.choice(['min', 'max'])}({' + '.join(terms[:-1])}, {terms[-1]})",
        "*".join(f"(abs({name}) + 0.1)^{rng.choice([-1, 0.5, 1, 2])}" for name in names),
    ][rng.integers(5)]
    study, high = Study(study_data(formula, inputs)), rng.random() < 0.5
    outputs = problem_of(study).model.evaluate(list(study.sample(4000).T))
    level, valued = 10 ** rng.uniform(-3.3, -0.7), np.r_[outputs[np.isfinite(outputs)], 0]
    threshold = float(np.quantile(valued, 1 - level if high else level))
    labels = rng.integers(rng.integers(1, 4), size=count)
    groups = [(np.flatnonzero(labels == label) + 1).tolist() for label in np.unique(labels)]
    return study_data(formula, inputs, limit=(">=" if high else "<=", threshold)), groups


def finer(groups, rng):
    """The largest group split in two; None if no group can be split."""
    largest = max(groups, key=len)
    if len(largest) < 2:
        return None
    members, cut = rng.permutation(largest).tolist(), rng.integers(1, len(largest))
    return [*(own for own in groups if own is not largest), members[:cut], members[cut:]]


class Adversary:
    def __init__(self, data, groups, rng):
        self.problem, self.rng = problem_of(Study(grouped(data, *groups))), rng
        self.groups = [[number - 1 for number in own] for own in groups]
        self.sign = 1 if self.problem.limit.failure == "<=" else -1

    def margins(self, ranks):
        """Lower is worse, and a run without a value is the worst."""
        values = [own.quantile(u) for own, u in zip(self.problem.marginals, ranks, strict=True)]
        outputs = self.problem.model.evaluate(values)
        return np.where(
            np.isfinite(outputs), self.sign * (outputs - self.problem.limit.threshold), -np.inf
        )

    def samples(self):
        """The margins under each of several laws, on fresh points."""
        for law in (self.vine, self.vine, self.tied, self.tied, self.tied, self.shuffled):
            yield self.margins(self.joined(law))
        table = self.rearranged()
        yield self.margins(self.joined(lambda members: self.spread(table[members])))

    def joined(self, law):
        ranks = np.empty((self.problem.dimension, DRAWS))
        for members in self.groups:
            ranks[members] = law(members)
        return ranks.clip(1e-12, 1 - 1e-12)

    def vine(self, members):
        edges = [
            Edge(
                i,
                i + 1,
                PairCopula(
                    self.rng.choice(["gaussian", "clayton", "gumbel"]),
                    tau=self.rng.uniform(-0.95, 0.95),
                ),
            )
            for i in range(len(members) - 1)
        ]
        return special.ndtr(
            Vine(len(members), edges).sample(DRAWS, seed=int(self.rng.integers(1 << 30))).T
        )

    def tied(self, members):
        return np.abs(self.rng.integers(2, size=(len(members), 1)) - self.rng.random(DRAWS))

    def shuffled(self, members):
        return self.spread(np.array([self.rng.permutation(8) for _ in members]))

    def spread(self, table):
        """Each column of the table is a case, and names one of as many equal slices of each input."""
        cases = table[:, self.rng.integers(table.shape[1], size=DRAWS)]
        return (cases + self.rng.random(cases.shape)) / table.shape[1]

    def rearranged(self):
        """Swaps slices within an input while that brings more cases to fail, or near it."""
        table = np.array([self.rng.permutation(ROWS) for _ in self.problem.names])
        start = self.margins((table + 0.5) / ROWS)
        scale = np.quantile(np.r_[np.abs(start[np.isfinite(start)]), 1e-9], 0.2) or 1.0

        def merit(own):
            margins = self.margins((own + 0.5) / ROWS)
            return np.exp(-np.maximum(margins, 0) / scale * 3) + (margins <= 0)

        for _ in range(150):
            pairs, tried = self.rng.permutation(ROWS).reshape(2, -1), table.copy()
            column = self.rng.integers(len(table))
            tried[column, pairs] = table[column, pairs[::-1]]
            better = pairs[:, merit(tried)[pairs].sum(axis=0) > merit(table)[pairs].sum(axis=0)]
            table[column, better] = tried[column, better]
        return table

"""The distributions that fit one column, and the one that is taken."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from tailvine.errors import InputError, quoted, suggest
from tailvine.marginals.families import DISTRIBUTIONS
from tailvine.marginals.fitting.likelihood import FittedLaw, fit_family
from tailvine.marginals.fitting.smoothing import smoothed
from tailvine.marginals.marginal import Marginal
from tailvine.marginals.sample import Sample, varies
from tailvine.measurements.options import FitOptions
from tailvine.numerics.arrays import Floats

# A family does not fit if its test rejects it at this level.
REJECTED_BELOW = 0.01


class ColumnFit(NamedTuple):
    """`laws` are best first. `parameters` are those of the study's entry."""

    laws: tuple[FittedLaw, ...]
    distribution: str
    parameters: dict[str, Any]

    @property
    def marginal(self) -> Marginal:
        return Marginal(self.distribution, **self.parameters)

    @property
    def law(self) -> FittedLaw | None:
        return next((law for law in self.laws if law.distribution == self.distribution), None)

    @property
    def none_fits(self) -> bool:
        return all(law.p_value < REJECTED_BELOW for law in self.laws)


def fit_column(
    name: str,
    values: Floats,
    options: FitOptions,
    earlier: ColumnFit | None,
    check: Callable[[], None],
) -> ColumnFit:
    """`earlier` is a fit of the same values over the same distributions."""
    if not varies(values):
        return ColumnFit((), "constant", {"value": float(np.median(values))})
    sample, criterion = Sample(values), options.distribution_criterion
    laws = list(earlier.laws) if earlier else []
    # On a value that repeats so often, any likelihood grows without bound.
    heaped = np.unique(values, return_counts=True)[1].max() > max(len(values) / 2, 4)
    for family in (
        ()
        if laws or (heaped and name not in options.chosen_distributions)
        else dict.fromkeys(options.distributions)
    ):
        check()
        laws += filter(None, [fit_family(DISTRIBUTIONS[family], sample, criterion)])
    laws.sort(key=lambda law: round(law.score(criterion, len(values)), 3))
    found = ColumnFit(tuple(laws), "", {})
    best = next((law.distribution for law in laws if law.p_value >= REJECTED_BELOW), "kernel")
    found = found._replace(distribution=options.chosen_distributions.get(name, best))
    if found.distribution == "kernel":
        return ColumnFit(found.laws, *smoothed(sample))
    if found.law is None:
        mend = suggest(found.distribution, [*(law.distribution for law in laws), "kernel"])
        raise InputError(
            f"No {quoted(found.distribution)} distribution was fitted to {name}. {mend}",
            "chosen_distributions",
        )
    return found._replace(parameters=found.law.parameters)

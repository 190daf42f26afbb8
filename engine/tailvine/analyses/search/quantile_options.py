"""The options that say which quantile a search pushes, and which way."""

from typing import Literal

from pydantic import Field

from tailvine.analyses.fields import Number
from tailvine.analyses.method import Options
from tailvine.analyses.problem import Problem
from tailvine.analyses.search.objective import Objective
from tailvine.analyses.search.verdict import toward_failure

# Rarer quantiles need more than plain sampling can give a search.
RAREST = 1e-4
DEFAULT_FAMILIES = ("gaussian", "clayton", "gumbel", "frank", "joe")
CAVEAT = "A search finds a bad case; it does not prove that none is worse."


class QuantileOptions(Options):
    quantile: Number = Field(
        ge=RAREST,
        le=1 - RAREST,
        title="Quantile",
        description="Its level: 0.05 is the output that 5 % of the cases stay below.",
    )
    worst: Literal["lowest", "highest"] | None = Field(
        None,
        title="Worst is",
        description="Whether a low or a high output is the bad one.",
        examples=["toward the limit, or else the nearer tail"],
    )

    def objective(self, problem: Problem) -> Objective:
        nearer_tail = "lowest" if self.quantile <= 0.5 else "highest"
        default = toward_failure(problem.limit) if problem.limit else nearer_tail
        return Objective(self.quantile, self.worst or default)

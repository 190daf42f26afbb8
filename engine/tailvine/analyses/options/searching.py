"""The options that say which figure a search pushes, which way, and at what cost."""

from typing import Annotated, Any, Literal

from pydantic import Field

from tailvine.analyses.fields import Count, Families, Number, Probability
from tailvine.analyses.method import Options
from tailvine.errors import InputError
from tailvine.problem.context import Context
from tailvine.problem.problem import Problem
from tailvine.results.searches import Measure, SearchResult
from tailvine.surrogates.first_runs import MOST_RUNS, usual_budget
from tailvine.worst_case.objective import Objective
from tailvine.worst_case.strategy import Strategy, both_ways, within_budget

# Plain sampling reaches the first; below the second, weighted sampling is the better anyway.
RAREST_PLAIN, _WEIGHTED_BELOW = 1e-4, 2e-3
RAREST = 1e-12
CAVEAT = "A search finds a bad case; it does not prove that none is worse."

_OF_THE_OUTPUT: dict[str, Any] = {"only_with": ["measure", "quantile", "shortfall"]}
LEVEL_HELP = "Its level: 0.05 is the output that 5 % of the cases stay below."
SurrogateRuns = Annotated[
    Count | None,
    Field(
        ge=1,
        le=MOST_RUNS,
        title="Surrogate runs",
        description="Spends this many runs on a polynomial that stands in for the model.",
        examples=["none for a formula; for a costly model, 300 or more"],
    ),
]
Worst = Annotated[
    Literal["lowest", "highest"] | None,
    Field(
        title="Worst is",
        description="Whether a low or a high output is the bad one.",
        examples=["toward the limit, or else the nearer tail"],
    ),
]


class MeasureOptions(Options):
    """Which figure is pushed, and over which families."""

    measure: Measure = Field(
        "quantile",
        title="Measure",
        description="A quantile of the output, the mean beyond it (shortfall), or the failure probability.",
    )
    quantile: Number | None = Field(
        None,
        ge=RAREST,
        le=1 - RAREST,
        title="Quantile",
        description=LEVEL_HELP,
        json_schema_extra=_OF_THE_OUTPUT,
    )
    worst: Worst = Field(None, json_schema_extra=_OF_THE_OUTPUT)
    allowed_probability: Probability | None = Field(
        None,
        title="Allowed probability",
        description="The failure probability up to which the design passes.",
        examples=["no verdict"],
        json_schema_extra={"only_with": ["measure", "failure_probability"]},
    )
    families: Families | None = Field(
        None,
        title="Families",
        description="The copula families to try, with their rotations. Student has 4 degrees of freedom.",
        examples=["Gaussian, Clayton, Gumbel, Frank and Joe"],
    )

    def check(self, problem: Problem) -> None:
        if self.measure == "failure_probability" and problem.limit is None:
            raise InputError(
                "A failure probability needs a limit. Set one with the model.", "measure"
            )
        if self.measure != "failure_probability" and self.quantile is None:
            raise InputError(f"quantile is missing. {LEVEL_HELP}", "quantile")

    def objective(self, problem: Problem) -> Objective:
        if self.quantile is None:
            assert problem.limit is not None
            return Objective.of_probability(problem.limit, self.allowed_probability)
        found = Objective.of_quantile(problem.limit, self.quantile, self.worst)
        return found._replace(
            measure=self.measure,
            weighted=self.measure == "shortfall" or found.tail < _WEIGHTED_BELOW,
        )


class SearchOptions(MeasureOptions):
    """Also how far the search may go, and at what cost."""

    best_case: bool = Field(
        False,
        title="Best case too",
        description="Also search the other way, so that the result is a range.",
    )
    max_pairs: Count | None = Field(
        None,
        ge=1,
        title="Most pairs",
        description="The most pairs that a greedy or grid search may make dependent.",
        examples=["greedy: 10, or enough to link all inputs; grid: all"],
    )
    budget: Count | None = Field(
        None,
        ge=1,
        le=10**15,
        title="Budget",
        description="The most model runs, in all. With a few hundred, the search runs on a surrogate.",
        examples=["no limit; for a costly model, 300 or more"],
    )
    surrogate: Literal["if_needed", "always", "never"] = Field(
        "if_needed",
        title="Surrogate",
        description="Whether to spend the budget on a polynomial that stands in for the model.",
    )

    def check(self, problem: Problem) -> None:
        super().check(problem)
        if self.surrogate == "never" and self.budget is None and problem.model.is_costly:
            raise InputError(
                "Without a surrogate, a search makes millions of runs. Set a budget.", "budget"
            )
        if self.surrogate == "always" and self.budget is None and not problem.model.is_costly:
            raise InputError("A surrogate needs a budget of runs, such as 300.", "budget")

    def allowed_runs(self, problem: Problem) -> int:
        """The budget, or the usual one for a costly model; 0 for no limit."""
        return self.budget or (self.surrogate != "never" and usual_budget(problem)) or 0

    def run(self, context: Context, objective: Objective, strategy: Strategy) -> SearchResult:
        """Runs a strategy as these options ask."""
        strategy = both_ways(strategy) if self.best_case else strategy
        budget = self.allowed_runs(context.problem) or None
        return within_budget(context, objective, strategy, budget, self.surrogate)


def surrogate_runs(options: Any, problem: Problem) -> int:
    """Those that the options name, or the usual ones for a costly model; 0 for no surrogate."""
    return options.surrogate_runs or usual_budget(problem) or 0
